"""The nested Laplace approximation, following the steps that INLA takes on this model."""

import math
from dataclasses import dataclass

import numpy as np

from ..._types import FloatArray, IntArray
from ...model.prior import HIGHEST_LOG_PRECISION, RandomWalk, lowest_log_precision
from ...notices import Notice
from ..mode import Modes, find_modes
from ..tridiagonal import Factor, Walks
from .mean_shift import chosen_cells, mean_shift
from .mixture import Mixture

REACH = 1.1
"""INLA spreads its integration points by this much, times the root of their dimension."""
_POINTS = REACH * np.array([-3.5, -2.5, -1.75, -1, -0.5, 0, 0.5, 1, 1.75, 2.5, 3.5])
_WEIGHTS = np.array([3.1875, 1.8114, 1.9379, 1.4319, 1.2886, 1])[[0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0]]
_START, _SPACING, _LOWEST = 4.0, 0.5, -40.0
_TO_POLYNOMIAL = np.linalg.inv(np.vander(np.arange(-2.0, 3.0), increasing=True))
_WIDEST = 8.0
_FLAT = 4.0  # An sd of θ from the curvature; the prior leaves room for about 2.5.
_SHELF = 4.5  # This far below its mode, θ's density is under a fifth unless it has a plateau.
_TOO_MUCH = np.array([0.15, 0.015, 0.005])
"""Of each kind of failure, the weight from which a band's end can lie 0.25 sd from phylodyn's."""
_DEEP = 8.0
_SMOOTHEST = 6.0  # Above this θ the usual prior falls too fast for another mode.
_MIXED = 0.999
STANDARD = np.linspace(-5, 5, 201)
"""Where the marginal of a hyperparameter is tabulated, in stretched standard deviations."""


@dataclass(frozen=True)
class Rival:
    """Another mode of the hyperparameters, which the approximation leaves out."""

    theta: float
    slope: float | None
    share: float
    """Of the two modes' weight."""


@dataclass(frozen=True, eq=False)
class Approximation:
    field: Mixture
    """The marginals of f = -log Ne."""
    steps: Mixture
    """The marginals of f[d + 1] - f[d]."""
    hyper: tuple[tuple[FloatArray, FloatArray], ...]
    """Points and log densities of θ and, with a sampling model, of β1."""
    log_evidence: tuple[float, float]
    """By the integration points, and by a Gaussian at the mode; constants as in `Modes`."""
    peak: float
    """The mode of θ."""
    uncorrected: FloatArray
    """The weight of the points in each of `mean_shift`'s three kinds of failure."""
    rival: Rival | None
    coefficients: Mixture | None = None
    sampling: Mixture | None = None
    """The log sampling intensity in each cell."""
    flat: bool = False
    """The top of θ's posterior is so level that its curvature says nothing of its width."""

    @property
    def unsettled(self) -> float:
        return float(self.uncorrected[0])

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if (self.uncorrected >= _TOO_MUCH).any():
            text = (
                "This tree has long stretches without mergers, where INLA's approximation breaks "
                "down: the band there is unreliable, here and in phylodyn. Use fit's exact "
                "method."
            )
            found.append(Notice("approximation", text))
        elif self.flat:
            text = (
                "The posterior of τ has a flat top, so INLA's approximation cannot find its width: "
                "the band is unreliable, here and in phylodyn. Use fit's exact method."
            )
            found.append(Notice("approximation", text))
        if (rival := self.rival) is not None and rival.share >= 0.05:
            place = f"log τ = {rival.theta:.1f}" + (
                "" if rival.slope is None else f" and β1 = {rival.slope:.3g}"
            )
            cure = "fit's exact method" if rival.slope is None else "fit with pref=True"
            text = (
                f"The posterior has a second mode, near {place}, with about {rival.share:.0%} of "
                "the weight. INLA's approximation follows one mode, and phylodyn may land on the "
                f"other. Use {cure}, which holds both."
            )
            found.append(Notice("two-modes", text))
        return tuple(found)


def stretch(fall: FloatArray) -> FloatArray:
    """The skew of the two sides (rows), from the falls in log density at √2 sd from the mode."""
    wider = 1 / np.sqrt(np.where(fall > 0, fall, 1.0))
    return np.asarray(wider / np.sqrt(wider[0] * wider[1]))


def heaviest(log_weights: FloatArray) -> tuple[IntArray, FloatArray]:
    """The fewest integration points that hold nearly all the weight; INLA mixes no others."""
    order = np.argsort(-log_weights)
    weights = np.exp(log_weights[order] - log_weights[order[0]])
    total = np.cumsum(weights)
    count = int(np.searchsorted(total, _MIXED * total[-1])) + 1
    return order[:count], weights[:count] / total[count - 1]


def inla_integral(log_weights: FloatArray) -> float:
    """INLA's sum over its integration points, in units of the mode's density and sd.

    It exceeds the true integral by a factor that is nearly the same for every fit.
    """
    return 0.75 * float(np.exp(log_weights - log_weights.max()).sum())


def _climb(
    counts: FloatArray, exposure: FloatArray, prior: RandomWalk, near: float | None
) -> tuple[FloatArray, Modes, int]:
    """Walk uphill on a lattice of θ; gives the lattice, its modes and the top's place."""
    here, below, above = (_START, 12, 4) if near is None else (round(near * 2) / 2, 3, 3)
    while True:
        lattice = here + _SPACING * np.arange(-below, above + 1)
        modes = find_modes(counts, exposure, prior, lattice, tolerance=1e-2)
        values, at = modes.log_evidence.tolist(), below
        way = 1 if values[at + 1] > values[at - 1] else -1
        while 2 <= at < len(values) - 2 and values[at + way] > values[at]:
            at += way
        here = float(lattice[at])
        if 2 <= at < len(values) - 2:
            return lattice, modes, at
        if not _LOWEST < here < HIGHEST_LOG_PRECISION:
            raise np.linalg.LinAlgError("the posterior of the walk's precision has no mode")
        below, above = (8, 2) if way < 0 else (2, 6)


