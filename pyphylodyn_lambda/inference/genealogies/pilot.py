"""The chains' first states, and the short runs that move the horizon until it is near the root."""

import math
from collections.abc import Callable

import numpy as np

from ...model.cells import midpoints
from ...model.clock import Clock
from .assembly import assemble, snapshot, values_of
from .legs import Crew, Leg
from .problem import Data, Model
from .start import first_genealogy
from .state import DRAWN

MOST_PILOTS, _SWEEPS = 6, 50


def _tidy(age: float) -> float:
    return float(f"{age:.3g}")


def first_legs(
    data: Data,
    clock: Clock,
    model_to: Callable[[float], Model],
    horizon: float | None,
    seeds: list[int],
) -> tuple[Model, tuple[Leg, ...]]:
    generators = [np.random.default_rng(seed) for seed in seeds]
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
        if clock.errors != 0:
            values["errors"] = clock.errors or rng.uniform(0.1, 1) * clock.expected_errors
            values["excess"] = rng.uniform(0.1, 1)
        level = np.full(len(model.grid) - 1, -math.log(start.time[-1]))
        legs.append(Leg(assemble(data, model, start, values, level), rng))
    return model, tuple(legs)


def piloted(
    data: Data, old: Model, model_to: Callable[[float], Model], legs: tuple[Leg, ...], crew: Crew
) -> tuple[Model, tuple[Leg, ...]]:
    """The model at the root's age in one short run, and the chains on its cells."""
    sweeps = _SWEEPS * (1 if data.sequences is None else 2)  # The topology must settle too.
    stretches = crew.walked(legs, sweeps)
    ages = [each.draws[sweeps // 2 :, DRAWN.index("root_age")] for each in stretches]
    model, moved = model_to(_tidy(np.median(ages))), []
    for leg in (each.leg for each in stretches):
        chain, now = leg.chain, leg.chain.now
        level = np.interp(midpoints(model.grid), midpoints(old.grid), now.walk + now.offset)
        moved.append(Leg(assemble(data, model, snapshot(chain), values_of(chain), level), leg.rng))
    return model, tuple(moved)
