\name{BNPR_Lambda}
\alias{BNPR_Lambda}
\alias{BNPR}
\alias{BNPR_PS}
\title{Population Size Through Time, as in phylodyn}
\description{
A nested Laplace approximation to the posterior of Ne(t) under a given
Lambda-coalescent. \code{BNPR} uses Kingman's coalescent, and \code{BNPR_PS} also models
the sampling times.
}
\usage{
BNPR_Lambda(data, alpha_multif, lambda_meas = NULL, lengthout = 100,
  pref = FALSE, prec_alpha = 0.01, prec_beta = 0.01, beta1_prec = 0.001,
  fns = NULL, log_fns = TRUE, simplify = TRUE, derivative = FALSE,
  forward = TRUE, grid = NULL, corrected = FALSE)

BNPR(data, lengthout = 100, pref = FALSE, prec_alpha = 0.01, prec_beta = 0.01,
  beta1_prec = 0.001, fns = NULL, log_fns = TRUE, simplify = TRUE,
  derivative = FALSE, forward = TRUE, grid = NULL)

BNPR_PS(data, lengthout = 100, prec_alpha = 0.01, prec_beta = 0.01,
  beta1_prec = 0.001, fns = NULL, log_fns = TRUE, simplify = TRUE,
  derivative = FALSE, forward = TRUE)
}
\arguments{
  \item{data}{A \code{phylo}, the path or text of a tree file, or a list of
    \code{samp_times}, \code{n_sampled}, \code{coal_times} and \code{block_sizes}.}
  \item{alpha_multif}{The Beta-coalescent's alpha, in (0, 2], or \code{NULL} to use
    \code{lambda_meas}.}
  \item{lambda_meas}{A density function on [0, 1], or \code{list(values, probs)}.}
  \item{lengthout}{The number of cells.}
  \item{pref}{Whether to model the sampling times.}
  \item{prec_alpha, prec_beta}{Shape and rate of the Gamma prior on the random walk's
    precision.}
  \item{beta1_prec}{Prior precision of the effect of log Ne on sampling.}
  \item{fns}{A list of functions of time: covariates of sampling.}
  \item{log_fns}{Whether to take their logarithms.}
  \item{simplify}{If \code{FALSE}, \code{data} has a row for each interval between
    events.}
  \item{derivative}{Whether to add the growth rate.}
  \item{forward}{Whether the growth rate repeats its last row, or its first.}
  \item{grid}{The ends of the cells, which must cover the tree.}
  \item{corrected}{If \code{TRUE}, follow the paper where phylodyn departs from it: a
    lone lineage does not merge, and the block-size estimate counts only the lineages
    present.}
}
\value{
phylodyn's list: \code{effpop} is the median of Ne in each cell of \code{grid}, and
\code{effpop025} and \code{effpop975} are its band. If the tree was cleaned, the
attribute \code{cleaning} has the counts.
}
\examples{
tree <- "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);"
BNPR_Lambda(tree, alpha_multif = 1.5)$summary
}
