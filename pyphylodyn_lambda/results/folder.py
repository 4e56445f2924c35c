"""Replaces the result in a folder whole or not at all, and touches no one else's files.

No system call replaces several files at once. So the earlier files are first linked into a hidden
folder, which stands for the result until the last new file is in place.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._files import check_folder
from .._version import __version__
from ..errors import InputError

FORMAT_VERSION = 1
SUMMARY, ARCHIVE = "summary.json", "result.npz"
_EARLIER, _SCRATCH, _INCOMING = ".pyphylodyn-earlier", ".pyphylodyn-scratch", "incoming.json"
_ALWAYS_OURS = (SUMMARY, "trajectory.csv", "trajectory.png", "trace.png", "resolution.png")
"""The first release wrote these without listing them, over whatever had their names."""


def digest(content: bytes) -> str:
    # git may change a table's line ends on its way to a colleague.
    return hashlib.sha256(
        content if content[:2] == b"PK" else content.replace(b"\r\n", b"\n")
    ).hexdigest()


def standing(folder: Path) -> Path:
    """Where the folder's result is: the earlier one, if a save was cut short."""
    return folder / _EARLIER if (folder / _EARLIER).is_dir() else folder


def _plain_names(names: Any) -> list[str]:
    """A list in a file must never lead outside the folder."""
    return [
        n for n in names if isinstance(n, str) and n == Path(n).name and not n.startswith(".") and n
    ]


def _ours(folder: Path) -> list[str]:
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        if "files" not in summary:
            return list(_ALWAYS_OURS) if {"format_version", "cleaned"} <= set(summary) else []
        return [SUMMARY, *_plain_names(entry["name"] for entry in summary["files"].values())]
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return []


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # Some file systems have no links.
        shutil.copy2(source, target)


def _discard(folder: Path, name: str) -> None:
    """Renaming comes first, because half of a hidden folder must never stand for a result."""
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)
    if (folder / name).exists():
        os.rename(folder / name, folder / _SCRATCH)
        shutil.rmtree(folder / _SCRATCH)


def _roll_back(folder: Path) -> None:
    if (earlier := folder / _EARLIER).is_dir():
        for name in _plain_names(json.loads((earlier / _INCOMING).read_bytes())):
            (folder / name).unlink(missing_ok=True)
            if (earlier / name).exists():
                _link(earlier / name, folder / name)
    _discard(folder, _EARLIER)


def _write(path: Path, content: bytes) -> None:
    path.write_bytes(content)
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def write_folder(folder: Path, summary: Mapping[str, Any], files: Mapping[str, bytes]) -> list[str]:
    """Gives the names written. One that someone else's file has gets a prefix."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _roll_back(folder)
    ours, listing, contents = _ours(folder), {}, {}
    for role, content in files.items():
        name = role
        while os.path.lexists(folder / name) and name not in (*ours, *_ALWAYS_OURS):
            name = f"pyphylodyn-{name}"
        listing[role], contents[name] = {"name": name, "sha256": digest(content)}, content
    whole = {"format_version": FORMAT_VERSION, "version": __version__, **summary, "files": listing}
    contents = {SUMMARY: f"{json.dumps(whole, indent=2, allow_nan=False)}\n".encode(), **contents}
    touched = list(dict.fromkeys([*contents, *ours]))
    if blocked := [name for name in touched if (folder / name).is_dir()]:
        raise InputError(f"cannot write {folder / blocked[0]}: it is a folder")
    try:
        (folder / _SCRATCH / "new").mkdir(parents=True)
        for name, content in contents.items():
            _write(folder / _SCRATCH / "new" / name, content)
        _write(folder / _SCRATCH / _INCOMING, json.dumps(touched).encode())
        for name in touched:
            if (folder / name).exists():
                _link(folder / name, folder / _SCRATCH / name)
        os.rename(folder / _SCRATCH, folder / _EARLIER)
        for name in touched:
            if name in contents:
                os.replace(folder / _EARLIER / "new" / name, folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        _discard(folder, _EARLIER)
    except BaseException:
        _roll_back(folder)
        raise
    return list(contents)
