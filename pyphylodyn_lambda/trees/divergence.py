"""A tree of mutations with its tips' dates, from whatever the user has."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._types import BoolArray, FloatArray, IntArray
from ..errors import InputError, TreeError
from ..notices import Notice, listed
from .choosing import Choice, matching
from .counting import check_undated, divergence, whole_counts
from .formats import nextstrain
from .formats.date_text import UNDATED, Span, as_whole_year, span_of
from .formats.detection import json_of, naming, one_entry
from .formats.draft import Draft, draft_of
from .formats.fasta import UNKNOWN, as_text, is_alignment, read_alignment
from .formats.label_dates import label_dates
from .iqtree import build_tree, find_iqtree
from .paths import ancestors, climb
from .pruning import pruned
from .rooting import rerooted
from .tree import Tree, from_parents


@dataclass(frozen=True, eq=False)
class Divergence:
    tree: Tree
    """Its lengths are whole numbers of mutations."""
    dates: FloatArray | None
    """Each tip's earliest and latest date. None if no tip has one."""
    rooted: bool
    sites: int | None
    undated: int
    """The tips that were left out for want of a date."""
    warnings: tuple[str, ...]
    built: bool = False
    """From an alignment."""


@dataclass(frozen=True)
class Request:
    choice: Choice
    outgroup: Sequence[str]
    sites: int | None
    node_data: Any = None


def read_divergence(source: Any, request: Request, seed: int) -> Divergence:
    """`seed` is for IQ-TREE, which builds the tree of an alignment."""
    if is_alignment(source):
        return _from_alignment(source, request, seed)
    notes: list[str] = []
    if isinstance(source, Tree):
        return _from_draft(draft_of(source), request, notes)
    entry = one_entry(source, None, notes)
    with naming(source):
        draft = entry.parse()
        if request.node_data is not None:
            draft = nextstrain.with_node_data(draft, json_of(request.node_data))
        return _from_draft(draft, request, notes)


def _annotated_date(tip: Mapping[str, Any]) -> Span:
    """The date as sampled, and not a dating tool's estimate, where the file has both."""
    names = ("raw_date", "num_date_confidence", "num_date_CI", "date", "num_date", "numdate")
    spans = (span_of(tip[name]) for name in names if name in tip)
    span = next((span for span in spans if span and span.low <= span.high), UNDATED)
    # Auspice rounds the two ends of an exact date.
    return Span(span.low, span.low) if span.high - span.low < 0.003 else span


def _own_dates(labels: Sequence[str], attributes: Sequence[Mapping[str, Any]]) -> FloatArray:
    spans = [_annotated_date(tip) for tip in attributes[: len(labels)]]
    if any(span.calendar for span in spans) and not any("num_date" in tip for tip in attributes):
        spans = list(map(as_whole_year, spans))
    in_labels = label_dates(labels)
    if (in_labels[:, 1] - in_labels[:, 0] == 1).sum() == (in_labels[:, 0] > 0).sum():
        in_labels[:, 1] = in_labels[:, 0]  # Years alone are numbers, as they are in a table.
    annotated = np.array([span[:2] for span in spans] or np.full_like(in_labels, np.nan))
    # TreeTime rounds its dates to hundredths, so a label that agrees is the better source.
    finer = (in_labels[:, 0] == in_labels[:, 1]) & (np.abs(in_labels - annotated) < 0.006).all(1)
    use_label = np.isnan(annotated[:, 0]) | (finer & (in_labels[:, 0] % 1 > 0))
    return np.where(use_label[:, None], in_labels, annotated)


@dataclass(frozen=True)
class _Tips:
    keep: BoolArray
    outgroup: BoolArray
    dates: FloatArray
    undated: int
    warnings: tuple[str, ...]


