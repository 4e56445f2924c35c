"""Sends each chain to a worker for its next stretch of work.

A worker walks a copy, so a stretch that is lost or cut short leaves the chain where it stood.
"""

import copy
import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from ..._progress import roughly, say
from ..._types import FloatArray
from ...errors import InputError
from ...parallel import WorkersLost, answers
from .assembly import copied, snapshot
from .first_run import prepare
from .histories import with_room
from .problem import Snapshot
from .shelf import shelf_for
from .state import DRAWN, Chain
from .sweep import advance

TIP_SWEEPS = 50_000
"""In a round: a few tenths of a second."""
_GRACE, _SLICE, _LONG_WAIT = 3.0, 0.05, 30.0  # Seconds.


@dataclass(frozen=True, eq=False)
class Leg:
    chain: Chain
    rng: np.random.Generator


@dataclass(frozen=True, eq=False)
class Stretch:
    """What a leg gave, and where it then stood."""

    leg: Leg
    draws: FloatArray
    genealogies: list[Snapshot]


@dataclass(frozen=True, eq=False)
class Task:
    leg: Leg
    rows: int
    thin: int
    stops: Sequence[int]
    """The numbers of draws at which to keep the genealogy."""
    seconds: float = math.inf
    called_off: list[bool] = field(default_factory=list)
    """Reaches only threads, whose work would otherwise hold up the end of the process."""


class Overdue(WorkersLost):
    """The time limit passed during a round. Its text is empty unless the workers fell silent."""


def walk(task: Task) -> Stretch | None:
    """None if it was called off, or ran out of time."""
    end, rng = time.monotonic() + task.seconds, copy.deepcopy(task.leg.rng)
    prepare(chain := copied(task.leg.chain))
    draws = np.empty((task.rows, len(DRAWN) + len(chain.now.effects) + len(chain.now.walk)))
    genealogies, done, most = list[Snapshot](), 0, 1
    # With sequences the loop pauses instead, to read the changes and make room for more.
    pauses, shelved = (task.stops, ()) if len(chain.genomes.changes) else ((), task.stops)
    shelf = shelf_for(chain.settings["tips"][0], task.rows, shelved)
    for stop in [*pauses, task.rows]:
        chain = with_room(chain)
        while done < stop:  # Compiled code hears nothing, so it runs for moments at a time.
            if task.called_off or (start := time.monotonic()) > end:
                return None
            rows = slice(done, done := min(done + most, stop))
            part = shelf._replace(places=shelf.places[rows])
            if not advance(chain, rng, task.thin, draws[rows], part):
                raise InputError(
                    "the data say too little for this model: Ne ran beyond the range of numbers. "
                    "Give clock_rate, or use fewer cells"
                )
            most = min(4 * most, task.rows) if time.monotonic() - start < _SLICE else most
        if len(genealogies) < len(pauses):
            genealogies.append(snapshot(chain))
    return Stretch(Leg(chain, rng), draws, [*genealogies, *map(snapshot, shelf.chains(chain))])


@dataclass
class Crew:
    executor: Executor
    deadline: float
    """On the monotonic clock. A round may end a few seconds after it."""
    _last_round: float = 0.0

    def walked(
        self, legs: Sequence[Leg], rows: int, thin: int = 1, stops: Sequence[int] = ()
    ) -> list[Stretch]:
        start, called_off, told = time.monotonic(), list[bool](), False
        end = max(start, self.deadline) + _GRACE

        def waiting(seconds: float) -> None:
            nonlocal told
            silent = 0 < 10 * self._last_round < seconds or seconds > 4 * _LONG_WAIT
            # Workers that have been silent for that long get no more grace.
            if time.monotonic() > end - _GRACE * (silent and seconds > _GRACE):
                raise Overdue(f"no worker had answered for {roughly(seconds)}" * silent)
            if silent and seconds > _LONG_WAIT and not told:
                told = True
                say("No worker answers. The run waits until its time limit, or Ctrl-C.")

        tasks = [Task(leg, rows, thin, stops, end - start, called_off) for leg in legs]
        try:
            with closing(answers(walk, tasks, self.executor, waiting)) as found:
                stretches = [each for each in found if each is not None]
        finally:
            called_off.append(True)
        if len(stretches) < len(legs):
            raise Overdue("")
        self._last_round = time.monotonic() - start
        return stretches
