"""Nextstrain's JSON: Auspice trees of both versions, and augur's node data."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._types import FloatArray
from ...errors import TreeError
from ..refusals import not_dated
from ..tree import from_preorder
from .draft import Draft


def _get(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, Mapping) else None
    return value


def _year(*candidates: Any) -> float:
    for value in candidates:
        if isinstance(value, str | int | float) and not isinstance(value, bool):
            try:
                if abs(year := float(value)) < 1e100:
                    return year
            except (ValueError, OverflowError):
                continue
    return math.nan


def _require_dates(dates: FloatArray, labels: list[str], where: str) -> None:
    if (missing := np.flatnonzero(np.isnan(dates))).size:
        raise not_dated(
            f"{missing.size:,} of {len(dates):,} nodes have no {where}, "
            f"the first being {labels[missing[0]][:60]!r}"
        )


@dataclass(frozen=True)
class Entry:
    """The root node of an Auspice tree."""

    root: Any
    name: str | None = None

    def parse(self) -> Draft:
        parents: list[int] = []
        labels, years = [], []
        stack = [(self.root, -1)]
        while stack:
            node, parent = stack.pop()
            children = _get(node, "children") or []
            if not isinstance(node, Mapping) or not isinstance(children, list):
                raise TreeError("an Auspice node must be an object whose children are a list")
            stack += [(child, len(parents)) for child in reversed(children)]
            parents.append(parent)
            label = node.get("name", node.get("strain"))
            labels.append(str(label) if isinstance(label, str | int) else "")
            date = _get(node, "node_attrs", "num_date")
            years.append(
                _year(
                    _get(date, "value"), date, _get(node, "attr", "num_date"), node.get("num_date")
                )
            )
        above, dates = np.array(parents), np.array(years)
        _require_dates(dates, labels, "num_date")
        tree = from_preorder(above, np.where(above >= 0, dates - dates[above], np.nan), labels)
        return Draft(tree, dates[np.bincount(above[1:], minlength=len(above)) == 0], by_dates=True)


def entries(document: Any) -> Iterator[Entry]:
    if _get(document, "tree") is not None:
        roots = document["tree"]
        return map(Entry, roots if isinstance(roots, list) else [roots])
    if _get(document, "children") is not None:
        return iter([Entry(document)])
    if _get(document, "nodes") is not None:
        raise TreeError(
            "this looks like augur's node data, not a tree: "
            "give tree.nwk as the tree, and this file as node_data (--node-data)"
        )
    raise TreeError("this JSON is not an Auspice tree: it has neither 'tree' nor 'children'")


def with_node_data(draft: Draft, document: Any) -> Draft:
    """The tree with lengths from augur's dates: its own are in substitutions."""
    tree, nodes = draft.tree, _get(document, "nodes")
    if not isinstance(nodes, Mapping):
        raise TreeError("the node data has no 'nodes': use the JSON that augur refine writes")
    if tree.node_labels is None:
        raise TreeError("the tree's nodes have no names: use the tree that augur refine writes")
    labels = [label or "" for label in tree.tip_labels + tree.node_labels]
    dates = np.array(
        [_year(_get(nodes, name, "numdate"), _get(nodes, name, "num_date")) for name in labels]
    )
    _require_dates(dates, labels, "numdate in the node data")
    rate = _year(_get(document, "clock", "rate"))
    tree = replace(
        tree,
        lengths=dates[tree.edges[:, 1]] - dates[tree.edges[:, 0]],
        root_length=None,
        clock_rate=rate if rate > 0 else None,
    )
    return Draft(tree, dates[: tree.tips], name=draft.name, by_dates=True)
