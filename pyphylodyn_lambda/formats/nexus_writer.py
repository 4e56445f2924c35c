"""Writes dated trees as NEXUS, in the layout of BEAST's files, which most programs expect."""

import re
from collections.abc import Sequence

from .._types import FloatArray
from ..trees.tree import Tree


def _word(label: str) -> str:
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9.]*", label):
        return label
    # Unquoted, an underscore would be read as a space.
    return "'" + " ".join(label.splitlines()).replace("'", "''") + "'"


def nexus_text(trees: Sequence[Tree], name: str, clades: FloatArray | None = None) -> str:
    """The trees share their tips. `clades` annotate one: probabilities and intervals of age."""
    labels = [str(label) for label in trees[0].tip_labels]
    number = {label: at for at, label in enumerate(labels, 1)}
    lines = ["#NEXUS", "", "Begin taxa;", f"\tDimensions ntax={len(labels)};", "\tTaxlabels"]
    lines += [*(f"\t\t{_word(label)}" for label in labels), "\t\t;", "End;", "", "Begin trees;"]
    table = ",\n".join(f"\t\t{at} {_word(label)}" for label, at in number.items())
    lines += ["\tTranslate", table, "\t\t;"]
    for at, tree in enumerate(trees, 1):
        texts = [str(number[str(label)]) for label in tree.tip_labels]
        texts += [""] * (len(tree.edges) + 1 - tree.tips)
        for node, age in enumerate((tree._branching.latest - tree._branching.depth).tolist()):
            notes = []
            if tree.last_date is not None and (node < len(labels) or clades is not None):
                notes.append(f"date={tree.last_date - age:.6f}")
            if clades is not None and node >= len(labels):
                support, lower, upper = clades[node].tolist()
                notes += [f"posterior={support:.3g}", f"height_95%_CI={{{lower:.6g},{upper:.6g}}}"]
            texts[node] += f"[&{','.join(notes)}]" if notes else ""
        lines.append(f"tree {name}_{at} = [&R] {tree._newick(texts)}")
    return "\n".join([*lines, "End;", ""])
