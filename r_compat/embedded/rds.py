"""R's .rds files."""

import os
from pathlib import Path
from typing import Any

from pyphylodyn_lambda import InputError
from pyphylodyn_lambda._files import replacing

from ..errors import RError
from ..objects.to_rvalue import encode
from .convert import RFunction, as_sexp
from .runtime import r_function


def read_rds(path: str | os.PathLike[str]) -> Any:
    """What `saveRDS` saved, converted as by `from_r`. As in R, open only files that you trust."""
    read = RFunction(r_function("function(path) suppressWarnings(readRDS(path))"))
    file = Path(path).expanduser().absolute()
    if not file.is_file():
        raise InputError(f"{path}: there is no such file")
    try:
        return read(file)
    except RError as error:
        raise InputError(f"{path} is not a whole .rds file ({error})") from None


def _holds_python(value: Any) -> bool:
    if value.kind == "function":
        return not isinstance(value.values, RFunction)
    return value.kind == "list" and any(map(_holds_python, value.values))


def write_rds(value: Any, path: str | os.PathLike[str]) -> None:
    """Save anything that `to_r` converts, whole or not at all."""
    save = RFunction(r_function("function(value, path) suppressWarnings(saveRDS(value, path))"))
    encoded, file = encode(value), Path(path).expanduser()
    if _holds_python(encoded):
        raise InputError("a Python function cannot be saved for R; write it in R")
    with replacing(file) as scratch:
        save(as_sexp(encoded), scratch)