def _tips(
    labels: Sequence[str], attributes: Sequence[Mapping[str, Any]], request: Request
) -> _Tips:
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise TreeError(f"every tip needs a label of its own, and several have {listed(twice)}")
    chosen = request.choice.apply(labels, lambda: attributes)
    outgroup = matching("tip named", request.outgroup, labels)
    dates = _own_dates(labels, attributes) if chosen.dates is None else chosen.dates
    keep, warnings = chosen.keep & ~outgroup, chosen.warnings
    undated = keep & np.isnan(dates[:, 0])
    if not (keep & ~undated).any():
        undated[:] = False
    if undated.any():
        text = (
            f"{undated.sum():,} of {keep.sum():,} tips have no date, and are left out: "
            f"{listed([labels[at] for at in np.flatnonzero(undated).tolist()])}. Date them in "
            "metadata (--metadata), or list them in drop (--drop)."
        )
        warnings += (Notice("undated-tips", text),)
    if (keep := keep & ~undated).sum() < 3:
        raise InputError(
            f"{keep.sum()} of {len(keep):,} tips are chosen and dated; three are needed"
        )
    return _Tips(keep, outgroup, dates, int(undated.sum()), warnings)


def _from_alignment(source: Any, request: Request, seed: int) -> Divergence:
    find_iqtree()
    if request.node_data is not None:
        raise InputError("node_data goes with augur's tree, not with an alignment")
    labels, bases = read_alignment(source)
    if request.sites not in (None, sites := bases.shape[1]):
        raise InputError(f"the alignment has {sites:,} sites: leave out sequence_length")
    tips = _tips(labels, [], request)
    used = np.flatnonzero(tips.keep | tips.outgroup).tolist()
    if blank := [labels[at] for at in used if (bases[at] == UNKNOWN).all()]:
        raise InputError(f"no base was read in {listed(blank)}: leave it out with drop (--drop)")
    tree = build_tree({labels[at]: as_text(bases[at]) for at in used}, seed)
    place = {label: at for at, label in enumerate(labels)}
    order = [place[str(label)] for label in tree.tip_labels]
    tips = replace(
        tips, keep=tips.keep[order], outgroup=tips.outgroup[order], dates=tips.dates[order]
    )
    # The lengths are per site whatever their size, and the sites are known.
    counts = np.round(tree.branches() * sites)
    return replace(_finished(tree, counts, tips, False, sites, ()), built=True)


def _from_draft(draft: Draft, request: Request, notes: list[str]) -> Divergence:
    tree, attributes = draft.tree, draft.attributes()
    lengths, counted = divergence(draft, attributes)
    tips = _tips([label or "" for label in tree.tip_labels], attributes, request)
    sites, warnings = request.sites or draft.sites, tuple(notes)
    if not counted:
        check_undated(tree, lengths, tips.dates)
        lengths, doubts = whole_counts(tree, lengths, sites)
        warnings += doubts
    rooted = draft.rooted
    if rooted is None:
        # TreeTime and augur name every node, and may leave a polytomy at the root that they chose.
        named = str((tree.node_labels or [""])[0]).startswith("NODE_")
        rooted = named or int((tree.edges[:, 0] == tree.tips).sum()) <= 2
    return _finished(tree, lengths, tips, rooted, sites, warnings)


def _finished(
    tree: Tree,
    counts: FloatArray,
    tips: _Tips,
    rooted: bool,
    sites: int | None,
    warnings: tuple[str, ...],
) -> Divergence:
    parent = tree.parents()
    if tips.outgroup.any():
        parent, counts = rerooted(parent, counts, int(np.argmax(tips.outgroup)), 0.0)
        _check_outgroup(parent, counts, tips)
    whole, order = from_parents(parent, counts, tree.tip_labels)
    keep = tips.keep[order]
    smaller, dates = pruned(whole, keep), tips.dates[order][keep]
    if not smaller.branches().any():
        raise TreeError("the tree has no mutation at all, so it says nothing of time or of α")
    return Divergence(
        smaller,
        None if np.isnan(dates).all() else dates,
        rooted or bool(tips.outgroup.any()),
        sites,
        tips.undated,
        warnings + tips.warnings,
    )


def _check_outgroup(parent: IntArray, counts: FloatArray, tips: _Tips) -> None:
    """No mutation may be shared by part of the outgroup and only part of the rest."""
    inside, nodes = ancestors(parent, tips.keep), np.arange(len(parent))
    forks = np.bincount(parent[inside & (parent != nodes)], minlength=len(parent)) > 1
    within = inside & forks[climb(parent, counts, forks)[0]] & (parent != nodes)
    if (within & ancestors(parent, tips.outgroup) & (counts > 0)).any():
        raise TreeError("the outgroup is not one clade of the tree: name fewer tips, or just one")
