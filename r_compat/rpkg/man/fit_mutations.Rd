\name{fit_mutations}
\alias{fit_mutations}
\alias{check_data}
\title{Alpha and Population Size from Mutations}
\description{
Estimates Ne(t), alpha, the clock rate and the date of the root over all the genealogies that
the mutations allow. The first call compiles the sampler, which takes a minute or two.

\code{check_data} reads the data in the same way and shows what it read, without the fit.
}
\usage{
fit_mutations(data, alpha = NULL, metadata = NULL, where = NULL, drop = NULL,
  node_data = NULL, sequence_length = NULL, clock_rate = NULL,
  clock = "relaxed", root = NULL, outgroup = NULL, cells = 50, horizon = NULL,
  chains = 4, time_limit = 3600, covariates = NULL, pref = FALSE,
  tau_prior = "gamma", errors = NULL, date_column = NULL, ages = NULL,
  count_column = NULL, one_per = NULL, tree_builder = NULL, substitution = NULL,
  site_rates = NULL, start_tree = NULL, checkpoint = NULL, resume = TRUE)

check_data(data, metadata = NULL, where = NULL, drop = NULL, node_data = NULL,
  sequence_length = NULL, clock_rate = NULL, root = NULL, outgroup = NULL,
  date_column = NULL, ages = NULL, count_column = NULL, one_per = NULL)
}
\arguments{
  \item{data}{An undated tree of mutations, as a \code{phylo} or a file; or an alignment, as a
    \code{DNAbin} or a file of FASTA, NEXUS, PHYLIP, Clustal, MEGA, VCF or MAPLE.}
  \item{alpha}{Hold alpha at this value; 2 is Kingman.}
  \item{metadata}{A table of the tips, as a data frame or a file, or their dates, by name or
    in the order of the tips.}
  \item{where}{Keep the tips whose attributes match, as in \code{list(region = "Europe")}.}
  \item{drop}{The labels of tips to leave out, or a file of them.}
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
  \item{errors}{The mean number of private mutations a genome beyond the clock's, such as sequencing
    errors. By default it is estimated; 0 leaves them out.}
  \item{date_column}{The table's column of dates, or those of the year, month and day.}
  \item{ages}{Whether the dates are ages before the present. By default their column's name says.}
  \item{count_column}{The column that says how many samples each record stands for.}
  \item{one_per}{Keep one sample for each value of this column, or of these, such as the patient.}
  \item{tree_builder}{\code{"iqtree"} has that program build one tree from an alignment, which is taken as
    known. So does giving the root. By default the topology and the mutations are sampled.}
  \item{substitution}{For an alignment, \code{"k81"}, the default, or \code{"k80"}.}
  \item{site_rates}{For an alignment, \code{"gamma"}, the default, or \code{"equal"}.}
  \item{start_tree}{A \code{phylo} or a file. It is only where the chains start.}
  \item{checkpoint}{A file or a folder, in which the chains' state is kept as they run. The same call goes
    on from it, after a kill or a time limit, and gives the draws of an unbroken run.}
  \item{resume}{\code{FALSE} starts again, though there is a checkpoint.}
  \item{pref}{Refused: this sampler has no model of the sampling times.}
}
\value{
A fit as from \code{\link{fit}}, which also has \code{kingman_probability} with its
Monte Carlo error \code{kingman_error}, \code{finding}, \code{errors}, \code{clock_rate}, \code{root_age}, \code{root_date}, \code{trace}, the posterior \code{genealogies} and their summary
\code{tree}. \code{\link{events}} lists its large mergers. From an alignment it has \code{kappa},
\code{transversion_ratio} and \code{gamma_shape} too.

\code{check_data} gives \code{samples}, a data frame of the tips with their dates and warnings;
\code{dates_from}, \code{mutations}, \code{sites}, \code{warnings} and \code{warning_codes}; and the
\code{p_value} and \code{verdict} of a test of temporal signal. Its plot is of divergence against date.
A fit keeps the same as \code{data}.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
tree <- generate_newick_multif(events)$newick
dates <- setNames(2020 + ape::node.depth.edgelength(tree)[1:60], tree$tip.label)
tree$edge.length <- rpois(length(tree$edge.length), 15 * tree$edge.length)
plot(check_data(tree, metadata = dates))
fit_mutations(tree, metadata = dates, cells = 1, chains = 2)
}
