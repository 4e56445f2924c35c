\name{summarize_multif_phylo}
\alias{summarize_multif_phylo}
\alias{summarize_phylo}
\alias{beta_coal_block_size_alpha_mle}
\title{Statistics of a Dated Tree}
\description{
The sampling and merger events of the cleaned tree, and the alpha that makes its block
sizes most likely.
}
\usage{
summarize_multif_phylo(tree)

summarize_phylo(phy)

beta_coal_block_size_alpha_mle(tree, corrected = FALSE)
}
\arguments{
  \item{tree, phy}{A \code{phylo}, the path or text of a tree file, or a list of
    \code{samp_times}, \code{n_sampled}, \code{coal_times} and \code{block_sizes}.}
  \item{corrected}{If \code{TRUE}, follow the paper where phylodyn departs from it: a
    lone lineage does not merge, and the block-size estimate counts only the lineages
    present.}
}
\value{
A list of \code{block_sizes} (not from \code{summarize_phylo}), \code{samp_times},
\code{n_sampled} and \code{coal_times}; or the estimate of alpha.
}
\examples{
tree <- "(((a:1,b:1,c:1):1,d:2):1,(e:0.5,f:1.5):1.5);"
summarize_multif_phylo(tree)
beta_coal_block_size_alpha_mle(tree, corrected = TRUE)
}
