"""The probability of Kingman's coalescent, with its Monte Carlo error.

The Bayes factor is α's posterior density at 2 over its prior's, and only binary genealogies add to
that density. Where they are rare, chains climb a ladder of posteriors that are tilted ever more
against multiple mergers. Neighbours give the ratio of their normalising constants by bridge
sampling, and the last rung gives the density. The tilt leaves binary genealogies as they are.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from ..._types import FloatArray
from ..diagnostics import error_of_mean
from .assembly import copied
from .legs import TIP_SWEEPS, Crew, Leg
from .run import Kingman
from .state import DRAWN

_COLUMNS = [DRAWN.index("mergers"), DRAWN.index("density_at_two")]
_ESS_A_RUNG, _FEWEST_ROWS, _BURN_IN = 50, 50, 0.25
_COMMON = 0.1  # Of binary genealogies, at which a further rung gains nothing.
# Given a binary genealogy, the density at 2 is near tips/2. This times tips bounds it.
_STEEPEST = 4


def _log_ratio(above: FloatArray, below: FloatArray) -> tuple[float, float]:
    """Of two means over the same draws, which are given as logarithms.

    With its variance, which is taken as 1 where the draws cannot show it.
    """
    if above.max() == -math.inf:
        return -math.inf, 1.0
    logs = [float(logsumexp(each)) for each in (above, below)]
    shares = above.size * (np.exp(above - logs[0]) - np.exp(below - logs[1]))
    return logs[0] - logs[1], float(np.nan_to_num(error_of_mean(shares) ** 2, nan=1.0))


@dataclass(frozen=True, eq=False)
class Rung:
    legs: tuple[Leg, ...]
    tilt: float
    draws: FloatArray
    """Chains × draws × (mergers, the density at 2)."""
    owed: int = 0
    """Rows still to be drawn."""
    dropped: int = 0
    """Of those, the first so many are not kept."""

    def reach(self) -> float:
        """The longest step in the tilt for which reweighting keeps half of the draws' worth."""
        mergers = self.draws[:, :, 0].ravel()
        # A step that is long for few draws would leap over genealogies that they have not seen.
        for step in 0.7 ** np.arange(40):
            weights = np.exp(step * (mergers - mergers.max()))
            if weights.mean() ** 2 > 0.5 * (weights**2).mean():
                break
        return float(step)


def _tilted(leg: Leg, tilt: float) -> Leg:
    """Only the number of mergers matters now, so its moves get more of the time."""
    chain = copied(leg.chain)
    chain.settings["tilt"], chain.plan["quick"], chain.plan["rests"] = tilt, 3, 2
    return Leg(chain, np.random.Generator(leg.rng.bit_generator.jumped()))  # type: ignore[attr-defined]


@dataclass(frozen=True, eq=False)
class Ladder:
    rungs: tuple[Rung, ...]
    thin: int
    rows: int
    """Of a new rung."""

    @classmethod
    def on(cls, legs: tuple[Leg, ...], draws: FloatArray, thin: int) -> "Ladder":
        """`legs` made the posterior `draws`, with `thin` sweeps between them."""
        mergers = draws[:, :, _COLUMNS[0]]
        rows = _ESS_A_RUNG * error_of_mean(mergers) ** 2 / (mergers.var() or 1) * draws.shape[1]
        rows = int(np.clip(np.nan_to_num(rows), _FEWEST_ROWS, 2000))
        return cls((Rung(legs, 0.0, draws[:, :, _COLUMNS]),), thin, rows)

    @property
    def _tips(self) -> int:
        return int(self.rungs[0].legs[0].chain.settings["tips"][0])

    @property
    def _rungs(self) -> list[Rung]:
        """Those that are long enough to count."""
        return [self.rungs[0], *(r for r in self.rungs[1:] if r.draws.shape[1] >= self.rows)]

    def _factors(self, further: float | None = None) -> list[tuple[float, float]]:
        """Each rung's in the product that is the density: its log and its relative variance.

        With a `further` step in the tilt, the product is that tilt's constant instead.
        """
        rungs = self._rungs
        shorts = [rung.draws[:, :, 0] - self._tips + 1 for rung in rungs]
        above, below = [], [np.zeros_like(shorts[0])]
        for at, step in enumerate(np.diff([rung.tilt for rung in rungs])):
            # Bennett's (1976) bridge, whose weights are bounded, with a first guess at the ratio.
            # It leans on the rung that has more draws.
            own, next_ = step * shorts[at], step * shorts[at + 1]
            guess = (own.mean() + next_.mean()) / 2 + math.log(own.size / next_.size)
            above.append(own - np.logaddexp(own, guess))
            below.append(-np.logaddexp(next_, guess))
        with np.errstate(divide="ignore"):
            density = np.log(rungs[-1].draws[:, :, 1])
        above.append(density if further is None else further * shorts[-1])
        return list(map(_log_ratio, above, below))

    def estimate(self) -> Kingman:
        factors = self._factors()
        log_density, variance = np.sum(factors, axis=0).tolist()
        odds = 2 * math.exp(log_density)
        if odds and factors[-1][1] < 0.25:
            error = math.sqrt(variance) * odds / (1 + odds) ** 2
            return Kingman(odds / (1 + odds), error, odds / 2)
        # Too few binary genealogies were seen to count them, but at most all of a steeper tilt are.
        share, variance = np.sum(self._factors(self._rungs[-1].reach()), axis=0).tolist()
        bound = 2 * _STEEPEST * self._tips * math.exp(min(share + 2 * math.sqrt(variance), 0))
        return Kingman(bound / (1 + bound) / 2, bound / (1 + bound) / 2, odds / 2)

    def _planned(self) -> list[Rung]:
        """With work for one: a further rung, or more draws where they gain most."""
        rungs, last = list(self.rungs), self.rungs[-1]
        if any(rung.owed for rung in rungs):
            return rungs
        if np.mean(last.draws[:, :, 0] == self._tips - 1) < _COMMON:
            stride = 2 if last.tilt else 3  # The posterior's many draws see farther.
            tilt, dropped = last.tilt + stride * last.reach(), int(_BURN_IN * self.rows)
            legs = tuple(_tilted(leg, tilt) for leg in last.legs)
            return [*rungs, Rung(legs, tilt, last.draws[:, :0], dropped + self.rows, dropped)]
        shares = zip(self._factors(), rungs, strict=True)
        at = int(np.argmax([variance / rung.draws.shape[1] for (_, variance), rung in shares]))
        rungs[at] = replace(rungs[at], owed=max(self.rows // 2, rungs[at].draws.shape[1] // 4))
        return rungs

    def after_a_round(self, crew: Crew) -> "Ladder":
        rungs = self._planned()
        at, rung = next((at, rung) for at, rung in enumerate(rungs) if rung.owed)
        rows = min(max(TIP_SWEEPS // self._tips // self.thin, 1), rung.owed)
        stretches = crew.walked(rung.legs, rows, self.thin)
        new = np.array([each.draws[rung.dropped :, _COLUMNS] for each in stretches])
        legs, draws = tuple(each.leg for each in stretches), np.concatenate([rung.draws, new], 1)
        rungs[at] = Rung(legs, rung.tilt, draws, rung.owed - rows, max(rung.dropped - rows, 0))
        return replace(self, rungs=tuple(rungs))
