"""How soon a run ends when it is stopped, and what its checkpoints cost."""

import os
import signal
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from threading import Timer
from typing import Any
from unittest import mock

import pandas as pd

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.analyses.checkpoint import Checkpoint
from pyphylodyn_lambda.inference.genealogies import chains

from .. import common
from ..agreement.real_data import FOLDER, SARS_COV_2, SEQUENCES
from .processes import Process, dask, python

_LIMIT, _STRIKE, _NEVER = 25, 15, 10**9
# No run may converge before its stop.
_ENDLESS = f"""if True:
    import sys
    from pyphylodyn_lambda.cli import main
    from pyphylodyn_lambda.inference.genealogies import chains
    chains.LEAST_ESS = {_NEVER}
    sys.exit(main(sys.argv[1:]))
"""
_EBOLA: dict[str, Any] = {
    "data": FOLDER.parent / "outbreaks" / "ebola_1610.nexus",
    "sequence_length": 18_996,
}


@contextmanager
def _command(out: Path, *flags: Any, **options: Any) -> Iterator[Process]:
    given = SARS_COV_2["data"], "--metadata", SARS_COV_2["metadata"], "--sequence-length", 29_903
    line = "-c", _ENDLESS, "fit-mutations", *given, "--time-limit", _LIMIT, "--out", out
    with python(*line, *flags, stdout=subprocess.DEVNULL, **options) as command:
        yield command


def _after(command: Process, strike: Callable[[], None], out: Path) -> float:
    time.sleep(_STRIKE)
    strike()
    start = time.monotonic()
    assert command.wait() == 0 and pl.load(out).warnings
    return time.monotonic() - start


def _stops(folder: Path) -> Iterator[tuple[str, float]]:
    with _command(out := folder / "term") as command:
        yield "Seconds from SIGTERM to the end", _after(command, command.terminate, out)
    with (
        dask(folder) as (address, found),
        _command(out := folder / "a", "--scheduler", address) as run,
    ):
        yield "Seconds from killing Dask's scheduler", _after(run, found["scheduler"].kill, out)
    with (
        dask(folder) as (address, found),
        _command(out := folder / "b", "--scheduler", address) as run,
    ):
        seconds = _STRIKE + _after(run, found["worker"].kill, out) - _LIMIT
        yield "Seconds past the limit, with Dask's only worker killed", seconds
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        Timer(_STRIKE, os.kill, (pool.submit(os.getpid).result(), signal.SIGKILL)).start()
        start = time.monotonic()
        pl.fit_mutations(**SARS_COV_2, executor=pool, rng=1)
        yield "Seconds from killing a pool's worker", time.monotonic() - start - _STRIKE
    environment, waits = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}, []
    for seconds in (1, 10, 25):
        with _command(folder / "first", env=environment, stderr=subprocess.PIPE) as command:
            assert command.stderr and command.stderr.readline().startswith("Compiling")
            time.sleep(seconds)
            command.terminate()
            start = time.monotonic()
            assert command.wait() == 130
            waits.append(time.monotonic() - start)
    yield "Most seconds from a signal while compiling", max(waits)
    start = time.monotonic()
    pl.fit_mutations(**_EBOLA, time_limit=10, rng=1)
    yield "Seconds past a limit of 10, on Ebola's 1,610 tips", time.monotonic() - start - 10


def _cost(folder: Path, **options: Any) -> float:
    spent, offer = [], Checkpoint.offer

    def timed(*arguments: Any, **keywords: Any) -> None:
        start = time.monotonic()
        offer(*arguments, **keywords)
        spent.append(time.monotonic() - start)

    start = time.monotonic()
    with mock.patch.object(Checkpoint, "offer", timed):
        pl.fit_mutations(**options, checkpoint=folder, resume=False, time_limit=40, rng=1)
    return 100 * sum(spent) / (time.monotonic() - start)


@mock.patch.object(chains, "LEAST_ESS", _NEVER)
def main() -> None:
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    with tempfile.TemporaryDirectory() as folder:
        cases: dict[str, Any] = {
            "SARS-CoV-2": SARS_COV_2,
            "Zika": {"data": SEQUENCES / "zika.fasta.xz"},
        }
        rows = [
            (
                f"Checkpoints' percentage of the time, on {name}",
                _cost(Path(folder, name), **options),
            )
            for name, options in cases.items()
        ]
        rows += _stops(Path(folder))
    common.save("stops", pd.DataFrame(rows, columns=["what", "value"]))


if __name__ == "__main__":
    main()
