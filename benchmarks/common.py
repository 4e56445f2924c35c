"""What the benchmarks share: options, workers, tables and simulated trees."""

import argparse
import json
import platform
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl
from pyphylodyn_lambda._progress import progress
from pyphylodyn_lambda.cli.options import add_worker_arguments
from pyphylodyn_lambda.parallel import futures_in_order, workers

Row = dict[str, Any]
ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
TABLES = ROOT / "docs" / "tables"
POPULATIONS = {
    "constant": partial(pl.unif_traj, level=1),
    "growing": partial(pl.exp_traj, scale=20, rate=3),
}


def study_parser(description: str | None, trees: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--trees", type=int, default=trees, help=f"a setting (default: {trees})")
    parser.add_argument("--seed", type=int, default=2024)
    parser.add_argument("--csv", type=Path, help="save a row for each fit here")
    parser.add_argument(
        "--resume", type=Path, help="keep finished trees here, and skip those in it"
    )
    add_worker_arguments(parser)
    return parser


def _quietly(function: Callable[..., list[Row]], task: tuple[Row, list[int]]) -> list[Row]:
    setting, seed = task
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pl.AnalysisWarning)
        return [setting | row for row in function(np.random.default_rng(seed), **setting)]


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else str(value)


def replicate(
    function: Callable[..., list[Row]],
    settings: Sequence[Row],
    trees: int,
    options: argparse.Namespace,
) -> pd.DataFrame:
    """Run `function(rng, **setting)` for each setting, `trees` times with seeds of their own."""
    tasks = [
        (setting, [options.seed, at, tree])
        for tree in range(trees)
        for at, setting in enumerate(settings)
    ]
    done: dict[str, list[Row]] = {}
    if options.resume and options.resume.exists():
        done = dict(map(json.loads, options.resume.read_text().splitlines()))
    keys = [f"{function.__name__} {seed} {setting}" for setting, seed in tasks]
    left = [(key, task) for key, task in zip(keys, tasks, strict=True) if key not in done]
    with workers(options.jobs, options.scheduler) as (executor, in_flight):
        work = [task for _, task in left]
        futures = futures_in_order(partial(_quietly, function), work, executor, 8 * in_flight)
        for (key, _), (_, future) in zip(left, progress(futures, "Trees", len(left)), strict=True):
            done[key] = future.result()
            if options.resume:
                with options.resume.open("a") as file:
                    print(json.dumps([key, done[key]], default=_plain), file=file)
    table = pd.DataFrame([row for key in keys for row in done[key]])
    if options.csv:
        table.to_csv(options.csv, index=False)
    return table


def save(name: str, table: pd.DataFrame) -> None:
    """Print a full table, and write it where the manual's plots read it."""
    TABLES.mkdir(parents=True, exist_ok=True)
    table.to_csv(TABLES / f"{name}.csv", index=False, float_format="%.4g", lineterminator="\n")
    print(table.to_string(index=False, float_format="{:.3g}".format), end="\n\n", flush=True)


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(TABLES / f"{name}.csv")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(": ")[1] for line in lines if line.startswith("model name"))
    processor = next(names, platform.machine())
    return f"{processor}, Python {platform.python_version()}, NumPy {np.__version__}"


def simulated(
    rng: np.random.Generator, times: Any, counts: Any, alpha: float, traj: Any
) -> pl.Tree:
    events = pl.beta_coalsim(times, counts, alpha, traj, rng=rng)
    tree: pl.Tree = pl.generate_newick_multif(events, rng=rng).newick
    return tree


def sampled_over_a_year(
    rng: np.random.Generator, tips: int, alpha: float, population: str
) -> pl.Tree:
    return simulated(rng, rng.random(tips), np.ones(tips), alpha, POPULATIONS[population])


def depths(tree: pl.Tree) -> np.ndarray:
    depth, length = np.zeros(len(tree.edges) + 1), tree.branches()
    for parent, child in tree.edges:
        depth[child] = depth[parent] + length[child]
    return depth


def collapsed(rng: np.random.Generator, tree: pl.Tree, rate: float) -> pl.Tree:
    """The tree with each inner node whose branch draws no mutation moved up to its parent."""
    depth, bare = depths(tree), rng.poisson(rate * tree.branches()) == 0
    for parent, child in tree.edges:
        if child >= tree.tips and bare[child]:
            depth[child] = depth[parent]
    return replace(tree, lengths=depth[tree.edges[:, 1]] - depth[tree.edges[:, 0]])


def check_row(check: pl.ResolutionCheck, alpha: float) -> Row:
    raw, adjusted = check.observed_alpha, check.alpha
    return {
        "raw": raw.median,
        "raw_rejects": raw.upper < 2,
        "raw_covers": raw.lower <= alpha <= raw.upper,
        "adjusted": adjusted.median,
        "rejects": check.p_value <= 0.05,
        "covers": adjusted.lower <= alpha <= adjusted.upper,
        "flagged": any("better resolved" in text for text in check.warnings),
    }


def check_rates(checks: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The medians of the estimates, and the means of all else."""
    rest = [name for name in checks.select_dtypes(["number", "bool"]) if name not in keys]
    how = {str(name): (name, "median" if name in ("raw", "adjusted") else "mean") for name in rest}
    return checks.groupby(keys, sort=False).agg(trees=("raw", "size"), **how).reset_index()
