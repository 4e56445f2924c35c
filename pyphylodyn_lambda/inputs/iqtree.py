"""Builds a tree from an alignment with the IQ-TREE program."""

import math
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from .._fingerprint import fingerprint
from ..errors import InputError
from ..formats.detection import one_entry
from ..sequences.alignment import UNREAD, Alignment, as_text
from ..trees.tree import Tree

_NAMES = ("iqtree3", "iqtree2", "iqtree")
# IQ-TREE's least length is 1e-6 a site: up to here, a tenth of a mutation or less.
_LONG = 100_000
_LEAST_SECONDS = 10  # Any limit allows the sampler one round, and a small tree as much.


@dataclass(frozen=True)
class Search:
    seed: int
    threads: int = 1
    deadline: float = math.inf
    """On the monotonic clock."""
    built: dict[str, Tree] = field(default_factory=dict)
    """Earlier trees, by their alignments' fingerprints."""


def find_iqtree() -> str:
    if found := next(filter(None, map(shutil.which, _NAMES)), None):
        return found
    raise InputError(
        "tree_builder, and an alignment with outgroup or a kept root, need the IQ-TREE program, "
        "which is not on the PATH. Install it with apt-get install iqtree, or from iqtree.org; or "
        "leave those out, and list an outgroup in drop (--drop)"
    )


def build_tree(sequences: Mapping[str, str], seed: int) -> Tree:
    """An unrooted tree in substitutions per site, by a fast search under HKY."""
    return _searched(list(sequences), sequences.values(), Search(seed), [])


def counted_tree(alignment: Alignment, search: Search) -> Tree:
    """The same with whole numbers of mutations as its lengths."""
    if (key := fingerprint(alignment)) not in search.built:
        search.built[key] = _counted_tree(alignment, search)
    return search.built[key]


def _counted_tree(alignment: Alignment, search: Search) -> Tree:
    read, varying = np.flatnonzero(alignment.reference != UNREAD), len(alignment.variable)
    if alignment.constant == 0 and len(read) <= _LONG:
        given = alignment.only(read)
        rows = (as_text(given.row(at)) for at in range(len(given)))
        tree = _searched(alignment.labels, rows, search, [])
        return replace(tree, lengths=np.round(np.asarray(tree.lengths) * len(read)))
    # IQ-TREE's time grows with the constant sites, even when it is only told their number.
    real = np.inf if alignment.constant is None else alignment.read_sites
    given, shares = alignment.only(alignment.variable), alignment.base_frequencies()
    constant = np.ceil((min(real, max(_LONG, 100 * varying)) - varying) * shares).astype(int)
    # Four columns that all have read keep it from refusing a row with nothing else.
    rows = (as_text(given.row(at)) + "ACGT" for at in range(len(given)))
    sites = varying + 4 + int(constant.sum())
    options = ["-fconst", ",".join(map(str, constant)), "-blmin", f"{0.01 / sites:.15f}"]
    tree = _searched(alignment.labels, rows, search, options)
    # Its lengths allow for second hits, which are rarer in the whole genome than in that part.
    counts = np.asarray(tree.lengths) * sites
    seen = -0.75 * sites * np.expm1(-counts / sites / 0.75)
    return replace(tree, lengths=np.round(seen + (counts - seen) * min(sites / real, 1)))


def _searched(labels: Sequence[str], rows: Iterable[str], search: Search, more: list[str]) -> Tree:
    program = find_iqtree()
    if len(labels) < 3:
        raise InputError(f"a tree needs at least three sequences, and there are {len(labels)}")
    with tempfile.TemporaryDirectory() as folder:
        # IQ-TREE rewrites most punctuation in names, so it sees only numbers.
        with Path(folder, "aligned.fasta").open("w", encoding="ascii") as file:
            file.writelines(f">s{at}\n{row}\n" for at, row in enumerate(rows))
        options = ["-s", "aligned.fasta", "-st", "DNA", "-m", "HKY", "-fast", *more]
        left = search.deadline - time.monotonic()
        try:
            done = subprocess.run(
                [program, *options, "-nt", str(search.threads), "-seed", str(search.seed)],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                check=False,
                timeout=max(left, _LEAST_SECONDS) if left < 1e6 else None,
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                "IQ-TREE had not built the tree by the time limit: raise time_limit (--time-limit)"
            ) from None
        if done.returncode or not (path := Path(folder, "aligned.fasta.treefile")).exists():
            lines = (done.stdout + done.stderr).strip().splitlines()
            cause = dict.fromkeys([line for line in lines if "ERROR" in line] or lines[-2:])
            raise InputError(f"IQ-TREE stopped with status {done.returncode}: {' '.join(cause)}")
        tree = one_entry(path, None, []).parse().tree
    return replace(tree, tip_labels=tuple(labels[int(str(name)[1:])] for name in tree.tip_labels))
