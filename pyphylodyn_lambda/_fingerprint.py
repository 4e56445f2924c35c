"""Tells whether data are the same as before."""

import hashlib
from dataclasses import is_dataclass
from typing import Any

import numpy as np


def fingerprint(*values: Any) -> str:
    """The same for arrays of equal numbers, whatever their types."""
    found = hashlib.sha256()
    for value in values:
        if is_dataclass(value):
            value = fingerprint(*(getattr(value, name) for name in value.__dataclass_fields__))
        if isinstance(value, np.ndarray):
            found.update(repr(value.shape).encode() + value.astype("<f8").tobytes())
        else:
            found.update(ascii(value).encode())
    return found.hexdigest()
