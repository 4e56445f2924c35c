"""Time and memory from 1,000 to 1,000,000 tips, and the command's start-up."""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import pyphylodyn_lambda as pl

from .common import machine, print_table, simulated
from .speed import median_seconds

_LIBRARIES = "import numpy, pandas, scipy.linalg, scipy.optimize, scipy.special"


def _simulate(tips: int, path: Path) -> float:
    def run() -> None:
        rng = np.random.default_rng(1)
        tree = simulated(rng, rng.uniform(0, 30, tips), np.ones(tips), 1.6, pl.cyclic_traj)
        path.write_text(tree.to_newick())

    return median_seconds(run, 3)


def _fit(path: Path) -> tuple[float, float]:
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    seconds = median_seconds(lambda: pl.fit(pl.read_tree(path)), 3)
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> None:
    print(machine(), end="\n\n")
    rows, before = [], None
    # A fresh process for each job, so that its peak memory is its own.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        for tips in (10**3, 10**4, 10**5, 10**6):
            path = Path(folder, "tree.nwk")
            simulating = pool.submit(_simulate, tips, path).result()
            fitting, megabytes = pool.submit(_fit, path).result()
            now = np.array([fitting, simulating])
            steps = ["", ""] if before is None else [f"{step:.1f}" for step in now / before]
            rows.append(
                [
                    f"{tips:,}",
                    f"{fitting:.3g}",
                    steps[0],
                    f"{megabytes:,.0f}",
                    f"{simulating:.3g}",
                    steps[1],
                ]
            )
            before = now
    print_table(
        ["Tips", "Read and fit, s", "Step", "Peak MB", "Simulate and write, s", "Step"], rows
    )

    ours, libraries = (
        median_seconds(
            partial(subprocess.run, [sys.executable, *line], capture_output=True, check=True), 9
        )
        for line in (["-m", "pyphylodyn_lambda", "--version"], ["-c", _LIBRARIES])
    )
    print(f"Start-up: {ours:.2f} s, {ours / libraries:.2f} times `{_LIBRARIES}`")


if __name__ == "__main__":
    main()
