"""The bridge to R: ape's trees and phylodyn's results, both ways.

Importing this lets every function of `pyphylodyn_lambda` take R objects. R itself is started on
first use.
"""

from typing import Any

from pyphylodyn_lambda._foreign import adapters

from .embedded.convert import adapt, from_r, to_r
from .embedded.rds import read_rds, write_rds
from .errors import MissingDependency
from .validation.cross_validation import cross_validate
from .validation.report import CrossValidation

__all__ = [
    "CrossValidation",
    "MissingDependency",
    "cross_validate",
    "from_r",
    "read_rds",
    "to_r",
    "write_rds",
]

adapters.append(adapt)


def __getattr__(name: str) -> Any:
    # `converter` is an rpy2 object, so making it starts R.
    if name == "converter":
        from .embedded.rpy2_converter import build

        return build()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
