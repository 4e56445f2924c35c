import json
import math
import os
import shutil
import subprocess
import sys
from concurrent.futures import Executor, Future
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.cli import main

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
AWKWARD = ROOT / "tests" / "awkward"
HET100 = REFERENCE / "trees" / "het100_exp.nwk"
SMALL = "(((a:1,b:1,c:1):1,d:2):1,((e:0.5,f:1.5):0.7,g:1.9):0.8);"
BAND = ("effpop025", "effpop", "effpop975")
_FUNCTIONS = {
    "truncnorm01": lambda x: norm.pdf(x) / (norm.cdf(1) - 0.5),
    "one_plus_t_over_10": lambda t: 1 + t / 10,
}


def unavailable(what, reason):
    """Skip, unless PYPHYLODYN_REQUIRE_<what> says that this must run."""
    (pytest.fail if os.environ.get(f"PYPHYLODYN_REQUIRE_{what}") else pytest.skip)(reason)


@cache
def missing_r_package(*names):
    if shutil.which("Rscript") is None:
        return "R is not installed"
    code = "cat(Filter(function(name) system.file(package = name) == '', commandArgs(TRUE)))"
    found = subprocess.run(["Rscript", "-e", code, *names], capture_output=True, text=True)
    return found.stdout and f"R lacks {found.stdout}"


def load(path):
    return json.loads(Path(path).read_text())


def arguments_of(case):
    """A recorded call's arguments, with its functions in place of their names."""
    arguments = dict(case["args"])
    if isinstance(arguments.get("lambda_meas"), str):
        arguments["lambda_meas"] = _FUNCTIONS[arguments["lambda_meas"]]
    if "fns" in arguments:
        arguments["fns"] = [_FUNCTIONS[name] for name in arguments["fns"]]
    return arguments


def log_band(result):
    return np.log([result[n] if isinstance(result, dict) else getattr(result, n) for n in BAND])


def band_sd(result):
    lower, _, upper = log_band(result)
    return (upper - lower) / 3.92


def assert_bands_agree(ours, theirs, sd, median, ends):
    """Compare quantiles of log Ne in every cell, in units of `sd`."""
    lower, middle, upper = (np.abs(ours - np.asarray(theirs)) / sd).max(axis=1)
    assert middle <= median
    assert max(lower, upper) <= ends


def simulated(seed, tips=40, alpha=1.4, span=1.0, traj=lambda t: np.ones_like(t)):
    rng = np.random.default_rng(seed)
    events = pl.beta_coalsim(span * rng.random(tips), np.ones(tips), alpha, traj, rng=rng)
    return pl.generate_newick_multif(events, rng=rng).newick


def ladder(depth):
    return "(" * depth + "t0:1" + "".join(f",t{i}:{i}):1" for i in range(1, depth + 1)) + ";"


def assert_same_statistics(ours, theirs, atol=1e-9):
    ours, theirs = map(pl.summarize_multif_phylo, (ours, theirs))
    for name in ours:
        np.testing.assert_allclose(ours[name], theirs[name], atol=atol, rtol=0, strict=True)


def command(*arguments, **options):
    line = [sys.executable, "-m", "pyphylodyn_lambda", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, **options)


def run(*arguments):
    try:
        return main(list(map(str, arguments)))
    except SystemExit as stop:
        return stop.code


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def under_cap(call, path):
    """The message of the `InputError` that a call raises, in 3 GB of address space."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces the cap")
    code = f"""if True:
        import resource, sys
        resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
        import pyphylodyn_lambda as pl
        try: {call}
        except pl.InputError as error: print(error)"""
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert not done.stderr
    return done.stdout


class Inline(Executor):
    """Works at once in the caller's thread, and counts its tasks. It fails after the `most`."""

    def __init__(self, most=math.inf, failure=KeyboardInterrupt):
        self.tasks, self.most, self.failure = 0, most, failure

    def submit(self, function, item):
        self.tasks += 1
        if self.tasks > self.most:
            raise self.failure
        future = Future()
        future.set_result(function(item))
        return future
