\name{serial_upgma_tree}
\alias{serial_upgma_tree}
\title{A Dated Tree by Serial UPGMA}
\description{
Builds a dated binary tree from Jukes-Cantor distances.
}
\usage{
serial_upgma_tree(alignment, samp_times, clock_rate)
}
\arguments{
  \item{alignment}{A FASTA file or text, a \code{DNAbin}, or sequences by name.}
  \item{samp_times}{Times before the present, by name or in the alignment's order.}
  \item{clock_rate}{Substitutions per site and unit of time.}
}
\value{
A \code{phylo}.
}
\examples{
sequences <- c(a = "ACGTACGTAC", b = "ACGTACGTAA", c = "ACGAACGTTA")
serial_upgma_tree(sequences, c(a = 0, b = 0, c = 1), 0.05)
}
