"""From Python to R, through rpy2. Each vector is built explicitly, as a copy."""

import atexit
from typing import Any

import numpy as np

from pyphylodyn_lambda._checks import evaluate

from .encode import encode
from .runtime import numbers_of, rinterface
from .values import RValue

EXPORTED: dict[int, tuple[Any, Any]] = {}
"""Python functions and their R wrappers, by the wrapper's address.

They are kept for good: R may call one at any time, and would crash if it had been collected.
"""
atexit.register(EXPORTED.clear)  # While rpy2 can still release them.


def to_r(value: Any) -> Any:
    """A tree, a list of trees, a result or a Λ-measure as an R object."""
    built = build(encode(value))
    from rpy2 import robjects

    with robjects.default_converter.context() as converter:
        return converter.rpy2py(built)


def build(value: RValue) -> Any:
    r = rinterface()
    if value.kind == "NULL":
        return r.NULL
    if value.kind == "other":
        return value.values
    if value.kind == "function":
        return getattr(value.values, "r_function", None) or _exported(value.values)
    if value.kind == "list":
        built = r.ListSexpVector([build(item) for item in value.values])
    elif value.kind == "character":
        built = r.StrSexpVector([r.NA_Character if item is None else item for item in value.values])
    else:
        size = r.IntSexpVector([len(value.values)])
        built = r.baseenv["vector"](r.StrSexpVector([value.kind]), size)
        if len(value.values):
            numbers_of(built)[:] = value.values
    if not value.attributes:
        return built
    attributes = r.ListSexpVector([build(item) for item in value.attributes.values()])
    attributes.names = r.StrSexpVector(list(value.attributes))
    return r.baseenv["attributes<-"](built, attributes)


def _exported(function: Any) -> Any:
    """A Python function of a vector as an R function, vectorised as `integrate` needs."""
    from ._from_r import from_r

    for known, wrapper in EXPORTED.values():
        if known is function:
            return wrapper

    def called(x: Any, *args: Any, **keywords: Any) -> Any:
        rest, named = list(map(from_r, args)), {k: from_r(v) for k, v in keywords.items()}
        points = np.array(from_r(x), dtype=float, ndmin=1)
        return build(
            encode(evaluate("the function", lambda t: function(t, *rest, **named), points))
        )

    wrapper = rinterface().rternalize(called)
    EXPORTED[wrapper.rid] = function, wrapper
    return wrapper
