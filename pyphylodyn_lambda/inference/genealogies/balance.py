"""Spends a sweep's time on whatever mixes worst. This is done each time that a run doubles."""

from collections.abc import Sequence

import numpy as np

from ..._types import FloatArray
from ..diagnostics import ess_and_rhat
from .assembly import depths_of
from .legs import Leg
from .state import DRAWN

_SLOW_SCALE, _SLOW_MERGERS = (11, 17), 22  # Sweeps for an effective draw.


def _sweeps_a_draw(draws: FloatArray, thin: int, *names: str) -> float:
    part = draws.transpose(2, 0, 1)[[DRAWN.index(name) for name in names]]
    sizes = ess_and_rhat(part[np.ptp(part, axis=(1, 2)) > 0])[0]
    return float(np.nan_to_num(part[0].size * thin / np.min(sizes, initial=np.inf)))


def rebalance(legs: Sequence[Leg], draws: FloatArray, thin: int) -> None:
    scale = _sweeps_a_draw(draws, thin, "log_precision", "clock_rate", "root_age")
    mergers = _sweeps_a_draw(draws, thin, "alpha", "mergers")
    shapes = min(int(np.searchsorted(_SLOW_SCALE, scale)), 1 if mergers > 1.2 * scale else 2)
    # A large merger gains or loses one lineage at a time, and only regrafts hasten that.
    is_large = mergers > max(_SLOW_MERGERS, 1.2 * scale)
    for chain in (leg.chain for leg in legs):
        chain.plan["shapes"] = shapes
        if not len(chain.genomes.sites):  # With sequences, the sites' moves cost most anyway.
            chain.plan["regrafts"], chain.plan["quick"] = (4, 0) if is_large else (2, 1)
        chain.depths[:] = depths_of(chain.now.time[chain.now.order[: chain.now.order[-1]]])
