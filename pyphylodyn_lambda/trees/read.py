"""`read_tree` and `read_trees`: tell the format from the content, then parse and check."""

import os
import re
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias

from .. import _checks
from ..errors import InputError, TreeError, warn
from .dates import decimal_year, review
from .formats import deep_json, newick, nextstrain, nexus
from .formats.source import check_length, file_chunks, joined, text_chunks
from .formats.statements import statements
from .tree import Tree

Source: TypeAlias = str | os.PathLike[str]
_Entry: TypeAlias = newick.Entry | nextstrain.Entry

_TEXT_START = re.compile(r"[\s\ufeff]*(?:[(\[{]|#nexus)", re.IGNORECASE)
_NEXUS_START = re.compile(r"(?:\[[^\]]*\]\s*)*(?:#nexus|begin\s)", re.IGNORECASE)
_OTHER_FORMATS = {
    r">": "a FASTA alignment; build and date a tree from it first",
    r"(?i)<(!doctype html|html|head|body)": "an HTML page; download the raw file",
    r"<": "XML; export the tree as Newick or NEXUS",
    r"PK\x03\x04": "a zip archive or an Office document; unpack or export the tree",
    r"```|//|/\*": "text pasted with a code fence or a comment line; delete those lines",
    r"%PDF|\x89PNG": "a picture or a PDF",
    r"version https://git-lfs": "a Git LFS pointer; fetch the real file with git lfs pull",
    r"\d+[ \t]+\d+[ \t]*\n": "a PHYLIP alignment; build and date a tree from it first",
    r"(?s).{0,200}[\x00-\x08]": "binary data",
}


def _is_text(source: Source) -> bool:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or the text of a tree, not {type(source).__name__}")
    if not isinstance(source, str) or (len(source) < 4096 and os.path.exists(source)):
        return False
    return bool(_TEXT_START.match(source)) or "\n" in source or source.rstrip().endswith(";")


@contextmanager
def _naming(source: Source) -> Iterator[None]:
    """Put the file's name in front of errors."""
    try:
        yield
    except TreeError as error:
        if _is_text(source):
            raise
        raise TreeError(f"{os.fspath(source)}: {error}") from None


def _entries(source: Source, notes: list[str]) -> Generator[_Entry, None, None]:
    opened = text_chunks(str(source)) if _is_text(source) else file_chunks(source)
    with _naming(source), closing(opened) as rest:
        seen, size, head = [], 0, ""
        for chunk in rest:
            seen.append(chunk)
            check_length(size := size + len(chunk))
            if head := chunk.lstrip():
                break
        if not head:
            raise TreeError("the file is empty")
        chunks = chain(seen, rest)
        if head.startswith("{"):
            yield from nextstrain.entries(deep_json.loads(joined(chunks)))
        elif _NEXUS_START.match(head):
            yield from nexus.entries(statements(chunks), notes)
        else:
            for pattern, kind in _OTHER_FORMATS.items():
                if re.match(pattern, head):
                    raise TreeError(f"this is not a tree: it looks like {kind}")
            yield from newick.entries(statements(chunks))


@dataclass(frozen=True)
class _Options:
    node_data: Any
    collapse_below: float | None
    last_date: float | None

    @classmethod
    def checked(cls, node_data: Any, collapse_below: Any, last_date: Any) -> "_Options":
        if collapse_below is not None:
            collapse_below = _checks.positive("collapse_below", collapse_below, or_zero=True)
        if last_date is not None:
            last_date = decimal_year("last_date", last_date)
        if isinstance(node_data, str | os.PathLike):
            with _naming(node_data):
                node_data = deep_json.loads(joined(file_chunks(node_data)))
        return cls(node_data, collapse_below, last_date)

    def build(self, entry: _Entry, notes: list[str]) -> Tree:
        draft = entry.parse()
        if self.node_data is not None:
            if draft.by_dates:
                raise TreeError("an Auspice tree has its own dates: leave out the node data")
            draft = nextstrain.with_node_data(draft, self.node_data)
        last_date, signs = review(draft.tree, draft.tip_dates, draft.by_dates, draft.unrooted)
        return draft.tree._described(
            last_date=last_date if self.last_date is None else self.last_date,
            collapse_below=self.collapse_below,
            name=draft.name,
            warnings=(*notes, *signs),
        )


