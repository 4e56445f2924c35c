"""Λ-measures: probability measures on [0, 1], and the merger rates that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy.special import betainc, gammaln, logsumexp, xlog1py, xlogy

from .. import _checks
from .._quadrature import adaptive_panels
from .._types import Curve, FloatArray, IntArray
from ..errors import InputError
from . import beta
from .compress import tally

_TOTAL_TOLERANCE = 1e-5
_BLOCK = 2_000_000  # Array elements held at once.


@dataclass(frozen=True)
class Beta:
    """Beta(2 - α, α). At α = 2 it is the atom at 0, Kingman's coalescent."""

    alpha: float

    @property
    def is_kingman(self) -> bool:
        return self.alpha == 2

    def total_rate(self, lineages: FloatArray) -> FloatArray:
        return beta.total_rate(lineages, self.alpha)

    def log_rates(self, lineages: IntArray, sizes: IntArray) -> float:
        """The sum over mergers of log[C(b, k)·λ(b, k)]."""
        return float(beta.BetaMergers(lineages, sizes).log_rates(np.array([self.alpha]))[0])


KINGMAN = Beta(2.0)


@dataclass(frozen=True, eq=False)
class Discrete:
    """Atoms at `values` with masses `probs`."""

    values: FloatArray
    probs: FloatArray

    @property
    def is_kingman(self) -> bool:
        return not self.values[self.probs > 0].any()

    def total_rate(self, lineages: FloatArray) -> FloatArray:
        # P(two or more of b coins land heads)/x², whose limit at 0 is C(b, 2). The incomplete beta
        # function gives it without the cancellation in 1 - (1 - x)^b - bx(1 - x)^(b - 1).
        b, x = np.maximum(lineages, 2)[:, None], np.maximum(self.values, 1e-100)
        return np.where(lineages >= 2, (betainc(2, b - 1, x) / x**2) @ self.probs, 0.0)

    def log_rates(self, lineages: IntArray, sizes: IntArray) -> float:
        each = self.log_block_rates(sizes.astype(float), (lineages - sizes).astype(float))
        return _log_binomials(lineages, sizes) + float(each.sum())

    def log_block_rates(self, sizes: FloatArray, rest: FloatArray) -> FloatArray:
        """log λ(b, k) for blocks of k = `sizes` that leave b - k = `rest` lineages out."""
        x, log_mass = self.values[self.probs > 0], np.log(self.probs[self.probs > 0])
        parts = np.array_split(np.column_stack([sizes, rest]), 1 + len(sizes) * len(x) // _BLOCK)
        with np.errstate(divide="ignore"):
            return np.concatenate(
                [
                    logsumexp(xlogy(p[:, :1] - 2, x) + xlog1py(p[:, 1:], -x) + log_mass, axis=1)
                    for p in parts
                    if len(p)
                ]
            )


class Density:
    """A density on [0, 1], which may have jumps, and poles at the ends."""

    is_kingman = False

    def __init__(self, name: str, density: Curve) -> None:
        self._name, self._density = name, density
        self.stays_here = hasattr(density, "r_function")
        """R has one thread, and its functions cannot be sent to a worker."""
        self._atoms = {2: self._discretise(2)}
        _check_total(name, float(self._atoms[2].probs.sum()))

    def total_rate(self, lineages: FloatArray) -> FloatArray:
        return self._atoms[2].total_rate(lineages)

    def log_rates(self, lineages: IntArray, sizes: IntArray) -> float:
        total = _log_binomials(lineages, sizes)
        for size in np.unique(sizes).tolist():
            # The integrand's peak narrows as 1/√k, and the panels must follow it.
            per_octave = 2 ** max(1, math.ceil(math.log2(size) / 2) - 1)
            if per_octave not in self._atoms:
                self._atoms[per_octave] = self._discretise(per_octave)
            left_out = lineages[sizes == size] - size
            rest, repeats = np.unique(left_out, return_counts=True)
            nodes, weights = tally(left_out) if len(rest) > 500 else (rest * 1.0, repeats * 1.0)
            rates = self._atoms[per_octave].log_block_rates(np.full(len(nodes), size), nodes)
            total += float(rates @ weights) if np.isfinite(rates).all() else -math.inf
        return total

    def _at(self, x: FloatArray) -> FloatArray:
        values = _checks.evaluate(self._name, self._density, x)
        if not (np.isfinite(values) & (values >= 0)).all():
            raise InputError(f"{self._name} must be finite and not negative inside (0, 1)")
        return values

    def _discretise(self, per_octave: int) -> Discrete:
        """A quadrature rule as atoms, on panels that shrink towards both ends."""
        values, probs = [], []
        # Doubles resolve the distance to 1 far less finely than the distance to 0.
        for end, octaves in ((0.0, 50), (1.0, 32)):
            edges = 2.0 ** np.linspace(-octaves, -1, (octaves - 1) * per_octave + 1)
            edges = np.union1d(edges, np.arange(1, 64) / 128)
            panels = adaptive_panels(self._name, partial(self._from_end, end), edges, 1e-11)
            distance, mass = panels.points.ravel(), panels.masses.ravel()
            # What lies nearer the end is the rest of a geometric series, exactly so for a pole.
            last, before = (mass[distance < edges[0] * 2**n].sum() for n in (1, 2))
            ratio = last / (before - last) if before > last else 0.0
            values += [np.abs(end - distance), np.array([end])]
            probs += [mass, np.array([last * ratio / (1 - ratio) if ratio < 1 else math.inf])]
        return Discrete(np.concatenate(values), np.concatenate(probs))

    def _from_end(self, end: float, distance: FloatArray) -> FloatArray:
        return self._at(np.abs(end - distance))


Measure: TypeAlias = Beta | Discrete | Density


def _log_binomials(lineages: IntArray, sizes: IntArray) -> float:
    return float((gammaln(lineages + 1) - gammaln(sizes + 1) - gammaln(lineages - sizes + 1)).sum())


def _check_total(name: str, total: float) -> None:
    if not abs(total - 1) <= _TOTAL_TOLERANCE:
        raise InputError(f"{name} must total 1 on [0, 1], not {total:.6g}; divide it by its total")


def as_measure(name: str, given: Any) -> Measure:
    """A user's measure: a density function, a mapping of `values` and `probs`, or "kingman"."""
    if isinstance(given, Measure):
        return given
    if isinstance(given, str) and given.lower() == "kingman":
        return KINGMAN
    if callable(given):
        return Density(name, given)
    if not isinstance(given, Mapping) or set(given) != {"values", "probs"}:
        raise InputError(
            f"{name} must be a density function on [0, 1], a mapping of 'values' and 'probs', "
            "or 'kingman'"
        )
    values, probs = (_checks.vector(f"{name}'s {key}", given[key]) for key in ("values", "probs"))
    if len(values) != len(probs):
        raise InputError(f"{name} has {len(values)} values but {len(probs)} probs")
    if values.min() < 0 or values.max() > 1 or probs.min() < 0:
        raise InputError(f"{name}'s values must lie in [0, 1], and its probs must not be negative")
    _check_total(name, float(probs.sum()))
    return Discrete(values, probs)


def check_possible(measure: Measure, lineages: IntArray, sizes: IntArray) -> None:
    """Refuse a tree that has probability zero under the measure."""
    if isinstance(measure, Discrete):
        atoms = measure.values[measure.probs > 0]
        if ((atoms > 0) & (atoms < 1)).any():
            return
        possible = ((sizes == 2) & (0 in atoms)) | ((sizes == lineages) & (1 in atoms))
    else:
        possible = (sizes == 2) | (not measure.is_kingman)
    if possible.all():
        return
    if measure.is_kingman:
        raise InputError(
            f"the tree has polytomies, or multiple mergers (the largest joins {sizes.max()} "
            "lineages), which Kingman's coalescent, α = 2, cannot produce; use an α below 2"
        )
    at = np.argmin(possible)
    raise InputError(
        f"the tree merges {sizes[at]} of {lineages[at]} lineages, which this Λ-measure cannot "
        "produce; give it some mass between 0 and 1"
    )
