"""From R to Python, through rpy2. Nothing that is returned shares R's memory."""

from typing import Any

import numpy as np

from pyphylodyn_lambda import InputError

from ._to_r import EXPORTED, build
from .decode import decode
from .encode import encode
from .runtime import attempt, numbers_of, rinterface
from .values import NULL, STORAGE, Kind, RValue, character

_KINDS: dict[str, Kind] = {
    "NILSXP": "NULL",
    "LGLSXP": "logical",
    "INTSXP": "integer",
    "REALSXP": "double",
    "STRSXP": "character",
    "VECSXP": "list",
    "CLOSXP": "function",
    "BUILTINSXP": "function",
    "SPECIALSXP": "function",
}


class RFunction:
    """An R function, callable with NumPy arrays."""

    def __init__(self, function: Any) -> None:
        self.r_function = function

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        values = [encode(value) for value in (*args, *keywords.values())]
        names = character([""] * len(args) + list(keywords))
        return from_r(attempt(self.r_function, build(RValue("list", values, {"names": names}))))


def from_r(value: Any) -> Any:
    """An R object as ours: a `Tree`, a list of them, a result or a Λ-measure."""
    if not isinstance(value, rinterface().Sexp) and value is not rinterface().NULL:
        raise InputError(f"from_r takes an rpy2 object, not {type(value).__name__}")
    return decode(read(value))


def adapt(value: Any) -> Any:
    return from_r(value) if type(value).__module__.startswith("rpy2") else value


def read(value: Any) -> RValue:
    r = rinterface()
    kind = _KINDS.get(r.RTYPES(value.typeof).name, "other")
    if kind == "NULL":
        return NULL
    if kind == "other":
        return RValue(kind, value)
    # The plain wrapper, since the high-level ones convert their items.
    value = r.baseenv["identity"](value)
    if kind == "function":
        return RValue(kind, EXPORTED[value.rid][0] if value.rid in EXPORTED else RFunction(value))
    values: Any
    if kind == "list":
        values = [read(item) for item in value]
    elif kind == "character":
        values = [None if item is r.NA_Character else item for item in value]
    else:
        flat: Any = numbers_of(value).ravel(order="F") if len(value) else []
        values = np.array(flat, dtype=STORAGE[kind])
    attributes = r.baseenv["attributes"](value)
    if attributes is r.NULL:
        return RValue(kind, values)
    return RValue(kind, values, dict(zip(attributes.names, map(read, attributes), strict=True)))