def read_tree(
    source: Source,
    *,
    node_data: Source | None = None,
    index: int | None = None,
    collapse_below: float | None = None,
    last_date: Any = None,
) -> Tree:
    """Read one dated tree from Newick, NEXUS or Auspice JSON, given as a path or as text.

    `node_data` is the JSON that goes with augur's tree. `index` picks from a file of several
    trees, counting from 0, or from the end if negative. Internal branches no longer than
    `collapse_below` become multiple mergers. `last_date` dates the latest tip.
    """
    options = _Options.checked(node_data, collapse_below, last_date)
    wanted = 0 if index is None else _checks.whole("index", index, -(2**40), 2**40)
    notes: list[str] = []
    kept: deque[_Entry] = deque(maxlen=max(1, -wanted))
    count = 0
    for count, entry in enumerate(_entries(source, notes), 1):
        if wanted < 0 or count == wanted + 1:
            kept.append(entry)
        elif index is None and count == 2:
            # Text after a stray semicolon is broken syntax, not a second tree.
            with _naming(source):
                kept[0].parse()
                entry.parse()
    with _naming(source):
        if count == 0:
            raise TreeError("the file holds no tree")
        if index is None and count > 1:
            raise TreeError(
                f"the file holds {count} trees: pick one with index= (--tree), "
                "or read them all with read_trees"
            )
        if not -count <= wanted < count:
            raise TreeError(f"there is no such tree: the file holds {count}")
        tree = options.build(kept[0], notes)
    warn(*tree.warnings)
    return tree


def count_trees(source: Source, most: int | None = None) -> int:
    """How many trees the file holds, counting no further than `most`."""
    count = 0
    with closing(_entries(source, [])) as entries:
        for count, _ in enumerate(entries, 1):
            if count == most:
                break
    return count


class TreeStream(Iterator[Tree]):
    """The trees of a file, read as they are asked for."""

    def __init__(self, source: Source, options: _Options, chosen: range, thinned: int | None):
        self._source, self._options = source, options
        self._told: set[str] = set()
        self.warnings: list[str] = []
        """What is wrong with the file as a whole; complete once the stream is used up."""
        self._pending = self._select(chosen, thinned)

    def _select(self, chosen: range, thinned: int | None) -> Iterator[tuple[int, _Entry]]:
        count = 0
        for count, entry in enumerate(_entries(self._source, self.warnings), 1):
            place = count - chosen.start
            # Evenly spread, and ending on the last tree.
            due = thinned is None or place * thinned % len(chosen) < thinned
            if count - 1 in chosen and due:
                yield count, entry
        if count <= chosen.start:
            raise TreeError(
                f"a burn-in of {chosen.start:,} leaves none of the file's {count:,} trees"
                if count
                else "the file holds no tree"
            )
        warn(*self.warnings)

    def outcomes(self) -> Iterator[tuple[int, str | None, Tree | TreeError]]:
        """Each tree's number in the file, its name, and the tree or what is wrong with it."""
        for number, entry in self._pending:
            try:
                yield number, entry.name, self._options.build(entry, [])
            except TreeError as error:
                yield number, entry.name, error

    def __next__(self) -> Tree:
        number, entry = next(self._pending)
        with _naming(self._source):
            try:
                tree = self._options.build(entry, [])
            except TreeError as error:
                raise TreeError(f"tree {number}: {error}") from None
        warn(*(message for message in tree.warnings if message not in self._told))
        self._told.update(tree.warnings)
        return tree


def read_trees(
    source: Source,
    *,
    burn_in: float = 0,
    max_trees: int | None = None,
    node_data: Source | None = None,
    collapse_below: float | None = None,
    last_date: Any = None,
) -> TreeStream:
    """Stream the trees of a file, one in memory at a time.

    `burn_in` skips that fraction of the trees if below 1, else that many. `max_trees` thins the
    rest evenly. The other keywords are those of `read_tree`.
    """
    _is_text(source)
    options = _Options.checked(node_data, collapse_below, last_date)
    burn_in = _checks.positive("burn_in", burn_in, or_zero=True)
    if burn_in >= 1:
        _checks.whole("a burn_in of 1 or more is a count of trees, so it", burn_in)
    if max_trees is not None:
        max_trees = _checks.whole("max_trees", max_trees, 1)
    total = count_trees(source) if 0 < burn_in < 1 or max_trees else 2**62
    skip = int(burn_in if burn_in >= 1 else burn_in * total + 1e-9)
    chosen = range(skip, total)
    return TreeStream(source, options, chosen, max_trees if chosen else None)
