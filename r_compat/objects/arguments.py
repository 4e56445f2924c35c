"""An R value as the argument that its owner means, where `decode` keeps its every attribute."""

import datetime
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from pyphylodyn_lambda import InputError

from .from_rvalue import decode
from .other_trees import as_phylo
from .results import MARK
from .rvalue import NA_INTEGER, RValue, character


class Text(str):
    """One string that had attributes: a name, or the class of a path."""

    attributes: dict[str, Any]


def _days(value: RValue) -> list[str | None]:
    numbers = np.where(value.values == NA_INTEGER, np.nan, value.values).tolist()
    if value.inherits("Date"):
        numbers, zone = [86_400 * day for day in numbers], "UTC"
    else:
        zone = next(iter(value.strings("tzone")), "")
    try:
        local = ZoneInfo(zone) if zone and zone != "UTC" else datetime.UTC if zone else None
    except (ZoneInfoNotFoundError, ValueError):
        local = datetime.UTC
    start = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return [
        (start + datetime.timedelta(seconds=n)).astimezone(local).date().isoformat()
        if abs(n) < 6e10
        else None
        for n in numbers
    ]


def _plain(value: RValue, name: str) -> RValue:
    value = as_phylo(value)
    if (
        value.kind in ("S4", "other")
        or value.inherits("difftime")
        or value.inherits("POSIXlt")
        or value.inherits("integer64")
    ):
        kind = next(
            iter(value.strings("class")), value.values if isinstance(value.values, str) else "value"
        )
        raise InputError(
            f"{name} holds an R {kind}, which cannot be passed: give a plain number, string, Date, "
            "list, data frame, function or phylo"
        )
    kept = {key: item for key, item in value.attributes.items() if key in ("names", "dim")}
    if value.inherits("Date") or value.inherits("POSIXct"):
        return RValue("character", _days(value), kept)
    if value.inherits("factor"):
        levels = value.strings("levels")
        return replace(
            character(levels[n - 1] if n > 0 else None for n in value.values), attributes=kept
        )
    if value.kind != "list":
        return replace(value, attributes=kept)
    # Trees and results carry parts that no analysis reads, such as INLA's calls.
    if value.inherits("phylo") or MARK in value.attributes or "effpop" in value.fields():
        return value
    items = [_plain(item, name) for item in value.values]
    if value.inherits("data.frame"):
        items = [
            replace(item, attributes={}) if "dim" not in item.attributes else item for item in items
        ]
    return replace(value, values=items)


def argument(value: RValue, name: str) -> Any:
    value = _plain(value, name)
    if value.kind == "character" and len(value.values) == 1 and value.values[0] is not None:
        text = Text(value.values[0])
        text.attributes = {"names": value.strings("names")} if "names" in value.attributes else {}
        return text if text.attributes else str(text)
    return decode(value)
