"""Runs several chains, in rounds, until they agree and are long enough.

A round's length depends only on the data, and each chain has its own random numbers, so the result
does not depend on the workers.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from ..._progress import gauge
from ..._types import FloatArray
from ...errors import InputError
from ...model.cells import midpoints
from ...model.clock import Clock
from ...parallel import futures_in_order
from ..diagnostics import LEAST_ESS, MOST_RHAT, ess_and_rhat
from .assembly import assemble, snapshot
from .problem import Data, Model, Snapshot
from .run import Run
from .start import first_genealogy
from .state import DRAWN, Chain
from .sweep import advance

MOST_DRAWS = 2000
"""A chain that has this many drops every other one, and draws half as often from then on."""
_BURN_IN = 0.2
_TIP_SWEEPS = 200_000  # In a round: about a quarter of a second.
_PILOT_SWEEPS, _PILOT_STAGES = 100, 6


@dataclass
class _Leg:
    """A chain with its next stretch of work, and then with what that gave."""

    chain: Chain
    rng: np.random.Generator
    thin: int = 1
    stops: list[int] = field(default_factory=list)
    """The numbers of draws at which to keep the genealogy."""
    draws: FloatArray = field(default_factory=lambda: np.empty((0, 0)))
    genealogies: list[Snapshot] = field(default_factory=list)


def _walk(leg: _Leg) -> _Leg:
    done = 0
    for stop in [*leg.stops, len(leg.draws)]:
        if not advance(leg.chain, leg.rng, leg.thin, leg.draws[done:stop]):
            raise InputError(
                "the data say too little for this model: Ne ran beyond the range of numbers. "
                "Give clock_rate, or use fewer cells"
            )
        if len(leg.genealogies) < len(leg.stops):
            leg.genealogies.append(snapshot(leg.chain))
        done = stop
    return leg


def _round(
    legs: list[_Leg], executor: Executor, rows: int, thin: int, stops: list[int]
) -> list[_Leg]:
    now = legs[0].chain.now
    shape = rows, len(DRAWN) + len(now.effects) + len(now.walk)
    work = [_Leg(leg.chain, leg.rng, thin, stops, np.empty(shape)) for leg in legs]
    with closing(futures_in_order(_walk, work, executor, len(work))) as futures:
        return [future.result() for _, future in futures]


def _started(
    data: Data,
    clock: Clock,
    model_to: Callable[[float], Model],
    horizon: float | None,
    generators: list[np.random.Generator],
    executor: Executor,
    deadline: float,
) -> tuple[Model, list[_Leg]]:
    """Without a `horizon`, short runs move it until it lies near the root."""
    starts = [first_genealogy(data, clock, rng) for rng in generators]
    model = model_to(horizon or _tidy(np.median([start.time[-1] for start, _ in starts])))
    legs = []
    for (start, rate), rng in zip(starts, generators, strict=True):
        values = {
            "alpha": model.alpha or rng.uniform(1.2, 1.95),
            "theta": rng.uniform(-1, 2) * (len(model.grid) > 2),
            "rate": rate,
            "omega": rng.uniform(0.1, 1) * model.clock.relaxed,
        }
        level = np.full(len(model.grid) - 1, -math.log(start.time[-1]))
        legs.append(_Leg(assemble(data, model, start, values, level), rng))
    for _ in range(0 if horizon else _PILOT_STAGES):
        legs = _round(legs, executor, _PILOT_SWEEPS, 1, [])
        ages = [leg.draws[_PILOT_SWEEPS // 2 :, DRAWN.index("root_age")] for leg in legs]
        old, model = model, model_to(_tidy(np.median(ages)))
        for leg in legs:
            now = leg.chain.now
            level = np.interp(midpoints(model.grid), midpoints(old.grid), now.walk + now.offset)
            values = {name: now.values[name][0] for name in ("alpha", "theta", "rate", "omega")}
            leg.chain = assemble(data, model, snapshot(leg.chain), values, level)
        if abs(math.log(model.grid[-1] / old.grid[-1])) < 0.05 or time.monotonic() > deadline:
            break
    return model, legs


def _tidy(age: float) -> float:
    return float(f"{age:.3g}")


def _diagnosed(draws: FloatArray, thorough: bool) -> tuple[float, float]:
    """The smallest ESS and largest R-hat. The cells cost most, so they wait for the rest."""
    columns = draws.transpose(2, 0, 1)
    ess, rhat = math.inf, 0.0
    for part in (columns[: DRAWN.index("mergers")], columns[len(DRAWN) :]):
        sizes, ratios = ess_and_rhat(part[np.ptp(part, axis=(1, 2)) > 0])
        ess, rhat = float(np.min(sizes, initial=ess)), float(np.max(ratios, initial=rhat))
        if not (thorough or (ess >= LEAST_ESS and rhat <= MOST_RHAT)):
            break
    return ess, rhat


class _Record:
    """The draws and genealogies so far, in memory that does not grow."""

    def __init__(self, tips: int) -> None:
        self.tree_every = 20 if tips <= 2000 else 40
        self.thin, self.draws = 1, np.empty((0, 0, 0))
        self.genealogies: list[list[Snapshot]] = []

    @property
    def count(self) -> int:
        return self.draws.shape[1]

    def extended(self, legs: list[_Leg]) -> "_Record":
        """A new record, so that an interruption never sees half of a change."""
        record = _Record(0)
        record.tree_every, record.thin = self.tree_every, self.thin
        record.draws = np.array([leg.draws for leg in legs])
        if self.count:
            record.draws = np.concatenate([self.draws, record.draws], axis=1)
        new = zip(*(leg.genealogies for leg in legs), strict=True)
        record.genealogies = [*self.genealogies, *map(list, new)]
        if record.count == MOST_DRAWS:
            record.draws, record.genealogies = record.draws[:, 1::2], record.genealogies[1::2]
            record.thin *= 2
        return record

    def kept(self) -> FloatArray:
        return self.draws[:, int(_BURN_IN * self.count) :]


def sample(
    data: Data,
    clock: Clock,
    model_to: Callable[[float], Model],
    horizon: float | None,
    *,
    chains: int,
    rng: np.random.Generator,
    executor: Executor,
    deadline: float,
) -> Run:
    """`model_to` gives the model for a horizon. `deadline` is a time on the monotonic clock."""
    generators = [np.random.default_rng(seed) for seed in rng.integers(2**63, size=chains)]
    record, stopped_by = _Record(data.tips), None
    sweeps = int(np.clip(_TIP_SWEEPS // data.tips, record.tree_every, 2000))
    # A small tree is cheap, so its tails get more draws than the least ESS would give them.
    due = max(200, sweeps, min(10_000, 4 * 10**7 // data.tips**2))
    with gauge("Sampling genealogies", LEAST_ESS) as show:
        model, legs = _started(data, clock, model_to, horizon, generators, executor, deadline)
        try:
            while True:
                rows = min(max(sweeps // record.thin, 1), MOST_DRAWS - record.count)
                first = record.tree_every - record.count % record.tree_every
                stops = list(range(first, rows + 1, record.tree_every))
                legs = _round(legs, executor, rows, record.thin, stops)
                record = record.extended(legs)
                if (done := record.count * record.thin) >= due:
                    ess, rhat = _diagnosed(record.kept(), thorough=False)
                    if ess >= LEAST_ESS and rhat <= MOST_RHAT:
                        break
                    show(ess, f"smallest ESS {ess:.0f}, largest R-hat {rhat:.3f}")
                    due = int(done * np.clip(0.8 * LEAST_ESS / max(1.0, ess), 1.15, 1.6))
                if time.monotonic() > deadline:
                    stopped_by = "time_limit"
                    break
        except KeyboardInterrupt:
            if not record.count:
                raise
            stopped_by = "interrupt"
    if stopped_by:
        ess, rhat = _diagnosed(record.kept(), thorough=True)
    late = record.genealogies[int(_BURN_IN * len(record.genealogies)) :]
    genealogies = [each for chain in zip(*late, strict=True) for each in chain]
    return Run(model, record.kept(), genealogies, ess, rhat, record.count * record.thin, stopped_by)
