"""Chooses tips by their attributes and labels, and joins them to their table."""

import difflib
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._foreign import adapted, by_name
from .._types import BoolArray, FloatArray
from ..errors import InputError
from ..notices import Notice, listed
from .formats.table import cell_text
from .metadata import Metadata, read_metadata


@dataclass(frozen=True)
class Chosen:
    keep: BoolArray
    dates: FloatArray | None
    """The table's earliest and latest date of every tip; NaN for those not kept."""
    warnings: tuple[str, ...]


def texts(name: str, value: Any) -> list[str]:
    """One value or several, as text."""
    value = adapted(value)
    if isinstance(value, Mapping):
        raise InputError(f"{name} must be a value or a list of values, not a mapping")
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return [cell_text(each) for each in (value if several else [] if value is None else [value])]


def _unknown(kind: str, given: str, known: Collection[str]) -> InputError:
    folded = {name.casefold(): name for name in known if name}
    near = [name for key, name in folded.items() if given and given.casefold() in key][:3]
    near += [folded[key] for key in difflib.get_close_matches(given.casefold(), folded, 3, 0.5)]
    offer = f"the nearest are {listed(list(dict.fromkeys(near)))}" if near else None
    offer = offer or (
        f"there are {listed(sorted(folded.values()), 8)}" if folded else "there are none"
    )
    return InputError(f"there is no {kind} {given!r}; {offer}")


def _comparable(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    whole, point, decimals = text.partition(".")
    # 2020.0 is 2020, but the lineages 4.1 and 4.10 differ.
    return whole if point and whole.isdecimal() and not decimals.strip("0") else text


def matching(kind: str, wanted: Sequence[str], values: Sequence[str | None]) -> BoolArray:
    """Where `values` are among `wanted`, each of which must occur."""
    keys = {value: _comparable(value) for value in set(values) if value is not None}
    known, found = set(keys.values()), set()
    for value in wanted:
        # On a command line, commas may join several values.
        parts = [value] if _comparable(value) in known else [p.strip() for p in value.split(",")]
        for part in parts:
            if _comparable(part) not in known:
                raise _unknown(kind, part, keys)
            found.add(_comparable(part))
    return np.array([value is not None and keys[value] in found for value in values])


def _other_spellings(name: str, values: Sequence[str | None], kept: BoolArray) -> list[Notice]:
    """Values left out that differ from a chosen one only in case, width or a full stop."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold().strip(" .")

    chosen = {values[at] for at in np.flatnonzero(kept).tolist()}
    keys = {folded(value) for value in chosen if value}
    if not (near := sorted(v for v in set(values) - chosen if v and folded(v) in keys)):
        return []
    text = f"where leaves out tips whose {name} is spelt {listed(near)}. Mend that, or list it."
    return [Notice("unmatched-tips", text)]


@dataclass(frozen=True)
class Choice:
    """The arguments `metadata`, `where` and `drop`."""

    metadata: Any = None
    where: Mapping[str, list[str]] = field(default_factory=dict)
    drop: Sequence[str] = ()
    _read: dict[frozenset[str], Metadata] = field(default_factory=dict)

    @classmethod
    def checked(cls, metadata: Any, where: Any, drop: Any) -> "Choice":
        where = {} if where is None else by_name(where)
        if not isinstance(where, Mapping):
            raise InputError('where must map attributes to values, as {"region": "Europe"} does')
        wanted = {str(key): texts(f"where[{key!r}]", value) for key, value in where.items()}
        if empty := [key for key, values in wanted.items() if not values]:
            raise InputError(f"where gives no value for {empty[0]!r}")
        return cls(metadata, wanted, texts("drop", drop))

    def __bool__(self) -> bool:
        return self.metadata is not None or bool(self.where or self.drop)

    def _table(self, labels: Sequence[str]) -> Metadata | None:
        if self.metadata is None:
            return None
        # The trees of a sample share their tips, so the table is read once.
        if (key := frozenset(labels)) not in self._read:
            self._read.clear()
            words = [*self.where, *(value for values in self.where.values() for value in values)]
            self._read[key] = read_metadata(self.metadata, labels, words)
        return self._read[key]

    def apply(
        self, labels: Sequence[str], attributes: Callable[[], Sequence[Mapping[str, Any]]]
    ) -> Chosen:
        table, keep = self._table(labels), np.ones(len(labels), dtype=bool)
        if self.drop:
            keep &= ~matching("tip named", self.drop, labels)
        columns = table.table.columns if table else []
        own = attributes()[: len(labels)] if set(self.where) - set(columns) else []
        unmatched, spellings = [], []
        for name, wanted in self.where.items():
            if table is not None and name in columns:
                values = table.values(name, labels)
                unmatched = [
                    labels[at] for at in np.flatnonzero(keep).tolist() if values[at] is None
                ]
            elif any(name in tip for tip in own):
                values = [cell_text(tip[name]) if name in tip else None for tip in own]
            else:
                raise _unknown("attribute", name, {*columns, *(key for tip in own for key in tip)})
            keep &= (matched := matching(f"tip whose {name} is", wanted, values))
            spellings += _other_spellings(name, values, matched)
        if keep.sum() < 2:
            raise InputError(
                f"where and drop leave {keep.sum()} of {len(keep):,} tips; two are needed"
            )
        dates = None
        if table is not None:
            if (
                kept := table.dates([labels[at] for at in np.flatnonzero(keep).tolist()])
            ) is not None:
                dates = np.full((len(labels), 2), np.nan)
                dates[keep] = kept
            elif not set(self.where) & set(columns):
                raise table.no_dates()
        if not unmatched:
            return Chosen(keep, dates, tuple(spellings))
        text = (
            f"{len(unmatched):,} tips have no row in the table, so where leaves them out: "
            f"{listed(unmatched)}. Add their rows, or list them in drop (--drop)."
        )
        return Chosen(keep, dates, (Notice("unmatched-tips", text), *spellings))
