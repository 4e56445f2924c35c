"""Simulation under a changing Ne, by running the coalescent on the clock ∫dt/Ne."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from .._checks import evaluate
from .._quadrature import NODES, Panels, adaptive_panels
from .._types import Curve, FloatArray, IntArray
from ..errors import InputError
from .coalescent import Mergers, simulate_mergers

_TO_SERIES = np.linalg.inv(legendre.legvander(NODES, len(NODES) - 1))
_PANELS, _MOST_WINDOWS, _BLOCK = 256, 200, 20_000
# Past this the clock's rounding error is as long as the waits between mergers.
_LATEST_READING = 1e12


class _Unusable(InputError):
    """Ne is not a positive number somewhere in a window."""


def population_size(traj: Curve, times: FloatArray) -> FloatArray:
    sizes = evaluate("traj", traj, times)
    if not (usable := sizes > 1e-280).all():
        at = np.argmin(np.where(usable, np.inf, times))
        raise _Unusable(
            f"traj must be above 0 until the lineages have merged, but it is {sizes.flat[at]:g} "
            f"at time {times.flat[at]:g}"
        )
    return sizes


def never_merges(cause: str) -> InputError:
    return InputError(
        f"the lineages never merge under this trajectory: {cause}. Time runs backward, so a "
        "population that grew has an Ne that falls with t"
    )


class Clock:
    """The integral of 1/Ne from `start`, as a polynomial on each of many panels."""

    def __init__(self, traj: Curve, start: float) -> None:
        self._traj, self._end, self._reading = traj, start, 0.0
        self._windows: list[Panels] = []

    def extend(self, end: float) -> None:
        def speed(times: FloatArray) -> FloatArray:
            return 1 / population_size(self._traj, times)

        edges = np.linspace(self._end, end, _PANELS + 1)
        window = adaptive_panels("traj", speed, edges, 1e-13 * self._reading)
        self._windows.append(window)
        self._end, self._reading = end, self._reading + float(window.masses.sum())

    def run_until(self, reading: float, span: float) -> None:
        """Extend by ever longer windows, and shorter ones where Ne is about to give out."""
        # Where Ne is small, that is the scale on which things happen.
        here = float(population_size(self._traj, np.array([self._end]))[0])
        span = max(min(span, 4 * here), 1e-9 * abs(self._end))
        for _ in range(_MOST_WINDOWS):
            if self._reading > reading:
                return
            try:
                self.extend(self._end + span)
                span *= 2
            except _Unusable:
                if (span := span / 4) < 1e-12 * abs(self._end):
                    raise
        raise never_merges(f"by time {self._end:.3g} the integral of 1/Ne is {self._reading:.3g}")

    def _tables(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        left = np.concatenate([window.left for window in self._windows])
        width = np.concatenate([window.width for window in self._windows])
        series = _TO_SERIES @ np.vstack([window.values for window in self._windows]).T * width / 2
        return left, width, series, np.append(0, np.cumsum(2 * series[0]))

    def readings(self, times: FloatArray) -> FloatArray:
        if not self._windows:
            return np.zeros_like(times)
        left, width, series, totals = self._tables()
        integral, parts = legendre.legint(series, lbnd=-1), []
        for part in np.array_split(times, 1 + len(times) // _BLOCK):
            at = np.searchsorted(left, part, side="right") - 1
            x = 2 * (part - left[at]) / width[at] - 1
            parts.append(totals[at] + legendre.legval(x, integral[:, at], tensor=False))
        return np.maximum.accumulate(np.concatenate(parts))

    def times(self, readings: FloatArray) -> FloatArray:
        left, width, series, totals = self._tables()
        integral, parts = legendre.legint(series, lbnd=-1), []
        for part in np.array_split(readings, 1 + len(readings) // _BLOCK):
            at = np.clip(np.searchsorted(totals, part) - 1, 0, len(left) - 1)
            wanted, value, slope = part - totals[at], integral[:, at], series[:, at]
            x = wanted / slope[0] - 1
            for _ in range(50):
                miss = legendre.legval(x, value, tensor=False) - wanted
                speed = np.maximum(legendre.legval(x, slope, tensor=False), 1e-3 * slope[0])
                x, before = np.clip(x - miss / speed, -1, 1), x
                if np.abs(x - before).max() < 1e-10:
                    break
            parts.append(left[at] + width[at] * (x + 1) / 2)
        return np.concatenate(parts)


def by_time_change(
    samp_times: FloatArray,
    n_sampled: IntArray,
    alpha: float,
    traj: Curve,
    span: float,
    rng: np.random.Generator,
) -> Mergers:
    """`span` is a first guess at how long the last lineages take to merge."""
    clock = Clock(traj, float(samp_times[0]))
    if len(samp_times) > 1:
        clock.extend(float(samp_times[-1]))
    starts = clock.readings(samp_times)
    if not starts[-1] < _LATEST_READING:
        raise InputError(
            "Ne is so small beside the sampling times that mergers cannot be told from samples "
            f"(the integral of 1/Ne between them is {starts[-1]:.3g}); check traj's time scale"
        )
    mergers = simulate_mergers(starts, n_sampled, alpha, rng)
    clock.run_until(float(mergers.times[-1]), span)
    # Rounding must not put a merger on the wrong side of a sample.
    after = np.searchsorted(starts, mergers.times, side="right")
    latest = np.nextafter(np.append(samp_times, math.inf), -math.inf)[after]
    times = np.clip(clock.times(mergers.times), samp_times[after - 1], latest)
    return replace(mergers, times=np.maximum.accumulate(times))
