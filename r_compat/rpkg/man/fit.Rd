\name{fit}
\alias{fit}
\alias{fit_trees}
\title{The Joint Posterior of Alpha and Population Size}
\description{
\code{fit} estimates Ne(t), and alpha unless it or another measure is given.
\code{fit_trees} mixes the posteriors of several trees.
}
\usage{
fit(tree, alpha = NULL, measure = NULL, method = "exact", cells = 100,
  draws = 0, resolution = NULL, chains = NULL, iterations = NULL,
  burn_in = NULL)

fit_trees(trees, alpha = NULL, measure = NULL, cells = 100, burn_in = 0,
  max_trees = NULL)
}
\arguments{
  \item{tree}{A \code{phylo}, the path or text of a tree file, or a list of
    \code{samp_times}, \code{n_sampled}, \code{coal_times} and \code{block_sizes}.}
  \item{trees}{A \code{multiPhylo}, a list of trees, or a file.}
  \item{alpha}{Hold alpha at this value.}
  \item{measure}{A density function on [0, 1], or \code{list(values, probs)}.}
  \item{method}{\code{"exact"}, \code{"mcmc"}, \code{"block-size"} or \code{"hybrid"}.}
  \item{cells}{The number of cells.}
  \item{draws}{How many joint draws of alpha and Ne(t) to add as \code{draws}.}
  \item{resolution}{Scales the exact method's first grids.}
  \item{chains, iterations}{Of the MCMC; 4 and 3000 by default.}
  \item{burn_in}{The fraction of the MCMC to drop, 0.2 by default. For a file of trees,
    the fraction to skip, or the number if 1 or more.}
  \item{max_trees}{Thin a file evenly to this many trees.}
}
\value{
A list with \code{alpha} (\code{median}, \code{lower}, \code{upper}), \code{grid},
\code{x}, \code{effpop}, \code{effpop025}, \code{effpop975}, \code{log_evidence},
\code{cleaning} and \code{warnings}. phylodyn's plots and metrics accept it.
}
\examples{
\dontrun{
tree <- "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);"
fit(tree)$alpha[c("median", "lower", "upper")]
}
}
