\name{growth}
\alias{growth}
\alias{draw}
\title{Growth Between Two Times, and Joint Draws}
\description{
\code{growth} gives the mean rate of growth of Ne, forward in time, from the joint posterior.
\code{draw} gives whole trajectories from it.
}
\usage{
growth(result, start, end, generation_time = NULL, dates = NULL)

draw(result, count = 1000)
}
\arguments{
  \item{result}{From \code{fit}, \code{fit_trees} or \code{fit_mutations}.}
  \item{start, end}{Two ages or two dates, in either order.}
  \item{generation_time}{In the tree's unit. It adds the reproduction number.}
  \item{dates}{Whether numbers are dates, where they could be ages too.}
  \item{count}{The number of draws.}
}
\value{
\code{growth} gives \code{median}, \code{lower}, \code{upper}, the \code{probability} of growth, \code{doubling_time} and
\code{reproduction_number}. \code{draw} gives \code{alpha}, and \code{effpop} with a row for each draw.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
result <- fit(events, cells = 20)
growth(result, 0.5, 1.5)
dim(draw(result, 10)$effpop)
}