def _rival(
    counts: FloatArray,
    exposure: FloatArray,
    prior: RandomWalk,
    lattice: FloatArray,
    values: FloatArray,
    top: int,
) -> Rival | None:
    """Another mode of θ. The lattice of the climb mostly shows that there is none."""
    peak = lattice[top]
    if values[top] - _DEEP < values[0] < values[top] - _DEEP / 4:
        # A few more points mostly finish a fall that has begun, at a fraction of the cost.
        rougher = lattice[0] - np.array([2.25, 1.5, 0.75])
        more = find_modes(counts, exposure, prior, rougher, tolerance=0.3).log_evidence
        lattice, values, top = np.append(rougher, lattice), np.append(more, values), top + 3
    if values[0] > values[top] - _DEEP or (
        lattice[-1] < _SMOOTHEST and values[-1] > values[top] - _DEEP
    ):
        lattice = np.arange(
            max(lowest_log_precision(counts), min(peak, 0) - 8), max(peak, 6) + 2.5, 0.75
        )
        values = find_modes(counts, exposure, prior, lattice, tolerance=0.1).log_evidence
    rising = np.diff(values) > 0
    hill = np.append(0, np.cumsum(np.append(False, rising[1:] & ~rising[:-1])))
    masses = np.bincount(hill, np.exp(values - values.max()))
    own = hill[np.argmin(np.abs(lattice - peak))]
    if len(masses) == 1:
        return None
    other = int(np.argmax(np.where(np.arange(len(masses)) == own, -1, masses)))
    theta = lattice[np.argmax(np.where(hill == other, values, -np.inf))]
    return Rival(float(theta), None, float(masses[other] / (masses[other] + masses[own])))


def _summit(values: FloatArray) -> tuple[float, float]:
    """Offset and curvature of the top of the quartic through five lattice values."""
    _, a, b, c, d = (_TO_POLYNOMIAL @ values).tolist()
    x = bend = 0.0
    for _ in range(5):
        bend = max(-(2 * b + 6 * c * x + 12 * d * x * x), 1e-12)
        x = min(max(x + (a + 2 * b * x + 3 * c * x * x + 4 * d * x**3) / bend, -1.0), 1.0)
    return x * _SPACING, bend / _SPACING**2


def nested_laplace(
    counts: FloatArray, exposure: FloatArray, prior: RandomWalk, near: float | None = None
) -> Approximation:
    """Marginals of f. `near` starts the search for θ from an earlier fit's mode."""
    lattice, coarse, top = _climb(counts, exposure, prior, near)

    def at(theta: FloatArray) -> Modes:
        place = np.interp(theta, lattice, np.arange(len(lattice)))
        left = np.minimum(place.astype(int), len(lattice) - 2)
        low, high = coarse.field[left], coarse.field[left + 1]
        start = low + (place - left)[:, None] * (high - low)
        return find_modes(counts, exposure, prior, theta, start, tolerance=1e-2)

    offset, curvature = _summit(coarse.log_evidence[top - 2 : top + 3])
    peak, scale = lattice[top] + offset, min(curvature**-0.5, _WIDEST)
    probes = at(peak + math.sqrt(2) * scale * np.array([-1.0, 0.0, 1.0])).log_evidence
    left, right = np.minimum(scale * stretch(probes[1] - probes[::2]), 2 * _WIDEST)

    def theta_at(z: FloatArray) -> FloatArray:
        return np.asarray(peak + z * np.where(z < 0, left, right))

    # Far above the mode the prior leaves no weight, and the matrices would be singular.
    points = np.clip(theta_at(_POINTS), min(lowest_log_precision(counts), peak), max(peak + 8, 12))
    modes = at(points)
    relative = np.where(theta_at(_POINTS) == points, modes.log_evidence - probes[1], -100.0)
    kept, weights = heaviest(relative + np.log(_WEIGHTS))
    factor = Factor(Walks(np.exp(points[kept])[:, None] * prior.weights), modes.expected[kept])
    variances = factor.variances()

    chosen = chosen_cells(len(counts))
    unit = np.zeros((len(chosen), *variances.shape))
    unit[np.arange(len(chosen)), :, chosen] = 1
    columns = np.ascontiguousarray(factor.solve(unit).transpose(1, 0, 2))
    shift, unsettled = mean_shift(columns, chosen, np.sqrt(variances), modes.expected[kept])
    means = modes.field[kept] + shift

    theta = theta_at(STANDARD)
    log_density = np.interp(STANDARD, _POINTS, relative + _POINTS**2 / 2) - STANDARD**2 / 2
    return Approximation(
        field=Mixture(weights, means, variances),
        steps=Mixture(weights, np.diff(means), factor.step_variances(variances)),
        hyper=((theta, log_density),),
        log_evidence=(
            probes[1] + math.log(scale * inla_integral(relative + np.log(_WEIGHTS))),
            probes[1] + math.log(math.sqrt(2 * math.pi) * scale),
        ),
        peak=float(peak),
        uncorrected=unsettled @ weights,
        flat=bool(scale >= _FLAT or np.interp(peak - _SHELF, theta, log_density) > math.log(0.2)),
        rival=_rival(counts, exposure, prior, lattice, coarse.log_evidence, top)
        if near is None
        else None,
    )
