"""The hook through which `r_compat` lets every function take R's objects."""

from collections.abc import Callable, Mapping
from typing import Any

adapters: list[Callable[[Any], Any]] = []
"""Converters of foreign objects, such as R's. Each returns what it does not know unchanged."""


def adapted(value: Any) -> Any:
    for adapter in adapters:
        value = adapter(value)
    return value


def by_name(value: Any) -> Any:
    """R's named vector as a mapping, in which a repeated name has a list. Others are unchanged."""
    value = adapted(value)
    names = getattr(value, "attributes", {}).get("names")
    if names is None or isinstance(value, Mapping):
        return value
    items = [str(value)] if isinstance(value, str) else list(value)
    found: dict[str, list[Any]] = {}
    for name, item in zip([names] if isinstance(names, str) else names, items, strict=True):
        found.setdefault(name, []).append(item)
    return {name: each[0] if len(each) == 1 else each for name, each in found.items()}


def as_source(value: Any) -> Any:
    """A path or text, even if R has named it; or sequences by name."""
    value = adapted(value)
    return str(value) if isinstance(value, str) else by_name(value)
