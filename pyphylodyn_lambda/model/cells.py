"""Counts and exposures per cell. A cell's mergers are Poisson with mean exposure / Ne."""

from dataclasses import dataclass

import numpy as np

from .._types import FloatArray, IntArray
from ..errors import InputError
from ..genealogy import Genealogy
from ..notices import Notice
from . import beta
from .compress import compress
from .measures import Measure

# With mergers and no exposure a cell's Ne would run to 0, so it is given a pair of lineages for
# this share of its width.
_LEAST_EXPOSURE = 1e-3
_FEW_SAMPLING_TIMES = 10


def even_grid(genealogy: Genealogy, cells: int) -> FloatArray:
    return np.linspace(genealogy.samp_times[0], genealogy.coal_times[-1], cells + 1)


def midpoints(grid: FloatArray) -> FloatArray:
    return (grid[:-1] + grid[1:]) / 2


def population_sizes(field: FloatArray) -> FloatArray:
    """Ne from f = -log Ne, kept well within the range of floating point."""
    return np.exp(-np.clip(field, -600, 600))


def cell_of(grid: FloatArray, times: FloatArray) -> IntArray:
    """The right-closed cell of each time. The first cell also holds its left end."""
    # The slack keeps rounding from moving an event at a grid point into the next cell.
    return np.searchsorted(grid[1:-1] + 1e-12 * (grid[-1] - grid[0]), times)


def covering(grid: FloatArray, genealogy: Genealogy) -> FloatArray:
    """A user's grid, checked to hold every event."""
    if len(grid) < 3 or (np.diff(grid) <= 0).any():
        raise InputError("grid must be at least three times in rising order")
    first, root = genealogy.samp_times[0], genealogy.coal_times[-1]
    slack = 1e-6 * genealogy.height
    if grid[0] > first + slack or grid[-1] < root - slack:
        raise InputError(
            f"grid runs from {grid[0]:g} to {grid[-1]:g} but must cover the tree, from {first:g} "
            f"to {root:.10g}; events outside it would be lost"
        )
    return grid


def intervals(genealogy: Genealogy, grid: FloatArray) -> tuple[FloatArray, IntArray, IntArray]:
    """The cuts at every event and grid point, and each interval's cell and lineages."""
    cuts = np.concatenate([grid, genealogy.samp_times, genealogy.coal_times])
    cuts.sort(kind="stable")
    cuts = cuts[np.append(True, cuts[1:] > cuts[:-1])]
    cell = np.searchsorted(grid[1:-1], cuts[:-1], side="right")
    lineages = genealogy.lineages_after(cuts[:-1])
    # Past the root there is nothing left to merge, under any rule for a lone lineage.
    lineages[cuts[:-1] >= genealogy.coal_times[-1]] = 0
    return cuts, cell, lineages


@dataclass(frozen=True, eq=False)
class Cells:
    """A genealogy on a grid, ready for any Λ-measure."""

    grid: FloatArray
    counts: FloatArray
    lineages: FloatArray
    durations: FloatArray
    """Time spent in each cell (rows) with each number of `lineages` (columns)."""
    base: FloatArray
    """Exposure that is the same under every measure."""
    warnings: tuple[str, ...]

    def exposure(self, measure: Measure) -> FloatArray:
        return self.durations @ measure.total_rate(self.lineages) + self.base

    def beta_exposure(self, alpha: FloatArray) -> FloatArray:
        """A row of exposures for each α."""
        return beta.total_rate(self.lineages, alpha[:, None]) @ self.durations.T + self.base


def tabulate(genealogy: Genealogy, grid: FloatArray, lone_rate: float = 0.0) -> Cells:
    """Put a genealogy on a grid. `lone_rate` is the merger rate of a single lineage."""
    size = len(grid) - 1
    cuts, cell, lineages = intervals(genealogy, grid)
    spans, several = cuts[1:] - cuts[:-1], lineages > 1
    nodes, durations = compress(lineages[several], spans[several], cell[several], size)
    counts = np.bincount(cell_of(grid, genealogy.coal_times), minlength=size).astype(float)
    base = np.bincount(cell, lone_rate * spans * (lineages == 1), size).astype(float)
    widths = grid[1:] - grid[:-1]
    instant = (counts > 0) & (durations.sum(axis=1) + base < 1e-9 * widths)
    warnings: tuple[str, ...] = ()
    if instant.any():
        base = base + _LEAST_EXPOSURE * widths * instant
        warnings = (
            Notice(
                "instant-merger",
                f"In {instant.sum()} cell(s) lineages merge the instant that they are sampled, "
                "which the coalescent cannot explain. Ne there means only 'very small'.",
            ),
        )
    return Cells(grid, counts, nodes, durations, base, warnings)


def sample_counts(genealogy: Genealogy, grid: FloatArray) -> FloatArray:
    """Samples per cell; NaN for cells that start at or after the oldest sample."""
    cell = cell_of(grid, genealogy.samp_times)
    counts = np.bincount(cell, genealogy.n_sampled, len(grid) - 1).astype(float)
    counts[cell[-1] + 1 :] = np.nan
    return counts


def check_sampling(genealogy: Genealogy, samples: FloatArray, coefficients: int) -> tuple[str, ...]:
    """Refuse a tree whose `sample_counts` cannot bear the sampling model, or warn of one."""
    times, cells = len(genealogy.samp_times), int((~np.isnan(samples)).sum())
    cause = f"The tree has {times} sampling time(s), spanning {cells} cell(s)"
    if times < 3 or cells <= coefficients:
        raise InputError(f"{cause}: too few to model the sampling. Use pref=False")
    text = f"{cause}: too few for the sampling model to be trusted. Consider pref=False."
    return (Notice("few-sampling-times", text),) if min(times, cells) < _FEW_SAMPLING_TIMES else ()
