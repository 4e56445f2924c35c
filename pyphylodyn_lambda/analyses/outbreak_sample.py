"""Sets a tree of mutations beside the case counts, under what the user says of the disease."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._types import BoolArray, FloatArray
from ..errors import InputError
from ..inference.dispersion.estimator import Sample
from ..inputs.case_counts import Cases
from ..model.clock import Clock
from ..model.epidemic import DAYS_A_YEAR, epidemic_of
from ..results.infections import generation_of, range_of
from ..results.printed import date
from ..simulation.transmission import Branches
from ..trees.paths import clades
from ..trees.pruning import pruned
from ..trees.tree import Tree

_FEWEST_TIPS, _MOST_GENERATIONS, _MOST_INFECTIONS = 20, 5000, 1e12


@dataclass(frozen=True)
class Disease:
    generation_days: tuple[float, float]
    reported: tuple[float, float]
    delay_days: float

    @classmethod
    def checked(cls, generation_days: Any, reported: Any, delay_days: Any) -> "Disease":
        shares = range_of("reported", reported)
        if shares[1] > 1:
            raise InputError(f"reported is a share, of at most 1, not {shares[1]:g}: 30% is 0.3")
        generation = generation_of(generation_days)
        delay = _checks.positive("delay_days", delay_days, or_zero=True)
        if delay > 50 * generation[0]:
            raise InputError("delay_days is over 50 generations: give both in days")
        return cls(generation, shares, delay)


def covered(cases: Cases, dates: FloatArray, disease: Disease) -> BoolArray:
    """Which samples lie in the time of the cases. Refuses too few."""
    generation, some = disease.generation_days[0] / DAYS_A_YEAR, np.flatnonzero(cases.counts)
    first, last = cases.edges[some[0]], cases.edges[some[-1] + 1]
    if np.ptp(cases.edges) > _MOST_GENERATIONS * generation:
        raise InputError(
            f"the cases span over {_MOST_GENERATIONS:,} generations: give generation_days in days"
        )
    if cases.counts.sum() / disease.reported[0] > _MOST_INFECTIONS:
        raise InputError("the cases over the share reported are more than a trillion: check both")
    inside = (dates > first - generation) & (dates < min(last + generation, cases.edges[-1]))
    if inside.sum() < _FEWEST_TIPS:
        raise InputError(
            f"k needs {_FEWEST_TIPS} samples in the time of the cases, and {inside.sum():,} are. "
            f"The cases are of {date(first + 1e-6, 0)} to {date(last - 1e-6, 0)}, and the "
            f"{len(dates):,} samples of {date(dates.min(), 0)} to {date(dates.max(), 0)}"
        )
    return np.asarray(inside)


def sample_of(
    tree: Tree, dates: Mapping[str, float], cases: Cases, disease: Disease, clock: Clock
) -> Sample:
    """`tree` has counts of mutations for lengths. Samples outside the cases' time are left out."""
    inside = covered(cases, np.array([dates[str(x)] for x in tree.tip_labels]), disease)
    tree = pruned(tree, inside)
    epidemic = epidemic_of(cases.edges, cases.counts, disease.generation_days, disease.delay_days)
    steps = epidemic.edges.searchsorted([dates[str(x)] for x in tree.tip_labels]) - 1
    in_order, first, below = clades(tree.parents(), tree.tips)
    sums = np.append(0, np.cumsum((steps := steps.clip(0))[in_order]))
    counts = tree.branches().round().astype(int)
    return Sample(
        epidemic,
        steps,
        Branches(0 * below, below, sums[first + below] - sums[first], counts, tree.parents()),
        clock,
    )
