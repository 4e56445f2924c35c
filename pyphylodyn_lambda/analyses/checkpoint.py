"""A run's state in one file, from which the same run of the same data goes on."""

import os
import time
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from .._files import check_folder, replacing
from .._progress import say
from .._version import __version__
from ..errors import InputError
from ..inference.genealogies.problem import Data, Model
from ..results.archive import packed, unpacked
from ..trees.tree import Tree

if TYPE_CHECKING:
    from ..inference.genealogies.stand import Stand

FORMAT_VERSION, NAME, SECONDS = 1, "pyphylodyn-checkpoint.npz", 10.0
_MOST_COST = 0.02  # Of the time.
_DAMAGE = (
    *(zipfile.BadZipFile, EOFError, RuntimeError, OverflowError),
    *(ValueError, LookupError, TypeError, AttributeError),
)


class Checkpoint:
    def __init__(self, place: Any, resume: bool) -> None:
        """`place` is a file, or a folder in which the file is `NAME`."""
        if not isinstance(place, str | os.PathLike) or not os.fspath(place):
            raise InputError(f"checkpoint must be the path of a file or a folder, not {place!r}")
        self.path = Path(place).expanduser()
        if self.path.is_dir() or os.fspath(place).endswith(("/", os.sep)):
            self.path /= NAME
        if self.path.is_symlink():
            self.path = self.path.resolve()
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"cannot keep a checkpoint in {self.path}: it is no ordinary file")
        check_folder(self.path.parent)
        self._resume, self._due = _checks.flag("resume", resume), 0.0
        self._written: Stand | None = None
        self._failed = False
        self._earlier = self._read() if self._resume and self.path.exists() else {}
        self._identity: dict[str, Any] = {}
        self.trees: dict[str, Tree] = dict(self._earlier.get("trees", {}))
        """Those that IQ-TREE built, which it need not build again."""

    def _damaged(self, error: Exception) -> InputError:
        return InputError(
            f"{self.path} is damaged, or is no checkpoint ({error}). It is left as it is: remove "
            "it to start again"
        )

    def _read(self) -> dict[str, Any]:
        try:
            found = dict(unpacked(self.path.read_bytes(), {"Tree": Tree}))
            version, _ = found["checkpoint_format"], dict(found["options"]) | dict(found["data"])
        except _DAMAGE as error:
            raise self._damaged(error) from None
        if version != FORMAT_VERSION:
            raise InputError(f"{self.path} is from a later release: upgrade to go on from it")
        return found

    def belongs_to(self, data: Mapping[str, str], options: Mapping[str, Any], seed: Any) -> None:
        """`data` has a fingerprint for each part. Refuses to go on from any other run."""
        # With no whole number for a seed, a run goes on with its own random numbers.
        seed = int(seed) if isinstance(seed, int | np.integer) else None
        seed = self._earlier.get("options", {}).get("the seed") if seed is None else seed
        options = {**options, "the seed": seed}
        self._identity = {"data": dict(data), "options": options}
        if not self._earlier:
            return
        old = self._earlier["data"]
        # Other tips change every other part too.
        found = [f"{name} differ" for name, part in data.items() if old.get(name) != part][:1]
        for name, value in options.items():
            if (before := self._earlier["options"].get(name)) != value:
                then, now = ("the default" if x is None else x for x in (before, value))
                found.append(f"{name} was {then}, and is now {now}")
        if found:
            raise InputError(
                f"{self.path} is of another run: {'; '.join(found)}. Give the same data and "
                "options, or start again with resume=False (without --resume)"
            )

    def resumed(self, data: Data, model_to: Callable[[float], Model]) -> "Stand | None":
        from ..inference.genealogies.stand import restored

        if not self._earlier:
            return None
        try:
            flat = self._earlier.pop("stand")
            self._written = restored(flat, data, model_to(flat["horizon"]))
        except _DAMAGE as error:
            raise self._damaged(error) from None
        self._due = time.monotonic() + SECONDS
        return self._written

    def _set_aside(self) -> None:
        """A forgotten --resume must not cost an unfinished run, nor a slip someone's own file."""
        try:
            if self._read()["finished"]:
                return
        except InputError:
            pass
        aside = self.path.with_name(f"{self.path.name}.earlier")
        os.replace(self.path, aside)
        say(f"Starting again, since resume (--resume) is off. The old checkpoint is now {aside}.")

    def offer(self, stand: "Stand", *, surely: bool = False) -> None:
        """Write it, if that is due. A full disk ends no run."""
        from ..inference.genealogies.stand import flattened

        if stand is self._written or not (surely or time.monotonic() >= self._due):
            return
        start = time.monotonic()
        head = {"checkpoint_format": FORMAT_VERSION, "version": __version__, "trees": self.trees}
        state = {"finished": stand.is_finished, "stand": flattened(stand)}
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not (self._resume or self._written) and self.path.exists():
                self._set_aside()
            with replacing(self.path, often=True) as scratch, scratch.open("wb") as file:
                file.write(packed(head | self._identity | state))
                file.flush()
                os.fsync(file.fileno())
            self._written = stand
        except (OSError, InputError) as error:
            if not self._failed:
                say(f"The run goes on, but cannot write its checkpoint: {error}")
            self._failed = True
        self._due = start + max(SECONDS, (time.monotonic() - start) / _MOST_COST)
