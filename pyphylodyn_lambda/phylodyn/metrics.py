"""The paper's measures of how well a fit recovers a known trajectory."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._foreign import adapted
from .._types import Curve, FloatArray
from ..errors import InputError
from ..model.cells import midpoints
from .record import Record
from .simulators import with_arguments

_BAND = ("grid", "effpop025", "effpop", "effpop975")


@dataclass(frozen=True, eq=False)
class Band:
    """The estimate of Ne in any kind of result."""

    grid: FloatArray
    lower: FloatArray
    median: FloatArray
    upper: FloatArray
    fields: Mapping[str, Any]


def band_of(result: Any) -> Band:
    result = adapted(result)
    fields = result if isinstance(result, Mapping) else getattr(result, "__dict__", {})
    fields = fields.get("BNPR", fields)
    if not all(name in fields for name in _BAND):
        raise InputError(f"expected a fit, with the fields {', '.join(_BAND)}")
    grid, lower, median, upper = (np.array(fields[name], float, ndmin=1) for name in _BAND)
    if not len(grid) - 1 == len(lower) == len(median) == len(upper):
        raise InputError(
            "a fit must have one effpop, effpop025 and effpop975 for each cell of grid"
        )
    return Band(grid, lower, median, upper, fields)


def _metric(
    name: str, meaning: str, term: Callable[[Band, FloatArray], Any]
) -> Callable[..., Record]:
    def metric(
        INLA_out: Any,
        traj: Curve,
        hilim: float = math.inf,
        lolim: float = 0,
        yhilim: float = math.inf,
        ylolim: float = 0,
        *args: Any,
        **keywords: Any,
    ) -> Record:
        limits = {"hilim": hilim, "lolim": lolim, "yhilim": yhilim, "ylolim": ylolim}
        last, first, most, least = (_checks.number(*item, infinite=True) for item in limits.items())
        band = band_of(INLA_out)
        times = midpoints(band.grid)
        truth = _checks.evaluate("traj", with_arguments(traj, args, keywords), times)
        in_time = (times >= first) & (times <= last)
        inside = in_time & ~(truth < least) & ~(truth > most)
        if not inside.any():
            raise InputError("no cell's midpoint is within hilim, lolim, yhilim and ylolim")
        if not (np.isfinite(truth) & (truth > 0))[inside].all():
            raise InputError("traj must be finite and above 0 at the midpoints within the limits")
        with np.errstate(all="ignore"):
            total = term(band, truth)[inside].sum().item()
        return Record(tot=total, avg=total / int(inside.sum()))

    metric.__name__ = metric.__qualname__ = name
    metric.__doc__ = (
        f"{meaning}\n\n`INLA_out` is a fit of any kind. Returns the sum `tot` and the mean `avg` "
        "over the cell midpoints whose time is from `lolim` to `hilim`, and whose true Ne, "
        "`traj(t, ...)`, is from `ylolim` to `yhilim`."
    )
    return metric


envelope_new = _metric(
    "envelope_new",
    "Coverage: whether the 95% band holds the truth.",
    lambda band, truth: (band.lower < truth) & (truth < band.upper),
)
bias_new = _metric(
    "bias_new", "Bias: (median - truth) / truth.", lambda band, truth: band.median / truth - 1
)
dev_new = _metric(
    "dev_new",
    "Deviance: abs(median - truth) / truth.",
    lambda band, truth: np.abs(band.median / truth - 1),
)
mse = _metric(
    "mse",
    "The paper's MSE: (median - truth)² / truth.",
    lambda band, truth: (band.median - truth) ** 2 / truth,
)
