"""Writes files whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, before any work is spent."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is a file, not a folder")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write to {folder}: permission denied")


@contextmanager
def replacing(path: Path, *, often: bool = False) -> Iterator[Path]:
    """A scratch file beside `path`, which takes its place if the block succeeds.

    For a file that is written `often` it has one name, so that kills leave no more than one.
    """
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        yield path
        return
    if not path.absolute().parent.is_dir():
        raise InputError(f"cannot write {path}: there is no such folder")
    path = path.resolve()
    scratch = path.with_name(f".{path.name if often else secrets.token_hex(6)}.part")
    try:
        yield scratch
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)
