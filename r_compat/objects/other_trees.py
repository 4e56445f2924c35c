"""The `phylo` inside other packages' trees and results."""

from dataclasses import replace

import numpy as np

from pyphylodyn_lambda import TreeError

from .rvalue import RValue, character, double, integer, named

_FIELDS = {"resBactDating": "tree", "mlskygrid": "tre"}


def as_phylo(value: RValue) -> RValue:
    """Anything else is given back unchanged."""
    slots = value.attributes
    if value.kind == "S4" and "phylo" in slots:  # treeio's and tidytree's treedata.
        return slots["phylo"]
    if value.kind == "S4" and {"edge", "edge.length", "label"} <= set(slots):
        return _from_phylo4(slots)
    for kind, name in _FIELDS.items():
        if value.kind == "list" and value.inherits(kind):
            if (tree := value.fields().get(name)) is None or not tree.inherits("phylo"):
                raise TreeError(f"this {kind} has no tree in ${name}: pass its dated phylo")
            dates = value.fields().get("sampleTimes")
            if dates is None or dates.kind != "double":
                return tree
            others = {key: item for key, item in tree.attributes.items() if key != "names"}
            return named(tree.fields() | {"sts": dates}, others)
    return value


def _from_phylo4(slots: dict[str, RValue]) -> RValue:
    """phylobase has a row for the root's own branch, and names lengths and labels by node."""
    edges = slots["edge"].values.reshape(2, -1).T.astype(int)
    lengths = dict(
        zip(slots["edge.length"].strings("names"), slots["edge.length"].values, strict=False)
    )
    labels = dict(zip(slots["label"].strings("names"), slots["label"].values, strict=False))
    edges = edges[edges[:, 0] > 0]
    tips, inner = np.setdiff1d(edges[:, 1], edges[:, 0]), np.unique(edges[:, 0])
    root = np.setdiff1d(inner, edges[:, 1])
    order = np.concatenate([tips, root, np.setdiff1d(inner, root)])
    number = np.zeros(order.max() + 1, dtype=int)
    number[order] = np.arange(1, len(order) + 1)
    edge = integer(number[edges].ravel(order="F"))
    fields = {
        "edge": replace(edge, attributes={"dim": integer(edges.shape)}),
        "edge.length": double([lengths.get(f"{a}-{b}", np.nan) for a, b in edges.tolist()]),
        "Nnode": integer(len(inner)),
        "tip.label": character(labels.get(str(tip)) for tip in tips.tolist()),
    }
    return named(fields, {"class": character(["phylo"])})
