"""R's named list, and its array with attributes."""

import reprlib
from typing import Any

import numpy as np
import pandas as pd

from ..trees.cleaning import Cleaning

NA = float(np.array(0x7FF8_0000_0000_07A2).view(float))
"""The NaN that R reads as NA."""


class Record(dict[str, Any]):
    """A dict whose items are also attributes: `fit.effpop is fit["effpop"]`.

    An underscore in an attribute stands for a dot in a name, as in `fit.result.summary_random`.
    `attributes` holds what is not one of phylodyn's fields, such as `cleaning`; these can be read
    as attributes too.
    """

    def __init__(self, *args: Any, **fields: Any) -> None:
        super().__init__(*args, **fields)
        self.__dict__["attributes"] = {}

    def __getattr__(self, name: str) -> Any:
        for source in (self, self.__dict__.get("attributes", {})):
            for key in (name, name.replace("_", ".")):
                if key in source:
                    return source[key]
        raise AttributeError(f"there is no field {name!r}; the fields are {', '.join(self)}")

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        names = (name.replace(".", "_") for name in (*self, *self.attributes))
        return [*super().__dir__(), *names]

    def with_attributes(self, attributes: dict[str, Any]) -> "Record":
        self.attributes.update(attributes)
        return self

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        lines = [f"  {name:<{width}}  {_brief(value)}" for name, value in self.items()]
        if "cleaning" in self.attributes:
            lines.append(f"  (cleaned: {Cleaning(**self.cleaning)})")
        return "\n".join([f"Record of {len(self)} fields", *lines])


class Annotated(np.ndarray):
    """An array with R's attributes, such as `dimnames`. What is computed from it has none."""

    attributes: dict[str, Any]

    def __array_finalize__(self, _: Any) -> None:
        self.attributes = {}

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __reduce_ex__(self, _: Any) -> tuple[Any, ...]:
        return annotated, (np.asarray(self), self.attributes)


def annotated(values: np.ndarray, attributes: dict[str, Any]) -> Annotated:
    array = values.view(Annotated)
    array.attributes = attributes
    return array


def _brief(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return f"frame of {len(value)} rows: {', '.join(map(str, value.columns))}"
    if isinstance(value, dict):
        return f"list of {', '.join(value)}"
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
        head = " ".join(f"{item:.4g}" for item in value.flat[:4])
        return f"[{' × '.join(map(str, value.shape))}] {head}{' …' if value.size > 4 else ''}"
    return f"{value:.6g}" if isinstance(value, float) else reprlib.repr(value)
