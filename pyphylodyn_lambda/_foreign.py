"""The hook through which `r_compat` lets every function take R's objects."""

from collections.abc import Callable
from typing import Any

adapters: list[Callable[[Any], Any]] = []
"""Converters of foreign objects, such as R's. Each returns what it does not know unchanged."""


def adapted(value: Any) -> Any:
    for adapter in adapters:
        value = adapter(value)
    return value
