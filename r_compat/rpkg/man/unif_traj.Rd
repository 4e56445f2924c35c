\name{unif_traj}
\alias{unif_traj}
\alias{exp_traj}
\alias{boombust_traj}
\alias{cyclic_traj}
\alias{steep_cyc_traj}
\alias{sloped_traj}
\alias{mesa_traj}
\alias{logistic_traj}
\alias{bottleneck_traj}
\alias{traj_beta}
\title{Trajectories of Population Size}
\description{
The nine shapes of Ne(t) in phylodyn. \code{traj_beta} raises one to a power.
}
\usage{
unif_traj(t, level = 100)

exp_traj(t, scale = 1000, rate = 1)

boombust_traj(t, bust = 1, scale = 1000)

cyclic_traj(t)

steep_cyc_traj(t)

sloped_traj(t)

mesa_traj(t, a = 2, b = 3)

logistic_traj(t, offset = 0, a = 2, period = 12, min = 10, max = 100)

bottleneck_traj(t)

traj_beta(t, traj, beta, ...)
}
\arguments{
  \item{t}{Times before the present.}
  \item{level, scale, min, max}{Sizes.}
  \item{rate, a, b}{How steeply it changes; for \code{mesa_traj}, \code{a} is half the width of a
    plateau.}
  \item{bust, offset, period}{The time of the peak, and the shift and length of a season.}
  \item{traj, beta, ...}{A trajectory, its power, and its other arguments.}
}
\value{
Ne at each time.
}
\examples{
curve(logistic_traj(x), 0, 24)
integrate(traj_beta, 0, 12, traj = logistic_traj, beta = 2)$value
}
