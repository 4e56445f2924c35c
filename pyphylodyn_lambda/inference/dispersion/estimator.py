"""k and its interval, from a tree of mutations beside the epidemic's curve.

Samples are simulated at many k, with their mutations. A regression turns their summaries into one
score, and the interval holds each k under which the data's score is ordinary. No coalescent fit
enters: it lets a tip merge as soon as it is sampled, which a case cannot, and so would bias k.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtr

from ..._progress import progress, roughly
from ..._types import FloatArray, IntArray
from ...model.clock import Clock
from ...model.epidemic import DAYS_A_YEAR, Epidemic
from ...parallel import WorkersLost, answers
from ...simulation.transmission import Branches, traced_back
from .summaries import summaries

RUNS, LEAST_K = 2000, 0.01
PATIENCE = 60.0
"""Seconds, for a task that takes one or two."""
_STRONGEST = math.log1p(1 / LEAST_K)
"""The work is in log(1 + 1/k), the log of how much faster lineages merge than under Poisson."""
_TIPS_A_TASK, _SETS_A_GENEALOGY, _RIDGE, _MOST_OMEGA = 125_000, 2, 5.0, 4.0


@dataclass(frozen=True, eq=False)
class Sample:
    epidemic: Epidemic
    sampled: IntArray
    """The tips' steps."""
    branches: Branches
    """Whose lengths are counts of mutations."""
    clock: Clock


@dataclass(frozen=True)
class Dispersion:
    median: float
    lower: float
    upper: float
    misfit: float
    """The data's distance from the simulations, over that of a usual simulation."""


def _gamma(mean: FloatArray, excess: FloatArray, rng: np.random.Generator) -> FloatArray:
    return np.asarray(rng.standard_gamma(mean / excess) * excess)


def _mutations(
    sample: Sample, found: Branches, roots: FloatArray, rng: np.random.Generator
) -> IntArray:
    """`roots` has the square roots of each run's errors and ω."""
    clock, seen, tips = sample.clock, sample.branches, len(sample.sampled)
    (errors, omega), runs = roots.T**2, len(roots)
    errors = errors if clock.errors is None else np.full(runs, clock.errors)
    excess = rng.standard_exponential(runs) * rng.random(runs)
    length = np.bincount(found.run, found.length * (found.tips < tips), runs)
    rate = np.maximum(seen.length.sum() - tips * errors, 1) / np.maximum(length, 1)
    if clock.rate is not None:
        rate = _gamma(
            np.full(runs, clock.rate), np.array((clock.sd or 0) ** 2 / clock.rate + 1e-9), rng
        )
        rate *= sample.epidemic.step_days / DAYS_A_YEAR
    means = rate[found.run] * found.length
    if clock.relaxed:
        means = _gamma(means, omega[found.run] + 1e-9, rng)
    of_tips = found.run[on_tip := found.tips == 1]
    means[on_tip] += _gamma(errors[of_tips], excess[of_tips] + 1e-9, rng)
    return np.asarray(rng.poisson(means))


def _simulated(
    sample: Sample, shares: tuple[float, float], ranges: FloatArray, task: tuple[int, int]
) -> FloatArray:
    """Rows of log(1 + 1/k), the roots of the errors and of ω within `ranges`, and the summaries."""
    runs, rng = task[0], np.random.default_rng(task[1])
    strength = _STRONGEST * (np.arange(runs) + 1 - rng.random(runs)) / runs
    counted = rng.uniform(*shares, runs)
    found = traced_back(sample.epidemic, sample.sampled, counted, 1 / np.expm1(strength), rng)
    sets = []
    for _ in range(_SETS_A_GENEALOGY):
        # Most runs have little of either, as most data do.
        roots = ranges[0] + (ranges[1] - ranges[0]) * rng.random((runs, 2)) ** 1.5
        table = summaries(found, _mutations(sample, found, roots, rng), sample.sampled, runs)
        sets.append(np.column_stack([strength, roots, table]))
    return np.vstack(sets)


