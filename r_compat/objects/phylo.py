"""ape's `phylo` and `multiPhylo`, by their edge arrays: ape's Newick reader fails on deep trees."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyphylodyn_lambda import Tree, TreeError
from pyphylodyn_lambda.notices import coded
from pyphylodyn_lambda.phylodyn.record import NA

from .phylo_dates import date_attributes, with_dates
from .rvalue import NA_INTEGER, STORAGE, RValue, character, double, integer, named

_NUMBERS = ("last_date", "collapse_below", "clock_rate")
_ORIGINAL = "r_compat.phylo"


def _is_cladewise(tree: Tree) -> bool:
    path = [tree.tips]
    for parent, child in zip(*tree.edges.T.tolist(), strict=True):
        while path and path[-1] != parent:
            path.pop()
        if not path:
            return False
        path.append(child)
    return True


def _standard(tree: Tree) -> RValue:
    """The tree as `ape::read.tree` lays one out."""
    edge = integer(tree.edges.ravel(order="F") + 1)
    fields = {"edge": replace(edge, attributes={"dim": integer(tree.edges.shape)})}
    if tree.lengths is not None:
        fields["edge.length"] = double(tree.lengths)
    fields["Nnode"] = integer(len(tree.edges) + 1 - tree.tips)
    if tree.node_labels is not None:
        fields["node.label"] = character(tree.node_labels)
    fields["tip.label"] = character(tree.tip_labels)
    if tree.root_length is not None:
        fields["root.edge"] = double(tree.root_length)
    attributes = {"class": character(["phylo"])}
    if _is_cladewise(tree):
        attributes["order"] = character(["cladewise"])
    for name in _NUMBERS:
        if getattr(tree, name) is not None:
            attributes[name] = double(getattr(tree, name))
    attributes |= date_attributes(tree)
    if tree.name is not None:
        attributes["tree_name"] = character([tree.name])
    if tree.warnings:
        attributes["warnings"] = character(tree.warnings)
        attributes["warning_codes"] = character(tree.warning_codes)
    if tree.unit is not None:
        attributes["unit"] = character([tree.unit])
    return named(fields, attributes)


def _numbers(name: str, value: RValue) -> Any:
    if value.kind not in STORAGE:
        raise TreeError(f"the phylo's {name} must be numbers, not {value.kind}")
    if value.kind == "double":
        return value.values
    return np.where(value.values == NA_INTEGER, NA, value.values)


def _number(name: str, value: RValue | None) -> float | None:
    if value is not None and len(_numbers(name, value)) != 1:
        raise TreeError(f"the phylo's {name} must be one number")
    return None if value is None else float(_numbers(name, value)[0])


def _labels(name: str, value: RValue) -> tuple[str | None, ...]:
    if value.kind == "character":
        return tuple(value.values)
    numbers, levels = _numbers(name, value).tolist(), value.strings("levels")
    return tuple(None if n != n else levels[int(n) - 1] if levels else f"{n:.15g}" for n in numbers)


def _parsed(phylo: RValue) -> Tree:
    fields = {name: value for name, value in phylo.fields().items() if value.kind != "NULL"}
    if missing := [name for name in ("edge", "tip.label") if name not in fields]:
        raise TreeError(f"this phylo has no {missing[0]}")
    edge, shape = _numbers("edge", fields["edge"]), fields["edge"].attributes.get("dim")
    if (
        shape is None
        or shape.values.tolist()[1:] != [2]
        or not all(n.is_integer() for n in map(float, edge))
    ):
        raise TreeError("the phylo's edge must be a two-column matrix of node numbers")
    extra: dict[str, Any] = {name: _number(name, phylo.attributes.get(name)) for name in _NUMBERS}
    tree = Tree(
        edges=edge.reshape(2, -1).T.astype(np.int64) - 1,
        lengths=_numbers("edge.length", fields["edge.length"]) if "edge.length" in fields else None,
        tip_labels=_labels("tip.label", fields["tip.label"]),
        node_labels=_labels("node.label", fields["node.label"]) if "node.label" in fields else None,
        root_length=_number("root.edge", fields.get("root.edge")),
        name=next(iter(phylo.strings("tree_name")), None),
        warnings=coded(phylo.strings("warnings"), phylo.strings("warning_codes")),
        unit="years" if phylo.strings("unit") == ["years"] else None,
        **extra,
    )
    return with_dates(tree, phylo)


def tree_from(phylo: RValue) -> Tree:
    tree = _parsed(phylo)
    # Other field orders, storage modes and extra fields have no place in a Tree, yet must return.
    return (
        tree
        if _standard(tree) == phylo
        else replace(tree, extras={**tree.extras, _ORIGINAL: phylo})
    )


def phylo_from(tree: Tree) -> RValue:
    standard, original = _standard(tree), tree.extras.get(_ORIGINAL)
    return (
        original if original is not None and _standard(_parsed(original)) == standard else standard
    )


def with_tip_labels(phylo: RValue, labels: RValue) -> RValue:
    """A member of a `multiPhylo` that holds its labels once."""
    fields = phylo.fields()
    if "tip.label" in fields:
        return phylo
    return named(fields | {"tip.label": labels}, _other_attributes(phylo))


def without_tip_labels(phylo: RValue) -> RValue:
    fields = {name: value for name, value in phylo.fields().items() if name != "tip.label"}
    return named(fields, _other_attributes(phylo))


def _other_attributes(value: RValue) -> dict[str, RValue]:
    return {name: item for name, item in value.attributes.items() if name != "names"}
