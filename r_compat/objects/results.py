"""`Fit` and `ResolutionCheck` as nested plain lists, and back."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pyphylodyn_lambda import Fit, InputError, ResolutionCheck
from pyphylodyn_lambda.phylodyn.record import Record
from pyphylodyn_lambda.results.estimate import Estimate
from pyphylodyn_lambda.results.parts import Failure, Trace
from pyphylodyn_lambda.trees.cleaning import Cleaning

from .rvalue import RList

MARK, FORMAT_VERSION = "pyphylodyn", 1
_TYPES = {kind.__name__: kind for kind in (Fit, ResolutionCheck)}
_ADDED = {"_posterior", "warning_codes", "unit"}
"""Fields that a stored result may lack: it is older than they are."""
_PARTS: dict[str, Any] = {
    "alpha": Estimate,
    "observed_alpha": Estimate,
    "kingman_alpha": Estimate,
    "cleaning": Cleaning,
    "trace": Trace,
}


def _plain(name: str, value: Any) -> Any:
    if is_dataclass(value):
        public = (field.name for field in fields(value) if not field.name.startswith("_"))
        return Record((field, _plain(field, getattr(value, field))) for field in public)
    if name == "failures":
        return RList(_plain("", failure) for failure in value)
    return np.array(value, dtype=object) if isinstance(value, tuple) else value


def as_record(result: Fit | ResolutionCheck) -> Record:
    record: Record = _plain("", result)
    if isinstance(result, ResolutionCheck):
        record = Record(verdict=result.verdict, **record)
    return record.with_attributes({MARK: type(result).__name__, "format_version": FORMAT_VERSION})


def _restored(name: str, value: Any) -> Any:
    if name in ("warnings", "warning_codes", "notes"):
        return (value,) if isinstance(value, str) else tuple(value)
    if name == "failures":
        return tuple(Failure(**failure) for failure in value)
    if name == "diagnostics":
        return dict(value)
    return _PARTS[name](**value) if name in _PARTS and value is not None else value


def from_record(record: Record) -> Any:
    if record.attributes.get("format_version", 1) > FORMAT_VERSION:
        raise InputError("this result was saved by a later version of pyphylodyn-lambda: upgrade")
    kind = _TYPES.get(record.attributes[MARK])
    # A list that its owner has added to or cut down in R stays a list, with nothing lost.
    names = set(record) - {"verdict"}
    if kind is None or names | _ADDED != {f.name for f in fields(kind)} | _ADDED:
        return record
    return kind(
        **{name: _restored(name, value) for name, value in record.items() if name != "verdict"}
    )
