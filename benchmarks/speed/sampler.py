"""The speed of `fit_mutations`: beside MMCTime, by the number of tips, and from sequences.

ESS is the smallest over α, the rate and the root's age. CPU time counts the warm-up, but not the
compiling that the first call ever does.
"""

import argparse
import json
import resource
import subprocess
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

import pyphylodyn_lambda as pl

from .. import common
from ..agreement.real_data import LEE, SARS_COV_2, SEQUENCES
from ..common import Row
from ..simulated.sequences import counted, tip_dates
from .phylodyn import smallest_ess

_RECORDED_MMCTIME = {"data": "Lee, MMCTime as recorded", "ess": 400, "cpu_seconds": 765}


def _simulated(tips: int, mutations: float, traj: Any) -> dict[str, Any]:
    rng = np.random.default_rng(tips)
    tree = common.simulated(rng, rng.random(tips), np.ones(tips), 1.6, traj)
    rate = mutations * len(tree.edges) / tree.branches().sum()
    return {"data": counted(rng, tree, rate), "metadata": tip_dates(tree)}


def trees_by_size() -> dict[str, dict[str, Any]]:
    fast, growing = partial(pl.exp_traj, scale=1e5, rate=8), common.POPULATIONS["growing"]
    return {
        "SARS-CoV-2": SARS_COV_2,
        "200 tips, fast growth, 30 mutations a branch": _simulated(200, 30, fast),
        **{
            f"{tips:,} tips": _simulated(tips, 3, growing) | {"time_limit": 1500}
            for tips in (100, 1000, 10_000)
        },
    }


def _timed(name: str, options: dict[str, Any]) -> Row:
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    pl.fit_mutations(**_simulated(10, 3, common.POPULATIONS["constant"]), time_limit=0.1)
    cpu, wall = time.process_time(), time.perf_counter()
    result = pl.fit_mutations(**options, rng=1)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    draws = [getattr(result.trace, field) for field in ("alpha", "clock_rate", "root_age")]
    sweeps = result.diagnostics["sweeps"] * len(draws[0])
    return {
        "data": name,
        "ess": float(np.min(array_stats.ess(np.array(draws), method="bulk"))),
        "cpu_seconds": cpu,
        "seconds": wall,
        "converged": "not-converged" not in result.warning_codes,
        "ms_a_sweep": 1000 * cpu / sweeps,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        **{name: getattr(result, name).median for name in ("alpha", "clock_rate", "root_age")},
        "warnings": " ".join(result.warning_codes),
    }


def _ours(name: str, options: dict[str, Any]) -> Row:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:  # For its own peak of memory.
        row = fresh.submit(_timed, name, options).result()
    print(row, flush=True)
    return row


def _mmctime() -> Row:
    table = pd.read_csv(str(LEE["metadata"]), sep="\t", index_col=0)
    labels = list(map(str, pl.read_tree(LEE["data"]).tip_labels))
    dates = table["Year of sampling"].loc[labels].rename("date").rename_axis("name")
    with tempfile.TemporaryDirectory() as folder:
        dates.to_csv(file := Path(folder, "dates.csv"))
        line = [
            "Rscript",
            *map(str, (Path(__file__).with_name("time_mmctime.R"), LEE["data"], file)),
        ]
        try:
            done = subprocess.run(line, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            return _RECORDED_MMCTIME
    found = json.loads(done.stdout.splitlines()[-1])
    draws = np.array(found["draws"])
    ess = smallest_ess(draws[:, draws.shape[1] // 10 :])
    return {"data": "Lee, MMCTime in this run", "ess": ess, "cpu_seconds": found["seconds"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["mmctime", "sizes", "sequences"])
    parser.add_argument("--time-limit", type=float, default=3600, help="for each alignment")
    part = (options := parser.parse_args()).part
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    if part == "mmctime":
        rows = [_ours("Lee", LEE), _mmctime()]
    elif part == "sequences":
        files = ("zika.fasta.xz", "exp_1000.maple.xz", "exp_10000.maple.xz")
        rows = [
            _ours(file.split(".")[0], {"data": SEQUENCES / file, "time_limit": options.time_limit})
            for file in files
        ]
    else:
        rows = [_ours(name, given) for name, given in trees_by_size().items()]
    table = pd.DataFrame(rows)
    common.save(f"sampler_{part}", table.assign(ess_a_second=table.ess / table.cpu_seconds))


if __name__ == "__main__":
    main()
