\name{read_tree}
\alias{read_tree}
\title{Read a Dated Tree}
\description{
Reads Newick, NEXUS and Auspice JSON as dating tools write them.
}
\usage{
read_tree(source, node_data = NULL, index = NULL, collapse_below = NULL,
  last_date = NULL, metadata = NULL, where = NULL, drop = NULL, unit = NULL)
}
\arguments{
  \item{source}{A path, or the text of a tree.}
  \item{node_data}{The JSON file that goes with augur's tree.}
  \item{index}{Which of several trees: 1 is the first, -1 the last.}
  \item{collapse_below}{Internal branches no longer than this become multiple mergers.}
  \item{last_date}{The date of the latest tip that is kept.}
  \item{metadata}{A table of the tips, as a data frame or a file, or their dates by name.}
  \item{where}{Keep the tips whose attributes match, as in \code{list(region = "Europe")}.}
  \item{drop}{The labels of tips to leave out.}
  \item{unit}{What the lengths are in: \code{"years"}, \code{"months"}, \code{"weeks"} or
    \code{"days"}. The tree is then in years.}
}
\value{
A \code{phylo}, with the attribute \code{last_date} where it is known.
}
\examples{
\dontrun{
read_tree("timetree.nexus")
}
}
