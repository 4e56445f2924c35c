"""Finds the trees in a NEXUS file."""

import re
from collections.abc import Iterator

from ...errors import TreeError
from .newick import Entry
from .statements import COMMENT, QUOTE, Statement

_GAP = rf"[\s{COMMENT}]*"
_COMMAND = re.compile(rf"{_GAP}(?:#nexus{_GAP})?([a-z]*){_GAP}([a-z]*)", re.IGNORECASE)
_PAIR = re.compile(rf"{_GAP}({QUOTE}+|[^\s{COMMENT}]+)(.*)", re.DOTALL)


def entries(statements: Iterator[Statement], notes: list[str]) -> Iterator[Entry]:
    """The trees of every trees block. What the reader should know is added to `notes`."""
    in_trees, found = False, 0
    translate: dict[str, str] = {}
    for statement in statements:
        command = _COMMAND.match(statement.masked)
        assert command is not None
        word = command[1].lower()
        if in_trees and word in ("tree", "utree"):
            entry = _tree(statement, command.end(1), translate)
            if found and not statement.ended and (entry is None or entry.is_cut_short()):
                notes.append(_still_running(found, "its last tree is cut short"))
                return
            if entry is None:
                raise statement.error(command.start(1), "a tree command needs a name and '='")
            found += 1
            yield entry
            continue
        statement.check_closed()
        if word == "begin":
            in_trees, translate = command[2].lower() == "trees", {}
        elif word in ("end", "endblock"):
            in_trees = False
        elif in_trees and word == "translate":
            translate = _translate(statement, command.end(1))
        elif in_trees and statement.ended and "(" in statement.masked:
            # Passing over it would lose a tree in silence.
            raise statement.error(command.start(1), "expected 'tree NAME =' before this tree")
    if not found:
        raise TreeError("this NEXUS file has no tree in a trees block")
    if in_trees:
        notes.append(_still_running(found, "it has no 'End;'"))


def _still_running(trees: int, sign: str) -> str:
    return (
        f"The file looks like the log of a run that is still going: {sign}. "
        f"Whole trees read: {trees:,}."
    )


def _tree(statement: Statement, start: int, translate: dict[str, str]) -> Entry | None:
    equals = statement.masked.find("=", start)
    if equals < 0 or "(" in statement.masked[start:equals]:
        return None
    star = statement.masked.find("*", start, equals)
    return Entry(statement, equals + 1, statement.word(max(start, star + 1), equals), translate)


def _translate(statement: Statement, start: int) -> dict[str, str]:
    table = {}
    for item in statement.masked[start:].split(","):
        if pair := _PAIR.match(statement.masked, start, start + len(item)):
            label = statement.word(*pair.span(2))
            if not label or "(" in pair[2]:
                raise statement.error(pair.start(1), "a translate entry must be a key and a label")
            table[statement.word(*pair.span(1))] = label
        start += len(item) + 1
    return table
