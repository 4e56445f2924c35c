"""Calendar dates of tips, and the signs that a tree's lengths are not time."""

import calendar
import datetime
import math
import re
from typing import Any

import numpy as np

from .. import _checks
from .._types import FloatArray
from ..errors import InputError
from .tree import Tree

_IN_COMMENT = re.compile(r"""[&,:]\s*(?:num_?)?date\s*=\s*"?([-+.\deE]+)"?\s*[,:\]]""")
# Only forms that are unlikely to be a serial number: 2009-04-01 and 2009.25.
_IN_LABEL = re.compile(r"[_|/@ ]((?:1[89]|20)\d\d(?:-\d\d-\d\d|\.\d+))$")
_AUGUR_NODE = re.compile(r"NODE_\d{7}")
_AUGUR_ROOT_BRANCH = 0.001
_DAY = 1 / 365


def _days_in(year: int) -> int:
    return 365 + calendar.isleap(year)


def _parsed(text: str) -> float:
    try:
        if "-" not in text[1:]:
            return year if abs(year := float(text)) < 1e100 else math.nan
        day = datetime.date.fromisoformat(text)
    except ValueError:
        return math.nan
    # Noon of the day, as TreeTime and augur count it.
    return day.year + (day.timetuple().tm_yday - 0.5) / _days_in(day.year)


def decimal_year(name: str, value: Any) -> float:
    """A user's date, from a number, ISO text or a `datetime.date`."""
    if isinstance(value, datetime.date):
        value = value.isoformat()[:10]
    year = _parsed(value.strip()) if isinstance(value, str) else _checks.number(name, value)
    if not year < 10_000:
        raise InputError(
            f"{name} must be a decimal year such as 2021.16 or a date such as 2021-02-27, "
            f"not {value!r}"
        )
    return year


def comment_date(text: str) -> float:
    found = _IN_COMMENT.search(text.replace("\n", "")) if "=" in text else None
    return _parsed(found[1]) if found else math.nan


def _label_dates(tree: Tree) -> FloatArray:
    dates = np.full(tree.tips, math.nan)
    undated = 0
    for tip, label in enumerate(tree.tip_labels):
        if found := _IN_LABEL.search(label or ""):
            dates[tip] = _parsed(found[1])
        elif (undated := undated + 1) > tree.tips // 10:
            return np.full(tree.tips, math.nan)
    return dates


def review(
    tree: Tree, dates: FloatArray, by_dates: bool, unrooted: bool
) -> tuple[float | None, list[str]]:
    """The latest tip's date, where the tree bears it out, and signs that lengths are not time."""
    depth = tree._outline.depth[: tree.tips]
    if by_dates:
        return float(dates.max()), []
    signs = ["The tree is marked unrooted, [&U]"] if unrooted else []
    from_labels = bool(np.isnan(dates).all())
    if from_labels:
        dates = _label_dates(tree)
    known = ~np.isnan(dates)
    last_date = None
    if known.any():
        dates = dates[known]
        implied = dates + (depth.max() - depth[known])
        centre = float(np.median(implied))
        # Dating tools round dates to hundredths of a year, and re-estimate a few of them.
        rounding = 0.011 if np.allclose(dates, dates.round(2), rtol=0, atol=1e-9) else 1.5 * _DAY
        slack = max(rounding, 0.05 * float(np.ptp(dates)))
        if np.quantile(np.abs(implied - centre), 0.9) > slack:
            signs.append("The tips' dates contradict their depths in years, so they are not used")
        elif not from_labels or np.ptp(dates) > 2 * rounding:
            # Labels that all hold one date cannot show that the lengths are years.
            last_date = float(dates.max()) if abs(dates.max() - centre) <= rounding else centre
    if last_date is None and _looks_like_augur(tree, float(depth.max())):
        signs.append(
            "This looks like augur's or TreeTime's divergence tree, given without its node data "
            "(node_data, --node-data)"
        )
    return last_date, [
        f"{sign}. If the branch lengths are not time, the estimates mean nothing." for sign in signs
    ]


def _looks_like_augur(tree: Tree, height: float) -> bool:
    if not any(_AUGUR_NODE.match(label or "") for label in (tree.node_labels or ())[:20]):
        return False
    mutations = tree.branches()
    return tree.root_length == _AUGUR_ROOT_BRANCH or height < 0.5 or not (mutations % 1).any()
