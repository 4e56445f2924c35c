"""An R object as plain data. Both bridges, rpy2 and reticulate, carry objects in this form."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

Kind = Literal[
    "NULL", "logical", "integer", "double", "character", "list", "function", "S4", "other"
]
NA_INTEGER = np.iinfo(np.int32).min
STORAGE = {"logical": "<i4", "integer": "<i4", "double": "<f8"}


@dataclass(frozen=True, eq=False)
class RValue:
    kind: Kind
    values: Any = None
    """A flat array in R's storage, a list of `str | None` or of `RValue`, or a callable.

    An S4 object's slots are its attributes. What cannot be carried is "other".
    """
    attributes: "dict[str, RValue]" = field(default_factory=dict)

    def strings(self, attribute: str) -> list[Any]:
        found = self.attributes.get(attribute)
        return list(found.values) if found is not None and found.kind == "character" else []

    def inherits(self, name: str) -> bool:
        return name in self.strings("class")

    def fields(self) -> "dict[str, RValue]":
        return dict(zip(self.strings("names"), self.values, strict=False))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RValue) or self.kind != other.kind:
            return False
        if self.kind in STORAGE:  # By bytes, which tells NA from NaN.
            return (
                bool(self.values.tobytes() == other.values.tobytes())
                and self.attributes == other.attributes
            )
        return bool(self.values == other.values) and self.attributes == other.attributes


NULL = RValue("NULL")


def character(values: Any) -> RValue:
    return RValue("character", [None if value is None else str(value) for value in values])


def integer(values: Any) -> RValue:
    return RValue("integer", np.array(values, dtype=STORAGE["integer"], ndmin=1))


def double(values: Any) -> RValue:
    return RValue("double", np.array(values, dtype=STORAGE["double"], ndmin=1))


def named(fields: dict[str, RValue], attributes: dict[str, RValue] | None = None) -> RValue:
    return RValue("list", list(fields.values()), {"names": character(fields), **(attributes or {})})


class RList(list[Any]):
    """An R list that is not a mapping, such as a `multiPhylo`, with its attributes."""

    def __init__(self, items: Any = (), attributes: dict[str, Any] | None = None) -> None:
        super().__init__(items)
        self.attributes = attributes or {}
