\name{fit_mutations}
\alias{fit_mutations}
\title{Alpha and Population Size from Mutations}
\description{
Estimates Ne(t), alpha, the clock rate and the date of the root over all the genealogies that
the mutations allow. The first call compiles the sampler, which takes about half a minute.
}
\usage{
fit_mutations(data, alpha = NULL, metadata = NULL, where = NULL, drop = NULL,
  node_data = NULL, sequence_length = NULL, clock_rate = NULL,
  clock = "relaxed", root = NULL, outgroup = NULL, cells = 50, horizon = NULL,
  chains = 4, time_limit = 3600, covariates = NULL, pref = FALSE,
  tau_prior = "gamma")
}
\arguments{
  \item{data}{An undated tree of mutations, as a \code{phylo} or a file; or an alignment, as a FASTA
    file or a \code{DNAbin}, for which IQ-TREE must be installed.}
  \item{alpha}{Hold alpha at this value; 2 is Kingman.}
  \item{metadata}{A table of the tips, as a data frame or a file, or their dates by name.}
  \item{where}{Keep the tips whose attributes match, as in \code{list(region = "Europe")}.}
  \item{drop}{The labels of tips to leave out.}
  \item{node_data}{The JSON file that goes with augur's tree.}
  \item{sequence_length}{Turns lengths per site into counts, and makes rates per site.}
  \item{clock_rate}{A number that fixes the rate, or a mean and sd for its prior.}
  \item{clock}{\code{"relaxed"} or \code{"strict"}.}
  \item{root}{\code{"keep"} or \code{"sample"}. By default only a rooted tree keeps its root.}
  \item{outgroup}{Root on these tips, and drop them.}
  \item{cells, horizon}{Even cells from 0 to \code{horizon}, by default near the root.}
  \item{chains}{They run until the smallest ESS is 400 and R-hat is at most 1.01.}
  \item{time_limit}{Seconds after which the draws so far are kept, with a warning.}
  \item{covariates}{A data frame or a file, with a column \code{time} or \code{date} and one for each
    covariate of log Ne.}
  \item{tau_prior}{\code{"gamma"}, \code{"pc"}, or the \code{sd} of log Ne that is exceeded with a
    \code{probability}, as a list.}
  \item{pref}{Refused: this sampler has no model of the sampling times.}
}
\value{
A fit as from \code{\link{fit}}, which also has \code{kingman_probability}, \code{finding},
\code{clock_rate}, \code{root_age}, \code{root_date}, \code{trace}, the posterior \code{genealogies} and their summary
\code{tree}.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
tree <- generate_newick_multif(events)$newick
dates <- setNames(2020 + ape::node.depth.edgelength(tree)[1:60], tree$tip.label)
tree$edge.length <- rpois(length(tree$edge.length), 15 * tree$edge.length)
fit_mutations(tree, metadata = dates, cells = 10)
}
