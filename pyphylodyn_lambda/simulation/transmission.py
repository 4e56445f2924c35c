"""Traces sampled cases back through a known curve of infections, to see where lineages merge.

Each case has a gamma infectiousness of shape k, so its offspring are negative binomial. A case's
infector is of a step chosen by the generation interval and that step's whole infectiousness, and
within the step it is drawn from Pólya's urn. A host holds one lineage at a time.
"""

from typing import NamedTuple

import numpy as np

from .._types import BoolArray, FloatArray, IntArray
from ..model.epidemic import Epidemic

_TRACE = 1e-9  # So that a lineage can cross a gap in the cases.


class Branches(NamedTuple):
    """Of several genealogies, in no order."""

    run: IntArray
    tips: IntArray
    """How many lie below."""
    total: IntArray
    """The sum of those tips' steps."""
    length: IntArray
    above: IntArray
    """The place of the branch above each, or its own if there is none."""


def _places(runs: IntArray) -> IntArray:
    """Each one's place among those of its own run, in rising `runs`."""
    return np.arange(len(runs)) - runs.searchsorted(runs)


def _lags(weights: FloatArray, rows: IntArray, rng: np.random.Generator) -> IntArray:
    """For each of `rows`, a column drawn by that row's weights."""
    sums = np.cumsum(weights, axis=1)
    sums = sums / sums[:, -1:] + np.arange(len(sums))[:, None]
    found = sums.ravel().searchsorted(rows + rng.random(len(rows)), side="right")
    return np.asarray(found - rows * sums.shape[1]).clip(0, sums.shape[1] - 1)


def _hosts(
    runs: IntArray, sizes: FloatArray, dispersions: FloatArray, rng: np.random.Generator
) -> IntArray:
    """A number below its run's size for each lineage. A host that has infected is likelier to."""
    place, own = _places(runs), np.arange(len(runs))
    drawn = rng.random(len(runs)) * ((dispersions * sizes)[runs] + place)
    copied = np.where(drawn < place, own - place + np.minimum(drawn, place).astype(int), own)
    while not np.array_equal(further := copied[copied], copied):
        copied = further
    return np.asarray((rng.random(len(runs)) * sizes[runs]).astype(int)[copied])


def _within(starts: BoolArray, values: IntArray) -> IntArray:
    """Running sums down the rows, which begin anew at each of `starts`."""
    sums = np.cumsum(values, axis=0)
    return np.asarray(sums - (sums - values)[starts][np.cumsum(starts) - 1])


def traced_back(
    epidemic: Epidemic,
    sampled: IntArray,
    shares: FloatArray,
    dispersions: FloatArray,
    rng: np.random.Generator,
) -> Branches:
    """A genealogy for each of `dispersions`, in which the counted infections are that of `shares`.

    `sampled` has the tips' steps.
    """
    infections, count = np.outer(1 / shares, epidemic.counted + _TRACE), len(shares)
    dispersions, steps = np.minimum(dispersions, 1e9), len(epidemic.counted)
    force = rng.standard_gamma(dispersions[:, None] * infections) / dispersions[:, None]
    force = np.maximum(force, _TRACE * infections)
    weights = infections[0, (sampled[:, None] - np.arange(len(epidemic.delay))).clip(0)]
    tips = np.tile(np.arange(len(sampled)), count)
    infected = (sampled[tips] - _lags(epidemic.delay * weights, tips, rng)).clip(0)
    order = np.argsort(infected, kind="stable")
    firsts = infected[order].searchsorted(np.arange(steps + 1))
    # A lineage's run, its tips, the sum of their steps, its lower end, when it was passed on, its
    # number, and that of the lineage into which it merges.
    waiting: list[list[IntArray]] = [[np.zeros((0, 7), dtype=int)] for _ in range(steps)]
    ended, numbered = [], len(tips)
    for step in range(steps - 1, len(epidemic.generation) - 2, -1):
        new = order[firsts[step] : firsts[step + 1]]
        runs, own = np.divmod(new, len(sampled))
        lines = np.concatenate(waiting.pop())
        lines = lines[np.argsort(lines[:, 0], kind="stable")]
        sizes = np.maximum(np.bincount(runs, minlength=count), infections[:, step].round().clip(1))
        hosts = np.append(_hosts(lines[:, 0], sizes, dispersions, rng), _places(runs))
        when = sampled[own]
        fresh = np.column_stack([runs, np.ones_like(runs), when, when, when, new, new])
        lines = np.vstack([lines, fresh])
        # The latest event in a host starts its lineage, and the others merge into that.
        hosts += lines[:, 0] * int(sizes.max() + 1)
        ranked = np.lexsort((-lines[:, 4], hosts))
        lines, starts = lines[ranked], np.diff(hosts[ranked], prepend=-1) != 0
        merged = lines.copy()
        merged[:, 1:3] = _within(starts, lines[:, 1:3])
        merged[~starts, 3] = lines[~starts, 4]
        merged[:-1, 4], lasts = lines[1:, 4], np.roll(starts, -1)
        numbers = numbered + np.arange((~starts).sum())
        merged[~starts, 5], numbered = numbers, numbered + len(numbers)
        merged[:, 6] = merged[:, 5]
        lines[~starts, 6] = merged[~lasts, 6] = numbers
        ended += [lines[~starts], merged[~lasts]]
        lines = merged[lasts]
        lines[:, 4], back = step, step - np.arange(len(epidemic.generation))
        lags = _lags(force[:, back] * epidemic.generation, lines[:, 0], rng).clip(1)
        lines, sizes = lines[np.argsort(lags.astype(np.int16), kind="stable")], np.bincount(lags)
        for lag, part in enumerate(np.split(lines, np.cumsum(sizes)[:-1])[1:], 1):
            waiting[step - lag].append(part)
    left = [part for parts in waiting for part in parts]  # Those that outlast the cases.
    table = np.empty((7, numbered), dtype=int)
    lines = np.concatenate([*ended, *left])
    table[:, lines[:, 5]] = lines.T
    runs, tips, total, lower, upper, _, above = table
    return Branches(runs, tips, total, np.maximum(lower - upper, 0), above)
