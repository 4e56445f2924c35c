"""What every reader gives."""

from dataclasses import dataclass

from ..._types import FloatArray
from ..tree import Tree


@dataclass(frozen=True)
class Draft:
    """What a reader found, before it is checked."""

    tree: Tree
    tip_dates: FloatArray
    unrooted: bool = False
    name: str | None = None
    by_dates: bool = False
    """The lengths were computed from the dates."""
