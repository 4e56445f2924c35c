"""Simulate dated trees under the Beta-coalescent, and write them as Newick."""

import argparse
import inspect
import sys
from pathlib import Path

import numpy as np

from .. import _checks
from .._files import check_folder, replacing
from .._progress import progress
from ..errors import InputError
from ..phylodyn.simulators import beta_coalsim, generate_newick_multif
from ..simulation.trajectories import TRAJECTORIES


def numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def setting(text: str) -> tuple[str, float]:
    name, value = text.split("=")
    return name, float(value)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--alpha", type=float, required=True, help="in (0, 2]; 2 is Kingman's coalescent")
    add("--tips", metavar="N[,N…]", type=numbers, required=True, help="in all, or at each time")
    add("--times", metavar="T[,T…]", type=numbers, default=[0.0], help="of sampling (default: 0)")
    add(
        "--traj",
        type=lambda name: name.removesuffix("_traj"),
        choices=TRAJECTORIES,
        default="unif",
        help="the shape of Ne(t) (default: unif, a constant 100)",
    )
    add("--set", metavar="NAME=X", type=setting, action="append", default=[], help="traj's option")
    add("--trees", metavar="N", type=int, default=1, help="how many, one a line (default: 1)")
    add("--seed", metavar="N", type=int, help="default: a new one each run")
    add("--out", metavar="FILE", type=Path, help="default: standard output")


def run(options: argparse.Namespace) -> None:
    alpha, count = (
        _checks.alpha("--alpha", options.alpha),
        _checks.whole("--trees", options.trees, 1),
    )
    tips, times = (
        _checks.counts("--tips", options.tips, 1),
        _checks.vector("--times", options.times),
    )
    if len(tips) == 1:
        tips = np.bincount(np.arange(tips[0]) % len(times), minlength=len(times))
    if len(tips) != len(times):
        raise InputError(
            f"--tips must be one total, or a number for each of the {len(times)} --times"
        )
    traj, settings = TRAJECTORIES[options.traj], dict(options.set)
    known = list(inspect.signature(traj).parameters)[1:]
    if unknown := [name for name in settings if name not in known]:
        raise InputError(
            f"{options.traj} has no {unknown[0]!r}; it has: {', '.join(known) or 'none'}"
        )
    rng = _checks.generator(
        None if options.seed is None else _checks.whole("--seed", options.seed, 0)
    )
    events = (
        beta_coalsim(times, tips, alpha, traj, rng=rng, **settings)
        for _ in progress(range(count), "Simulating")
    )
    lines = (generate_newick_multif(each, rng=rng).newick.to_newick() + "\n" for each in events)
    if options.out is None:
        sys.stdout.writelines(lines)
        return
    check_folder(options.out.parent)
    options.out.parent.mkdir(parents=True, exist_ok=True)
    with replacing(options.out) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.writelines(lines)
