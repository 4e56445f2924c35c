"""Errors that several steps raise."""

from .. import _checks
from ..errors import TreeError


def check_size(tips: int) -> None:
    if tips > _checks.MAX_TIPS:
        raise TreeError(f"the tree is over the limit of {_checks.MAX_TIPS:,} tips; subsample it")


def not_dated(cause: str) -> TreeError:
    return TreeError(
        f"{cause}. A dated tree is needed, with branch lengths in units of time: "
        "TreeTime, LSD2, BEAST and augur refine --timetree make one"
    )
