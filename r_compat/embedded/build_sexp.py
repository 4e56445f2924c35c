"""An `RValue` as an rpy2 object. Each vector is built explicitly, as a copy."""

from collections.abc import Callable
from typing import Any

from ..objects.rvalue import RValue
from .runtime import numbers_of, rinterface


def build(value: RValue, r_function: Callable[[Any], Any]) -> Any:
    """`r_function` gives a callable's counterpart in R."""
    r = rinterface()
    if value.kind == "NULL":
        return r.NULL
    if value.kind in ("S4", "other"):
        return value.values
    if value.kind == "function":
        return r_function(value.values)
    if value.kind == "list":
        built = r.ListSexpVector([build(item, r_function) for item in value.values])
    elif value.kind == "character":
        built = r.StrSexpVector([r.NA_Character if item is None else item for item in value.values])
    else:
        size = r.IntSexpVector([len(value.values)])
        built = r.baseenv["vector"](r.StrSexpVector([value.kind]), size)
        if len(value.values):
            numbers_of(built)[:] = value.values
    if not value.attributes:
        return built
    attributes = r.ListSexpVector([build(item, r_function) for item in value.attributes.values()])
    attributes.names = r.StrSexpVector(list(value.attributes))
    return r.baseenv["attributes<-"](built, attributes)
