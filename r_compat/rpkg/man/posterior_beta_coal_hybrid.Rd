\name{posterior_beta_coal_hybrid}
\alias{posterior_beta_coal_hybrid}
\alias{posterior_beta_coal_MCMC_w_sHMC}
\title{Alpha and Population Size Together, as in phylodyn}
\description{
The hybrid method fits Ne(t) and alpha in turn. The MCMC samples their joint posterior,
and obeys \code{set.seed}. \code{\link{fit}} is faster than the second and more accurate
than the first.
}
\usage{
posterior_beta_coal_hybrid(tree, tol = 1e-3, lengthout = 100, maxiter = 50,
  corrected = FALSE)

posterior_beta_coal_MCMC_w_sHMC(tree, nsamp_total = 20000, lengthout = 100,
  burn_in = 0.1, corrected = FALSE)
}
\arguments{
  \item{tree}{A \code{phylo}, the path or text of a tree file, or a list of
    \code{samp_times}, \code{n_sampled}, \code{coal_times} and \code{block_sizes}.}
  \item{tol}{Stop when alpha moves by no more than this.}
  \item{lengthout}{The number of cells; for the MCMC, of grid points.}
  \item{maxiter}{The most iterations.}
  \item{nsamp_total}{Iterations, with the burn-in.}
  \item{burn_in}{The fraction of them to drop.}
  \item{corrected}{If \code{TRUE}, follow the paper where phylodyn departs from it: a
    lone lineage does not merge, and the block-size estimate counts only the lineages
    present.}
}
\value{
phylodyn's lists. The hybrid's has \code{alpha_opt} and the fit \code{BNPR}; the MCMC's
has draws \code{alpha}, \code{f} and \code{kappa}, and \code{effpop} with its band.
}
\examples{
tree <- "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);"
posterior_beta_coal_hybrid(tree)$alpha_opt
}
