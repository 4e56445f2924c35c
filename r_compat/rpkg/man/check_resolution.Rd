\name{check_resolution}
\alias{check_resolution}
\title{Are the Multiple Mergers Real?}
\description{
Branches that carry no mutation are collapsed by dating tools, and look like multiple
mergers. This simulates such trees and compares. It obeys \code{set.seed}.
}
\usage{
check_resolution(tree, clock_rate = NULL, sequence_length, simulations = 200)
}
\arguments{
  \item{tree}{A \code{phylo}, the path or text of a tree file, or a list of
    \code{samp_times}, \code{n_sampled}, \code{coal_times} and \code{block_sizes}.}
  \item{clock_rate}{Substitutions per site and unit of the tree's time. A tree read with
    augur's node data has its own.}
  \item{sequence_length}{Sites in the alignment.}
  \item{simulations}{Trees to simulate under Kingman's coalescent.}
}
\value{
A list with \code{verdict}, \code{p_value}, \code{kingman_alpha} (what collapsed Kingman
trees show) and \code{alpha}, the estimate that allows for collapsing.
}
\examples{
tree <- "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);"
check_resolution(tree, clock_rate = 1e-3, sequence_length = 2000)$verdict
}
