"""The block-size estimates that a true α would give, once branches are collapsed.

Collapsing removes mergers and delays others, so the Ne fitted to the tree is not the Ne that made
it. Under each α, Ne is therefore adjusted until the collapsed simulations give the tree's own fit.
"""

from dataclasses import dataclass

import numpy as np

from ..._types import FloatArray
from ...genealogy import Genealogy
from ...inference import block_size
from ...inference.laplace.nested import nested_laplace
from ...inference.mode import find_modes
from ...model.beta import BetaMergers
from ...model.cells import cell_of, tabulate
from ...model.measures import Beta
from ...model.prior import random_walk
from ...simulation.collapsed import collapsed_genealogy

_ROUNDS = (6, 6, 6, 12, 12, 24)
"""Trees simulated in each round: few while Ne is far off, more as it settles."""
_MERGERS_A_CELL, _MOST_CELLS = 4, 40
_MERGERS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Hypothesis:
    data: Genealogy
    alpha: float
    mutation_rate: float
    simulations: int
    seed: int


def block_size_estimates(trees: list[Genealogy]) -> FloatArray:
    which = np.repeat(np.arange(len(trees)), [len(tree.block_sizes) for tree in trees])
    lineages = np.concatenate([tree.lineages for tree in trees])
    sizes = np.concatenate([tree.block_sizes for tree in trees])
    return block_size.estimate_each(BetaMergers(lineages, sizes, which))


def _grid(data: Genealogy) -> FloatArray:
    """Cells that are short where mergers are dense, and never very long."""
    times = np.append(data.samp_times[0], data.coal_times)
    place = 2 * np.linspace(0, 1, len(times)) + (times - times[0]) / data.height
    cells = int(np.clip(len(times) // _MERGERS_A_CELL, 2, _MOST_CELLS))
    grid = np.unique(np.interp(np.linspace(0, 3, cells + 1), place, times))
    return grid if len(grid) > 2 else np.linspace(times[0], times[-1], 3)


class _Yardstick:
    """One fixed way to estimate Ne, applied alike to the tree and to the simulations.

    It counts lineages lost, not mergers. Where most branches collapse, a smaller Ne shows fewer
    mergers, so that two values of Ne would match a count of those, and the wrong one raises false
    alarms.
    """

    def __init__(self, data: Genealogy, measure: Beta) -> None:
        self.grid, self._measure = _grid(data), measure
        # The tree holds only as much information as it has mergers.
        self._weight = len(data.coal_times) / (data.tips - 1)
        self._prior = random_walk(np.arange(len(self.grid), dtype=float))
        self._theta = nested_laplace(*self._totals([data]), self._prior).peak

    def _totals(self, trees: list[Genealogy]) -> tuple[FloatArray, FloatArray]:
        lost, exposure = np.zeros((2, len(self.grid) - 1))
        for tree in trees:
            lost += np.bincount(
                cell_of(self.grid, tree.coal_times), tree.block_sizes - 1, len(lost)
            )
            exposure += tabulate(tree, self.grid).exposure(self._measure)
        return lost * self._weight / len(trees), exposure * self._weight / len(trees)

    def field(self, trees: list[Genealogy]) -> FloatArray:
        modes = find_modes(*self._totals(trees), self._prior, np.array([self._theta]))
        return np.asarray(modes.field[0])


def simulated_estimates(hypothesis: Hypothesis) -> FloatArray:
    data, alpha, rng = hypothesis.data, hypothesis.alpha, np.random.default_rng(hypothesis.seed)
    yardstick = _Yardstick(data, Beta(alpha))

    def simulate(field: FloatArray, count: int) -> list[Genealogy]:
        design = data.samp_times, data.n_sampled, alpha, yardstick.grid
        return [
            collapsed_genealogy(*design, field, hypothesis.mutation_rate, rng) for _ in range(count)
        ]

    field = seen = yardstick.field([data])
    for count in _ROUNDS:
        field = field + np.clip(seen - yardstick.field(simulate(field, count)), -2, 2)
    batch, total = max(1, _MERGERS_AT_ONCE // data.tips), hypothesis.simulations
    return np.concatenate(
        [
            block_size_estimates(simulate(field, min(batch, total - done)))
            for done in range(0, total, batch)
        ]
    )
