\name{fit_outbreak}
\alias{fit_outbreak}
\alias{infections}
\title{The Dispersion k, from Genomes and Case Counts}
\description{
Estimates the dispersion k of a case's offspring, beside all that \code{\link{fit_mutations}} gives.

\code{infections} turns the Ne of any fit in years into infections a day.
}
\usage{
fit_outbreak(data, cases, generation_days, reported, delay_days,
  reproduction_number = 1, cases_where = NULL, cases_column = NULL, cases_date = NULL,
  cumulative = NULL, alpha = NULL, metadata = NULL, where = NULL, drop = NULL,
  node_data = NULL, sequence_length = NULL, clock_rate = NULL, clock = "relaxed",
  root = NULL, outgroup = NULL, cells = 50, horizon = NULL, chains = 4,
  time_limit = 3600, covariates = NULL, pref = FALSE, tau_prior = "gamma",
  errors = NULL, date_column = NULL, ages = NULL, count_column = NULL, one_per = NULL,
  tree_builder = NULL, substitution = NULL, site_rates = NULL, start_tree = NULL,
  checkpoint = NULL, resume = TRUE)

infections(result, generation_days = NULL, dispersion = NULL)
}
\arguments{
  \item{cases}{A data frame or a file of dates and counts, long or with a column for each date.}
  \item{generation_days}{The mean and the sd of the generation interval.}
  \item{reported}{The share of infections that the cases count, or the two ends of a range.}
  \item{delay_days}{The mean time from infection to report and sampling.}
  \item{reproduction_number}{At which \code{top_share} is given.}
  \item{cases_where}{The rows to sum, as in \code{list(country = "GIN")}. By default, all.}
  \item{cases_column, cases_date}{The columns of the counts and of their dates.}
  \item{cumulative}{Whether the counts are running totals. By default their column's name says.}
  \item{data, alpha, metadata, where, drop, node_data, sequence_length, clock_rate, clock, root, outgroup, cells, horizon, chains, time_limit, covariates, pref, tau_prior, errors, date_column, ages, count_column, one_per, tree_builder, substitution, site_rates, start_tree, checkpoint, resume}{As in
    \code{\link{fit_mutations}}. The samples need calendar dates.}
  \item{result}{A fit. One from \code{fit_outbreak} has its own generation interval and k.}
  \item{dispersion}{k, or a range of k. Poisson's is \code{Inf}.}
}
\value{
A fit as from \code{\link{fit_mutations}}, which also has \code{dispersion}, whose upper end is \code{Inf} when
Poisson offspring are not excluded; \code{top_share}, the share of cases that cause 80\% of transmission; and
\code{outbreak}, with the cases as they were read. \code{\link{write_report}} draws them.

\code{infections} gives a data frame with the median and the 95\% band, by \code{time} and \code{date}.
}
\examples{
tree <- read_tree(ape::rcoal(30), last_date = 2020)
head(infections(fit(tree, alpha = 2, cells = 5), generation_days = c(5, 3), dispersion = c(0.1, 1)))
}
