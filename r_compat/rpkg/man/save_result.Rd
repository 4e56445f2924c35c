\name{save_result}
\alias{save_result}
\alias{load_result}
\alias{write_report}
\title{Keep a Result, or Send It}
\description{
\code{save_result} writes the files of the command, whole or not at all, and \code{load_result} opens
such a folder. \code{write_report} writes one page that works offline. A result also survives
\code{saveRDS}.
}
\usage{
save_result(result, folder)

load_result(folder)

write_report(result, path, title = NULL)
}
\arguments{
  \item{result}{A native result.}
  \item{folder}{The path of a folder.}
  \item{path}{The path of the page.}
  \item{title}{The page's heading.}
}
\value{
\code{load_result} gives the result. The others give their path, invisibly.
}
\examples{
tree <- ape::read.tree(text = "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);")
folder <- save_result(fit(tree, cells = 10), tempfile())
write_report(load_result(folder), tempfile(fileext = ".html"))
}
