"""The likelihood of a genealogy as a function of α, whether α is free or not."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._types import FloatArray
from ..genealogy import Genealogy
from .beta import BetaMergers
from .cells import Cells
from .measures import Measure, check_possible

ALPHA_MARGIN = 1e-6
"""Searches for α stay this far inside (0, 2), where every term is finite."""


@dataclass(frozen=True, eq=False)
class BetaLikelihood:
    """Given f = -log Ne, the log-likelihood is log_rates + Σ(counts·f - exposure·e^f)."""

    cells: Cells
    mergers: BetaMergers

    @property
    def counts(self) -> FloatArray:
        return self.cells.counts

    def exposure(self, alpha: FloatArray) -> FloatArray:
        return self.cells.beta_exposure(alpha)

    def log_rates(self, alpha: FloatArray) -> FloatArray:
        return self.mergers.log_rates(alpha)

    def given_field(self, alpha: FloatArray, field: FloatArray) -> FloatArray:
        return self.log_rates(alpha) + self.counts @ field - self.exposure(alpha) @ np.exp(field)


@dataclass(frozen=True, eq=False)
class FixedLikelihood:
    """The same for one Λ-measure, so that α is ignored. It holds no function, and so pickles."""

    counts: FloatArray
    fixed_exposure: FloatArray
    fixed_log_rates: float

    def exposure(self, alpha: FloatArray) -> FloatArray:
        return np.tile(self.fixed_exposure, (len(alpha), 1))

    def log_rates(self, alpha: FloatArray) -> FloatArray:
        return np.full(len(alpha), self.fixed_log_rates)


Likelihood: TypeAlias = BetaLikelihood | FixedLikelihood


def likelihood_of(genealogy: Genealogy, table: Cells, fixed: Measure | None) -> Likelihood:
    mergers = genealogy.lineages, genealogy.block_sizes
    if fixed is None:
        return BetaLikelihood(table, BetaMergers(*mergers))
    check_possible(fixed, *mergers)
    return FixedLikelihood(table.counts, table.exposure(fixed), fixed.log_rates(*mergers))
