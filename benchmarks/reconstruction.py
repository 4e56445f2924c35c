"""The paper's reconstruction study: sequences on known trees, rebuilt by IQ-TREE and TreeTime."""

import io
import shutil
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

import pyphylodyn_lambda as pl

from . import common
from .common import POPULATIONS, Row
from .sequences import evolve, fasta, tip_dates

_SITES = 10_000
_POLYTOMIES = ("kept", "resolved")
_IQTREE = shutil.which("iqtree2") or shutil.which("iqtree3") or shutil.which("iqtree")


def date(
    folder: Path, dates: dict[str, float], clock_rate: float, polytomies: str, seed: int
) -> None:
    from Bio import Phylo
    from treetime import TreeTime

    timed = TreeTime(
        dates=dates,
        tree=str(folder / "aligned.fasta.treefile"),
        aln=str(folder / "aligned.fasta"),
        gtr="JC69",
        verbose=-1,
        rng_seed=seed,
    )
    with redirect_stdout(io.StringIO()):
        timed.run(
            root="least-squares",
            infer_gtr=False,
            fixed_clock_rate=clock_rate,
            resolve_polytomies=polytomies == "resolved",
            max_iter=2,
            raise_uncaught_exceptions=True,
        )
    Phylo.write(timed.tree, folder / f"{polytomies}.nwk", "newick", format_branch_length="%.12g")


def rebuild(folder: Path, truth: pl.Tree, clock_rate: float, seed: int) -> None:
    dates = tip_dates(truth)
    folder.mkdir(parents=True, exist_ok=True)
    sequences = evolve(np.random.default_rng(seed), truth, clock_rate, _SITES)
    (folder / "aligned.fasta").write_text(fasta(sequences))
    command = [str(_IQTREE), "-s", "aligned.fasta", "-m", "JC", "-fast", "-nt", "1", "-redo"]
    subprocess.run([*command, "-seed", str(seed)], cwd=folder, check=True, capture_output=True)
    for polytomies in _POLYTOMIES:
        date(folder, dates, clock_rate, polytomies, seed)


def rebuilt(
    rng: np.random.Generator,
    alpha: float,
    tips: int,
    mutations: int,
    population: str,
    keep: Path | None,
) -> list[Row]:
    truth = common.sampled_over_a_year(rng, tips, alpha, population)
    clock_rate = mutations * len(truth.edges) / truth.branches().sum() / _SITES
    seed = int(rng.integers(1, 2**31))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(keep or scratch) / f"{alpha}-{mutations}-{population}-{seed}"
        if not (folder / f"{_POLYTOMIES[-1]}.nwk").exists():
            rebuild(folder, truth, clock_rate, seed)
        trees = {name: pl.read_tree(folder / f"{name}.nwk") for name in _POLYTOMIES}
    rows = []
    for polytomies, found in trees.items():
        # TreeTime keeps a dated tree's lengths as time multiplied by the rate.
        tree = replace(found, lengths=np.asarray(found.lengths) / clock_rate)
        check = pl.check_resolution(tree, clock_rate=clock_rate, sequence_length=_SITES, rng=rng)
        coverage = pl.envelope_new(pl.fit(tree), POPULATIONS[population]).avg
        rows.append({"polytomies": polytomies, "band": coverage} | common.check_row(check, alpha))
    return rows


def main() -> None:
    parser = common.study_parser(__doc__, trees=8)
    parser.add_argument("--keep", type=Path, help="keep the rebuilt trees here, and reuse them")
    options = parser.parse_args()
    if _IQTREE is None:
        sys.exit("IQ-TREE is not on the PATH; on Debian: apt-get install iqtree")
    keys = ["alpha", "tips", "mutations", "population"]
    design = [
        *product([2.0], [200], [1, 3, 10], POPULATIONS),
        *product([1.3], [150], [10], POPULATIONS),
    ]
    settings = [dict(zip(keys, values, strict=True), keep=options.keep) for values in design]
    table = common.replicate(rebuilt, settings, options.trees, options)
    table = table.sort_values("polytomies", kind="stable")
    keys = ["polytomies", "alpha", "mutations"]
    common.print_check_rates(table, keys)
    bands = table.groupby(keys, sort=False)
    common.print_table(
        [*keys, "Coverage of Ne by fit's band"],
        ([*key, f"{part.band.mean():.0%}"] for key, part in bands),
    )


if __name__ == "__main__":
    main()
