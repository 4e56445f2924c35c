\name{beta_coalsim}
\alias{beta_coalsim}
\alias{coalsim}
\alias{generate_newick_multif}
\alias{generate_newick}
\alias{rbeta_coal}
\alias{pref_sample}
\title{Simulate Genealogies and Sampling Times}
\description{
\code{beta_coalsim} and \code{coalsim} simulate mergers under the Beta-coalescent and Kingman's. The two
\code{generate_newick} functions give such events a random topology. \code{rbeta_coal} gives a tree of
one date with Ne = 1, and \code{pref_sample} Poisson sampling times. All obey \code{set.seed}.
}
\usage{
beta_coalsim(samp_times, n_sampled, alpha, traj, method = "tt", val_upper = 10,
  lower_bound = 1, ...)

coalsim(samp_times, n_sampled, traj, method = "tt", val_upper = 10,
  lower_bound = 1, ...)

generate_newick_multif(args)

generate_newick(args)

rbeta_coal(N, alpha, tip.label = NULL)

pref_sample(f, lim = c(0, 1), c = 1, beta = 1, upper = NULL, grid.len = 1000)
}
\arguments{
  \item{samp_times, n_sampled}{The times of sampling, and the number of tips at each.}
  \item{alpha}{In (0, 2].}
  \item{traj, f}{Ne as a function of time.}
  \item{method}{\code{"tt"} changes time, and \code{"thin"} thins.}
  \item{val_upper}{A first guess at the time needed.}
  \item{lower_bound}{Of Ne, for thinning.}
  \item{...}{For \code{traj}.}
  \item{args}{The result of a simulator.}
  \item{N, tip.label}{The number of tips, and their labels.}
  \item{lim}{The first and last time.}
  \item{c, beta}{The intensity is \code{c * f(t)^beta}.}
  \item{upper, grid.len}{A bound on \code{f(t)^beta}, or the number of points at which to seek one.}
}
\value{
A list of events; a list with the \code{phylo} as \code{newick}; a \code{phylo}; a vector of times.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
generate_newick_multif(events)$newick
rbeta_coal(10, 1.2)
length(pref_sample(cyclic_traj, c(0, 10), c = 0.1))
}
