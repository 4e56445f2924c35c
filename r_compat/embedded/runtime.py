"""Starts R, and says what to install when something is missing."""

import importlib.util
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from ..errors import MissingDependency, RError

_EXTRAS = 'pip install ".[r]" in the checkout for R 4.5 or later, or ".[r-legacy]" for older R'
_LIBRARIES = "LD_LIBRARY_PATH"
_AT_IMPORT, _FOR_R = os.environ.get(_LIBRARIES), dict[str, str | None]()
_CURES = {
    "ape": 'in R, run install.packages("ape"); on Debian, apt-get install r-cran-ape',
    "phylodyn": 'in R, run remotes::install_github("JuliaPalacios/phylodyn")',
    "INLA": "it is not on CRAN: follow the instructions at r-inla.org",
}
# The only R code that is ever parsed is fixed text in this package. Users' values are arguments.
_ATTEMPT = """function(f, arguments) {
  tryCatch(list(do.call(f, arguments, quote = TRUE)), error = conditionMessage)
}"""


def require_r() -> None:
    if not os.path.isdir(os.environ.get("R_HOME", "")) and shutil.which("R") is None:
        raise MissingDependency(
            "R is not installed, or not on the PATH: install it (on Debian, apt-get install "
            "r-base-dev libtirpc-dev) or set R_HOME"
        )


@cache
def rinterface() -> Any:
    """rpy2's low-level interface, which no active converter affects."""
    require_r()
    try:
        found = importlib.util.find_spec("rpy2")
    except (ImportError, ValueError):
        found = None
    if found is None:
        raise MissingDependency(f"rpy2 is not installed: {_EXTRAS}")
    started = "rpy2.robjects" in sys.modules
    before = _AT_IMPORT if started else os.environ.get(_LIBRARIES)
    try:
        import rpy2.rinterface
        import rpy2.robjects
    except Exception as error:  # A mismatch shows as ValueError or a cffi error too.
        raise MissingDependency(
            f"rpy2 is installed but cannot start this R ({error}); the two must match: {_EXTRAS}"
        ) from error
    # R puts the system's libraries first, where a new Python process may find the wrong libpython.
    _FOR_R[_LIBRARIES] = os.environ.get(_LIBRARIES)
    _set_libraries(before)
    return rpy2.rinterface


def _set_libraries(path: str | None) -> None:
    if path is None:
        os.environ.pop(_LIBRARIES, None)
    else:
        os.environ[_LIBRARIES] = path


@contextmanager
def r_libraries() -> Iterator[None]:
    """R's own library path, for the programs that it starts."""
    rinterface()
    before = os.environ.get(_LIBRARIES)
    _set_libraries(_FOR_R[_LIBRARIES])
    try:
        yield
    finally:
        _set_libraries(before)


def numbers_of(vector: Any) -> np.ndarray:
    """A view of an R vector's memory."""
    # Not rpy2's `memoryview`: on Python 3.11 each call loses a reference to None, and some
    # thousands of them abort the interpreter.
    return np.asarray(vector)


@cache
def r_function(code: str) -> Any:
    return rinterface().baseenv["eval"](rinterface().parse(code), rinterface().baseenv)


def attempt(function: Any, arguments: Any) -> Any:
    """Call an R function with a list of arguments, without R printing its error."""
    outcome = r_function(_ATTEMPT)(function, arguments)
    if outcome.typeof == rinterface().RTYPES.STRSXP:
        raise RError(f"R stopped: {outcome[0]}")
    return outcome[0]


def require(*packages: str) -> None:
    loads = r_function("function(name) suppressMessages(requireNamespace(name, quietly = TRUE))")
    for name in packages:
        if not loads(rinterface().StrSexpVector([name]))[0]:
            raise MissingDependency(f"the R package {name} is not installed: {_CURES[name]}")
