"""Checks of users' arguments, whose errors name the argument."""

import math
import numbers
import reprlib
from typing import Any

import numpy as np

from ._foreign import adapted
from ._types import Curve, FloatArray, IntArray, Seed
from .errors import InputError

MAX_CELLS = 10_000
MAX_TIPS = 2_000_000


def _scalar(value: Any) -> Any:
    value = adapted(value)
    # R has no scalars, so its numbers arrive as vectors of length one.
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def number(name: str, value: Any, *, infinite: bool = False) -> float:
    value = _scalar(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        found = float(value)
        if math.isfinite(found) or (infinite and math.isinf(found)):
            return found
    raise InputError(f"{name} must be a finite number, not {reprlib.repr(value)}")


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    found = number(name, value)
    if found < 0 or (found == 0 and not or_zero):
        raise InputError(f"{name} must be {'0 or more' if or_zero else 'above 0'}, not {found:g}")
    return found


def whole(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    found = number(name, value)
    if not found.is_integer():
        raise InputError(f"{name} must be a whole number, not {found:g}")
    if least is not None and found < least:
        raise InputError(f"{name} must be at least {least}, not {found:g}")
    if most is not None and found > most:
        raise InputError(f"{name} is {found:,.0f}, over the limit of {most:,}")
    return int(found)


def fraction(name: str, value: Any) -> float:
    found = number(name, value)
    if not 0 <= found < 1:
        raise InputError(f"{name} is a fraction: at least 0 and below 1, not {found:g}")
    return found


def flag(name: str, value: Any) -> bool:
    value = _scalar(value)
    if isinstance(value, bool | np.bool_ | numbers.Real) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {reprlib.repr(value)}")


def choice(name: str, value: Any, options: tuple[str, ...]) -> str:
    if not isinstance(value := adapted(value), str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise InputError(f"{name} must be one of {listed}, not {reprlib.repr(value)}")
    return str(value)


def alpha(name: str, value: Any) -> float:
    found = number(name, value)
    if not 0 < found <= 2:
        raise InputError(f"{name} must lie in (0, 2], not {found:g}; 2 is Kingman's coalescent")
    return found


def cells(name: str, value: Any) -> int:
    return whole(name, value, 2, MAX_CELLS)


def vector(name: str, value: Any) -> FloatArray:
    try:
        found = np.array(adapted(value), dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, not {reprlib.repr(value)}") from None
    if found.ndim != 1 or not found.size or not np.isfinite(found).all():
        raise InputError(f"{name} must be a flat list of one or more finite numbers")
    return found


def counts(name: str, value: Any, least: int) -> IntArray:
    found = vector(name, value)
    if (found != np.round(found)).any() or found.min() < least:
        raise InputError(f"{name} must be whole numbers of at least {least}")
    if found.max() > MAX_TIPS:
        raise InputError(f"{name} is over the limit of {MAX_TIPS:,} tips")
    return found.astype(np.int64)


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a whole number of 0 or more, or a NumPy Generator, not {rng!r}"
        ) from None


def evaluate(name: str, function: Curve, points: FloatArray) -> FloatArray:
    """A user's function at `points`, whether it was written for arrays or for one number."""
    if not callable(function):
        raise InputError(f"{name} must be a function, not {reprlib.repr(function)}")
    flat = points.ravel()
    with np.errstate(all="ignore"):
        try:
            values = np.array(function(flat.copy()), dtype=float)
        except (TypeError, ValueError):
            values = None
        if values is None or values.shape != flat.shape:
            try:
                values = np.array([_at(function, x) for x in flat.tolist()], dtype=float)
                values = values.reshape(flat.shape)
            except (TypeError, ValueError) as error:
                raise InputError(f"{name} must give one number for each input: {error}") from error
    return values.reshape(points.shape)


def _at(function: Curve, x: float) -> Any:
    try:
        return function(x)
    except OverflowError:  # `math` raises where NumPy gives infinity.
        return math.inf
