"""What the loops would spend most time on, if they were written plainly."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from .compiled import inlined, kernel
from .state import Array

_ROUNDER = 1.5 * 2.0**52  # Adding it rounds to a whole number, which the lowest bits then hold.
_LOG_2, _REST_OF_LOG_2 = 0.693145751953125, 1.4286068203094173e-06
_SERIES = tuple(1 / math.factorial(power) for power in range(12, -1, -1))
_ODD_SERIES = tuple(2 / power for power in range(21, 0, -2))
_ROOT_OF_HALF = int(np.sqrt(0.5).view(np.int64))


def _where_negative(_: Any, number: Any) -> tuple[Any, Any]:
    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        mask = builder.ashr(given[0], given[0].type(63))
        return builder.asm(ir.FunctionType(mask.type, [mask.type]), "", "=r,0", [mask], False)

    return types.int64(types.int64), emit


where_negative = intrinsic(_where_negative)
"""All bits set for a negative number, and else none.

It passes through empty assembly, or LLVM would make of it the branch that it is there to avoid.
"""


@kernel
def exponentiate(row: Array) -> None:
    """In place, and held within e^±600. Unlike the C library's, this does several at once."""
    for at in range(len(row)):
        power = min(max(row[at], -600.0), 600.0)
        rounded = power * (1 / math.log(2)) + _ROUNDER
        twos = rounded - _ROUNDER
        rest, total = power - twos * _LOG_2 - twos * _REST_OF_LOG_2, 0.0
        for term in _SERIES:
            total = total * rest + term
        bits = (np.float64(rounded).view(np.int64) + 1023) << 52
        row[at] = total * np.int64(bits).view(np.float64)


@kernel
def take_logs(row: Array) -> None:
    """The same for logarithms, of numbers that are neither tiny nor infinite."""
    for at in range(len(row)):
        bits = np.float64(row[at]).view(np.int64)
        twos = (bits - _ROOT_OF_HALF) >> 52
        rest = np.int64(bits - (twos << 52)).view(np.float64)
        odd, total = (rest - 1) / (rest + 1), 0.0
        for term in _ODD_SERIES:
            total = total * (odd * odd) + term
        row[at] = np.int32(twos) * math.log(2) + total * odd


@inlined
def pick(uniform: float, count: int) -> tuple[int, float]:
    """One of so many, and a uniform number from the bits that are left."""
    place = uniform * count
    return int(place), place - int(place)
