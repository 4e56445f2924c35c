"""Fits the mix of moves to the draws so far, at ever longer intervals."""

from collections.abc import Sequence

import numpy as np

from ..._types import FloatArray, IntArray
from ..diagnostics import bulk_ess
from .habits import depths_of, slow_directions, usual_exposure, usual_lineages
from .legs import Leg
from .record import Record
from .state import BENDS, DRAWN, EFFECTS, ROUGHEN

_QUICK, _SLOW = 5, 17  # Sweeps for an effective draw.
_BEHIND = 1.3  # A smaller ratio of two such waits may be chance.
_FEWEST_DISPUTES, _MOST_DISPUTES = 25, 200
_SCALE = "clock_rate", "root_age", "log_precision"


def rebalance(legs: Sequence[Leg], record: Record, grid: FloatArray) -> None:
    draws, first = record.kept(), legs[0].chain
    columns = {name: draws[:, :, DRAWN.index(name)] for name in (*_SCALE, "alpha")}
    varied = {name: each for name, each in columns.items() if np.ptp(each)}
    if not (scales := [name for name in _SCALE if name in varied]):
        return
    waits = columns["alpha"].size * record.thin / bulk_ess(np.array([*varied.values()]))
    wait = dict.fromkeys(columns, 0.0) | dict(zip(varied, np.nan_to_num(waits), strict=True))
    sweeps = max(wait[name] for name in scales)
    # With sequences the sites' moves cost most, so a second round of these adds little.
    shapes = int(sweeps > _QUICK) + int(sweeps > _SLOW and len(first.genomes.sites) > 0)
    tips, fields = first.settings["tips"][0], draws[:, :, -len(first.usual) :]
    latest = [each for row in record.genealogies[-10:] for each in row]
    ages, lineages = np.concatenate([x.time[tips:] for x in latest]), usual_lineages(latest, grid)
    bends = slow_directions(np.log(varied[scales[0]]), fields, max(_QUICK // record.thin, 1))
    # With few mutations the shuffle does the far regrafts' work, but for feeding large mergers.
    regrafts = np.clip(2 * (2 - columns["alpha"].mean()), 0.25, 1)
    for chain in (leg.chain for leg in legs):
        if chain.plan["mirrors"][0] and not len(chain.genomes.sites):
            chain.plan["regrafts"] = regrafts
            # α and τ get a further turn only where the run waits for them.
            chain.plan["quick"] = 1 + (wait["alpha"] > _BEHIND * sweeps)
            is_rough = _BEHIND * wait["log_precision"] > max(wait.values())
            chain.tries[ROUGHEN] = min(chain.tries[ROUGHEN], 1) * (1 + is_rough)
        chain.plan["shapes"], chain.tries[BENDS:EFFECTS] = shapes, 1
        chain.bends[:], chain.depths[:] = bends, depths_of(ages)
        chain.guide["lineages"] = lineages
        chain.usual[:] = usual_exposure(ages, grid, fields.mean(axis=(0, 1)) - chain.now.offset)


def attend_to(legs: Sequence[Leg], disputed: IntArray) -> None:
    """Turn the extra moves to these tips, and make twice as many."""
    for chain in (leg.chain for leg in legs if len(disputed)):
        chain.disputed[: len(disputed)], chain.disputed[-1] = disputed, len(disputed)
        tries = 2 * chain.plan["disputes"]
        chain.plan["disputes"] = np.clip(tries, _FEWEST_DISPUTES, _MOST_DISPUTES)
