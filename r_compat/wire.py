"""The Python side of the R package. It needs no rpy2.

Only lists, text and bytes cross, which every version of reticulate converts alike. Errors and
warnings cross as data, and R raises them.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import pyphylodyn_lambda as pl
from pyphylodyn_lambda import _checks

from .errors import RError
from .objects.from_rvalue import decode
from .objects.results import as_record
from .objects.rvalue import STORAGE, RValue
from .objects.to_rvalue import encode

PROTOCOL = 1


def unpack(packed: dict[str, Any]) -> RValue:
    kind, values = packed["kind"], packed.get("values")
    if kind in STORAGE:
        values = np.frombuffer(bytes(values or b""), dtype=STORAGE[kind])
    elif kind == "character":
        values = [None if x is None else bytes(x).decode(errors="replace") for x in values or []]
    elif kind == "list":
        values = [unpack(item) for item in values or []]
    elif kind == "function":
        values = _callback(packed["values"])
    return RValue(kind, values, {k: unpack(v) for k, v in (packed.get("attributes") or {}).items()})


def pack(value: RValue) -> dict[str, Any]:
    values = value.values
    if value.kind in STORAGE:
        values = bytearray(values.tobytes())
    elif value.kind == "list":
        values = [pack(item) for item in values]
    attributes = {name: pack(item) for name, item in value.attributes.items()}
    return {"kind": value.kind, "values": values, "attributes": attributes}


def _callback(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        answer = function(pack(encode(x)))
        if isinstance(answer, str):
            raise RError(f"R stopped: {answer}")
        return decode(unpack(answer))

    return call


def _fit(draws: int = 0, **arguments: Any) -> Any:
    count = _checks.whole("draws", draws, 0)
    result = pl.fit(**arguments)
    record = as_record(result)
    if count:
        record["draws"] = vars(result.draw(count, rng=arguments["rng"]))
    return record


def call(name: str, arguments: dict[str, Any], protocol: int) -> dict[str, Any]:
    """Run the package's function `name`; gives `value` or `error`, and `warnings`."""
    answer: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pl.AnalysisWarning)
        try:
            if protocol != PROTOCOL:
                raise pl.InputError(
                    "the R package is of another version: run python -m r_compat install"
                )
            function = _fit if name == "fit" else getattr(pl, name)
            answer["value"] = pack(encode(function(**decode(unpack(arguments)))))
        except pl.InputError as error:
            answer["error"] = str(error)
    return answer | {"warnings": list(dict.fromkeys(str(each.message) for each in caught))}
