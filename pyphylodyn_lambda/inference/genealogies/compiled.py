"""How the sampler's loops are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from .unsigned import Compiler

F = TypeVar("F", bound=Callable[..., Any])

# The loops allocate nothing, and counting references to their arrays would double their time.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_INNER = OPTIONS | {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": Compiler,
}


def kernel(function: F) -> F:
    """A function that only other compiled code calls. It would inherit `forceinline` from them."""
    return cast(F, numba.njit(forceinline=False, **_INNER)(function))


def inlined(function: F) -> F:
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))


def sources_digest() -> str:
    """Changes with any compiled file. Numba's cache watches only the entry point's own."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    texts = [path.read_bytes() for path in files]
    marks = (b"@kernel", b"@inlined", b"NamedTuple", b"CompilerBase")
    return hashlib.sha256(b"".join(t for t in texts if any(m in t for m in marks))).hexdigest()
