\name{fit}
\alias{fit}
\alias{fit_trees}
\title{The Joint Posterior of Alpha and Population Size}
\description{
\code{fit} estimates Ne(t) from a dated tree, and alpha unless it or another measure is given.
\code{fit_trees} mixes the posteriors of several trees.
}
\usage{
fit(tree, alpha = NULL, measure = NULL, method = "exact", cells = 100,
  draws = 0, resolution = NULL, chains = NULL, iterations = NULL,
  burn_in = NULL, covariates = NULL, pref = FALSE, tau_prior = "gamma")

fit_trees(trees, alpha = NULL, measure = NULL, cells = 100, burn_in = 0,
  max_trees = NULL, covariates = NULL, pref = FALSE, tau_prior = "gamma")
}
\arguments{
  \item{tree}{A \code{phylo}, \code{phylo4} or \code{treedata}; a result of BactDating, treedater or mlesky;
    the path or text of a tree file; or a list of \code{samp_times}, \code{n_sampled}, \code{coal_times} and
    \code{block_sizes}.}
  \item{trees}{A \code{multiPhylo}, a list of trees, or a file.}
  \item{alpha}{Hold alpha at this value.}
  \item{measure}{A density function on [0, 1], or \code{list(values, probs)}.}
  \item{method}{\code{"exact"}, \code{"mcmc"}, \code{"block-size"} or \code{"hybrid"}.}
  \item{cells}{The number of cells.}
  \item{draws}{How many joint draws of alpha and Ne(t) to add as \code{draws}.}
  \item{resolution}{Scales the exact method's first grids.}
  \item{chains, iterations}{Of the MCMC; 4 and 3000 by default.}
  \item{burn_in}{The fraction of the MCMC to drop, 0.2 by default. For several trees, the
    fraction to skip, or the number if 1 or more.}
  \item{max_trees}{Thin evenly to this many trees.}
  \item{covariates}{A data frame or a file, with a column \code{time} or \code{date} and one for each
    covariate of log Ne.}
  \item{tau_prior}{\code{"gamma"}, \code{"pc"}, or the \code{sd} of log Ne that is exceeded with a
    \code{probability}, as a list.}
  \item{pref}{Also model sampling that follows Ne.}
}
\value{
A list with \code{alpha} (\code{median}, \code{lower}, \code{upper}), \code{grid}, \code{x}, \code{effpop}, \code{effpop025},
\code{effpop975}, \code{effects}, \code{sampling_coefficient}, \code{warnings} and \code{warning_codes}. It has
\link[=print.pyphylodyn_result]{methods}, and phylodyn's plots and metrics accept it.
}
\examples{
tree <- ape::read.tree(text = "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);")
fit(tree)
fit_trees(c(tree, tree), cells = 10)$alpha$median
}
