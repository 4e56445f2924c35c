\name{envelope_new}
\alias{envelope_new}
\alias{bias_new}
\alias{dev_new}
\alias{mse}
\title{How Well a Fit Recovers a Trajectory}
\description{
The coverage, bias, deviance and mean squared error of Zhang and Palacios, over the midpoints
of the cells.
}
\usage{
envelope_new(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0,
  ...)

bias_new(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...)

dev_new(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...)

mse(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...)
}
\arguments{
  \item{INLA_out}{A fit of any kind.}
  \item{traj}{The true Ne, as a function of time.}
  \item{hilim, lolim}{Limits on the time.}
  \item{yhilim, ylolim}{Limits on the true Ne.}
  \item{...}{For \code{traj}.}
}
\value{
A list of the total, \code{tot}, and the mean, \code{avg}.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
envelope_new(fit(events), exp_traj, scale = 20, rate = 2)$avg
}