def _regressed(
    truth: FloatArray, table: FloatArray, seen: FloatArray
) -> tuple[FloatArray, FloatArray, float]:
    """The parameters as the summaries predict them, in the rows and the data; and the misfit."""
    truth = truth - (usual := truth.mean(axis=0))
    middle, scale = table.mean(axis=0), table.std(axis=0) + 1e-6
    table, seen = (table - middle) / scale, (seen - middle) / scale
    inverse = np.linalg.inv(table.T @ table + _RIDGE * np.eye(len(seen)))
    slopes, leverage = inverse @ table.T @ truth, ((table @ inverse) * table).sum(axis=1)
    # Each row is predicted as if it had been left out, as the data are.
    scores = truth - (truth - table @ slopes) / (1 - leverage[:, None])
    misfit = math.sqrt(seen @ inverse @ seen / np.median(leverage / (1 - leverage)))
    return scores + usual, seen @ slopes + usual, misfit


def _scored(rows: FloatArray, seen: FloatArray) -> tuple[FloatArray, FloatArray, float]:
    """As `_regressed`, but a second round adds products of the first one's three scores."""
    truth, table = rows[:, :3], np.vstack([rows[:, 3:], seen])
    scores, own, misfit = _regressed(truth, table[:-1], seen)
    # A cubic must not be followed beyond the simulations.
    scores = np.vstack([scores, own]).clip(*np.quantile(scores, [0.005, 0.995], axis=0))
    scores = (scores - scores.mean(axis=0)) / (scores.std(axis=0) + 1e-9)
    others = np.roll(scores, 1, axis=1)
    table = np.hstack([table, scores**2, scores**3, scores * others, scores**2 * others])
    return *_regressed(truth, table[:-1], table[-1])[:2], misfit


def _inverted(strength: FloatArray, scores: FloatArray, seen: float) -> FloatArray:
    """The median, and the two ends, of k."""
    mean = np.polynomial.Polynomial.fit(strength, scores, 3)
    gaps = np.abs(scores - mean(strength)) * math.sqrt(math.pi / 2)
    grid = np.linspace(0, _STRONGEST, 500)
    sd = np.maximum(np.polynomial.Polynomial.fit(strength, gaps, 2)(grid), gaps.mean() / 4 + 1e-9)
    above = np.maximum.accumulate(ndtr((mean(grid) - seen) / sd))
    # A score below Poisson's own must not rule out every finite k.
    tail = 0.025 * min(1, 2 * (1 - above[0]))
    places = above.searchsorted([0.5, 1 - tail, 0.025])
    places[1] = max(places[1], 1)
    with np.errstate(divide="ignore"):
        found = 1 / np.expm1(grid[places.clip(max=len(grid) - 1)])
    return np.asarray(found * [1, places[1] < len(grid), 1])


def _waiting(seconds: float) -> None:
    if seconds > PATIENCE:
        raise WorkersLost(f"no worker had answered for {roughly(seconds)}")


def estimate(
    sample: Sample,
    shares: tuple[float, float],
    runs: int,
    rng: np.random.Generator,
    executor: Executor | None,
) -> Dispersion:
    """The share of infections that are counted is uniform between the two `shares`."""
    each, data = int(np.clip(_TIPS_A_TASK // len(sample.sampled), 25, 500)), sample.branches
    seen = summaries(data, data.length, sample.sampled, 1)[0]

    def simulated(count: int, ranges: FloatArray) -> FloatArray:
        tasks = [(each, seed) for seed in rng.integers(2**63, size=-(-count // each)).tolist()]
        work = partial(_simulated, sample, shares, ranges)
        found = map(work, tasks) if executor is None else answers(work, tasks, executor, _waiting)
        return np.vstack(list(progress(found, "Simulating", len(tasks))))

    # A pilot finds how many errors and how much ω the data allow, since more would only blur k.
    private = data.length[data.tips == 1].sum() / len(sample.sampled)
    widest = np.sqrt(np.array([[0, 0], [0.9 * private, _MOST_OMEGA]]))
    scores, own, _ = _scored(rows := simulated(runs // 4, widest), seen)
    reach = np.outer([-2, 2], (rows[:, 1:3] - scores[:, 1:]).std(axis=0))
    ranges = np.clip(own[1:].clip(*widest) + reach, *widest)
    scores, own, misfit = _scored(rows := simulated(runs, ranges), seen)
    median, lower, upper = _inverted(rows[:, 0], scores[:, 0], own[0]).tolist()
    return Dispersion(median, lower, upper, misfit)
