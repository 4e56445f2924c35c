"""An rpy2 object as an `RValue`. Nothing that is returned shares R's memory."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..objects.rvalue import NULL, STORAGE, Kind, RValue
from .runtime import numbers_of, rinterface

_KINDS: dict[str, Kind] = {
    "NILSXP": "NULL",
    "LGLSXP": "logical",
    "INTSXP": "integer",
    "REALSXP": "double",
    "STRSXP": "character",
    "VECSXP": "list",
    "S4SXP": "S4",
    "CLOSXP": "function",
    "BUILTINSXP": "function",
    "SPECIALSXP": "function",
}


def read(value: Any, python_function: Callable[[Any], Any]) -> RValue:
    """`python_function` makes an R function callable."""
    r = rinterface()
    kind = _KINDS.get(r.RTYPES(value.typeof).name, "other")
    if kind == "NULL":
        return NULL
    if kind == "other":
        return RValue(kind, value)
    # The plain wrapper, since the high-level ones convert their items.
    value = r.baseenv["identity"](value)
    if kind == "function":
        return RValue(kind, python_function(value))
    values: Any
    if kind == "S4":
        values = value
    elif kind == "list":
        values = [read(item, python_function) for item in value]
    elif kind == "character":
        values = [None if item is r.NA_Character else item for item in value]
    else:
        flat: Any = numbers_of(value).ravel(order="F") if len(value) else []
        values = np.array(flat, dtype=STORAGE[kind])
    attributes = r.baseenv["attributes"](value)
    if attributes is r.NULL:
        return RValue(kind, values)
    items = (read(item, python_function) for item in attributes)
    return RValue(kind, values, dict(zip(attributes.names, items, strict=True)))
