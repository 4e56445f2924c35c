"""The Beta(2 - α, α)-coalescent's rates, for many values of α at once."""

import numpy as np
from scipy.special import gammaln, poch

from .._types import FloatArray, IntArray
from .compress import tally


def total_rate(lineages: FloatArray | IntArray, alpha: FloatArray | float) -> FloatArray:
    """Rate of any merger among `lineages`, of which there is at least one; zero for one alone."""
    # The closed form of the sum over block sizes, whose binomials overflow past 1,029 lineages.
    rising = poch(np.maximum(lineages, 2), alpha - 1)
    return np.asarray((lineages - 1) * rising * np.exp(-gammaln(alpha + 1)))


class BetaMergers:
    """The terms of the log-likelihood that depend on block sizes, as functions of α.

    With `tree`, which numbers each merger's tree from 0, results have a column for each tree.
    """

    def __init__(self, lineages: IntArray, sizes: IntArray, tree: IntArray | None = None) -> None:
        self._lineages = tally(lineages, tree)
        self._bystanders = tally(lineages - sizes, tree)
        self._sizes = tally(sizes, tree)
        constant = np.log(lineages) - gammaln(sizes + 1)
        self._constant = constant.sum() if tree is None else np.bincount(tree, constant)

    def log_rates(self, alpha: FloatArray) -> FloatArray:
        """The sum over mergers of log[C(b, k)·λ(b, k)], for α in (0, 2]."""
        column = alpha[:, None]
        (rest, weights), (sizes, repeats) = self._bystanders, self._sizes
        left_out = (np.log(poch(rest + 1, column) / (rest + column)) - gammaln(column)) @ weights
        # A pair's term is zero, and would be inf - inf at α = 2.
        several = sizes > 2
        joined = (gammaln(sizes[several] - column) - gammaln(2 - column)) @ repeats[several]
        return np.asarray(self._constant + left_out + joined)

    def log_probability(self, alpha: FloatArray) -> FloatArray:
        """The log probability of the block sizes, given the lineages at each merger."""
        lineages, weights = self._lineages
        return self.log_rates(alpha) - np.log(total_rate(lineages, alpha[:, None])) @ weights
