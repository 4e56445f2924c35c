"""Runs several chains, in rounds, until they agree and are long enough.

A round's length depends only on the data, and each chain has its own random numbers, so the result
depends neither on the workers nor on where a run was stopped and resumed.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..._progress import gauge, roughly
from ..._signals import despite_one_interrupt
from ..._types import FloatArray
from ...model.clock import Clock
from ...parallel import WorkersLost
from ..diagnostics import LEAST_ESS, MOST_RHAT, ess_and_rhat
from .balance import attend_to, rebalance
from .first_run import prepare
from .kingman import Ladder
from .legs import TIP_SWEEPS, Crew, Overdue, Task, walk
from .pilot import MOST_PILOTS, first_legs, piloted
from .problem import Data, Model
from .record import Record
from .run import Run
from .stand import Keeper, Stand
from .state import DRAWN, WATCHED

FEWEST_SWEEPS = 8000
"""Of a tree of up to 45 tips."""
_FOR_LADDER = 0.2  # The share of the time that a slow run leaves for the probability of Kingman.


def _diagnosed(draws: FloatArray, thorough: bool) -> tuple[float, float]:
    """The smallest ESS and largest R-hat. The cells cost most, so they come last, in shares."""
    columns = draws.transpose(2, 0, 1)
    ess, rhat = math.inf, 0.0
    for part in (columns[: len(WATCHED)], *(columns[len(DRAWN) + at :: 4] for at in range(4))):
        sizes, ratios = ess_and_rhat(part[np.ptp(part, axis=(1, 2)) > 0])
        ess, rhat = float(np.min(sizes, initial=ess)), float(np.max(ratios, initial=rhat))
        if not (thorough or (ess >= LEAST_ESS and rhat <= MOST_RHAT)):
            break
    return ess, rhat


def _shortfall(stand: Stand) -> float:
    """About how many times its present sweeps the run needs."""
    return max(LEAST_ESS / max(1.0, stand.ess), (stand.rhat - 1) / (MOST_RHAT - 1))


@dataclass
class _Driver:
    data: Data
    model_to: Callable[[float], Model]
    crew: Crew
    stand: Stand

    def sampled(self, stand: Stand) -> Stand:
        sweeps = int(np.clip(TIP_SWEEPS // self.data.tips, stand.record.tree_every, 2000))
        stretches = self.crew.walked(stand.legs, *stand.record.next_round(sweeps))
        legs, record = tuple(each.leg for each in stretches), stand.record.extended(stretches)
        stand = replace(stand, legs=legs, record=record, pilots=0)
        if record.sweeps >= max(2 * stand.balanced, 100):
            rebalance(legs, record, stand.model.grid)
            stand = replace(stand, balanced=record.sweeps)
        if record.sweeps < stand.due:
            return stand
        if not stand.ess < LEAST_ESS / 3:  # Earlier, a shorter burn-in could not end the run.
            stand = replace(stand, record=(record := record.burnt_in()))
        ess, rhat = _diagnosed(record.kept(), thorough=False)
        converged = ess >= LEAST_ESS and rhat <= MOST_RHAT
        if (clades := record.agreement(self.data)) and not clades.holds:
            converged = False
            attend_to(legs, clades.disputed)
        due = int(record.sweeps * np.clip(0.8 * LEAST_ESS / max(1.0, ess), 1.15, 2))
        return replace(
            stand, due=due, judged=record.sweeps, ess=ess, rhat=rhat, converged=converged
        )

    def climbed(self, stand: Stand) -> Stand:
        if stand.ladder is None:
            ladder = Ladder.on(stand.legs, stand.record.kept(), stand.record.thin)
            return replace(stand, ladder=ladder)
        return replace(stand, ladder=stand.ladder.after_a_round(self.crew))

    def after_a_round(self, stand: Stand) -> Stand:
        if not stand.pilots:
            return self.climbed(stand) if stand.converged else self.sampled(stand)
        model, legs = piloted(self.data, stand.model, self.model_to, stand.legs, self.crew)
        is_near = abs(math.log(model.grid[-1] / stand.model.grid[-1])) < 0.1
        return replace(stand, model=model, legs=legs, pilots=0 if is_near else stand.pilots - 1)

    def run(self, keeper: Keeper | None) -> None:
        """Until it is finished, or has had its share of the time; but for at least one round."""
        start, first, deadline = time.monotonic(), self.stand.record.sweeps, self.crew.deadline
        spare = _FOR_LADDER * (self.stand.model.alpha is None)
        last_round = (1 - spare) * deadline + spare * start
        with gauge("Sampling genealogies") as show:
            while not self.stand.is_finished:
                self.stand = stand = self.after_a_round(self.stand)
                if keeper:
                    keeper.offer(stand)
                if (now := time.monotonic()) > (deadline if stand.converged else last_round):
                    return
                if stand.converged:
                    show(1, "weighing Kingman's coalescent")
                elif (done := stand.record.sweeps) > first and stand.ess > 0:
                    needed = max(stand.judged * _shortfall(stand), stand.due)
                    left = min((needed - done) * (now - start) / (done - first), deadline - now)
                    figures = f"ESS {stand.ess:.0f}, R-hat {stand.rhat:.3f}"
                    show(done / needed, f"about {roughly(left)} left, {figures}")

    def make_do(self) -> None:
        """What a result needs of a run that is out of time. A resumed run never sees this."""
        if not self.stand.record.count:
            self.stand = self.sampled(self.stand)
        stand = replace(self.stand, converged=True)
        while not stand.is_finished and time.monotonic() < self.crew.deadline:
            stand = self.climbed(stand)
            self.stand = replace(stand, converged=self.stand.converged)

    def scrape(self) -> None:
        """A second's draws from this process, for a run whose workers gave none."""
        legs, record, end = self.stand.legs, Record(1), time.monotonic() + 1
        while not record.count or (time.monotonic() < end and record.count < 100):
            stretches = [each for leg in legs if (each := walk(Task(leg, 1, 1, [1])))]
            legs, record = tuple(each.leg for each in stretches), record.extended(stretches)
        self.stand = replace(self.stand, legs=legs, record=record)

    def summed_up(self, stopped_by: str | None, cause: str) -> Run:
        stand, record, kingman = self.stand, self.stand.record, None
        ess, rhat, draws = stand.ess, stand.rhat, record.kept()
        if not stand.converged:
            ess, rhat = _diagnosed(draws, thorough=True)
        if stand.model.alpha is None:
            kingman = (stand.ladder or Ladder.on(stand.legs, draws, record.thin)).estimate()
        stopped_by = stopped_by or (None if stand.is_finished else "time_limit")
        genealogies = [each for chain in record.by_chain() for each in chain]
        rest = record.sweeps, stopped_by, cause, kingman, record.agreement(self.data)
        return Run(stand.model, draws, genealogies, ess, rhat, *rest)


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
    keeper: Keeper | None = None,
) -> Run:
    """`model_to` gives the model for a horizon. `deadline` is a time on the monotonic clock."""
    seeds = rng.integers(2**63, size=chains).tolist()
    if not (stand := keeper and keeper.resumed(data, model_to)):
        record = Record(10 if data.tips <= 500 else 20 if data.tips <= 2000 else 40)
        # A small tree is cheap, so its tails get more draws than the least ESS would give them.
        due = max(200, min(FEWEST_SWEEPS, 2000 * FEWEST_SWEEPS // data.tips**2))
        model, legs = first_legs(data, clock, model_to, horizon, seeds)
        stand = Stand(model, legs, record, 0 if horizon else MOST_PILOTS, due)
    crew = Crew(executor, deadline + prepare(stand.legs[0].chain))  # Compiling is not counted.
    driver, stopped_by, cause = _Driver(data, model_to, crew, stand), None, ""
    try:
        try:
            driver.run(keeper)
        finally:
            if keeper:
                despite_one_interrupt(lambda: keeper.offer(driver.stand, surely=True))
        if not driver.stand.is_finished:
            driver.make_do()
    except KeyboardInterrupt:
        if not driver.stand.record.count:
            raise
        stopped_by = "interrupt"
    except WorkersLost as error:
        stopped_by, cause = "time_limit" if isinstance(error, Overdue) else "workers", str(error)
        if not driver.stand.record.count:
            driver.scrape()
    return despite_one_interrupt(lambda: driver.summed_up(stopped_by, cause))
