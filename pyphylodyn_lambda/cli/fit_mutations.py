"""Estimate α, Ne(t) and the clock from an undated tree or an alignment, with the tips' dates."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from .. import _checks
from ..analyses.mutations import fit_mutations
from ..errors import InputError
from ..parallel import workers
from .finish import finish
from .options import (
    add_common_arguments,
    add_tip_arguments,
    add_worker_arguments,
    check_flags,
    model_choice,
    tip_choice,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="DATA", type=Path, help="a tree of mutations, or a FASTA alignment")
    add_common_arguments(parser, cells=50)
    add_tip_arguments(parser)
    add = parser.add_argument_group("the tree and the clock").add_argument
    add("--sequence-length", metavar="SITES", type=int, help="needed for lengths per site")
    add("--node-data", metavar="JSON", type=Path, help="what goes with augur's tree")
    add("--clock", choices=("relaxed", "strict"), default="relaxed", help="default: relaxed")
    add("--clock-rate", metavar="RATE", type=float, help="fix it; per site if the sites are known")
    add("--clock-rate-sd", metavar="SD", type=float, help="make --clock-rate the mean of a prior")
    add("--root", choices=("keep", "sample"), help="default: keep that of a rooted tree")
    add("--outgroup", metavar="LABEL", action="append", help="root on this tip, and drop it")
    add = parser.add_argument_group("the run").add_argument
    add("--horizon", metavar="AGE", type=float, help="where the cells end (default: near the root)")
    add("--chains", metavar="N", type=int, default=4, help="default: 4")
    add("--time-limit", metavar="SECONDS", type=float, default=3600, help="default: 3600")
    add_worker_arguments(parser, jobs=None)


def run(options: argparse.Namespace) -> None:
    count, positive = partial(_checks.whole, least=1), _checks.positive
    check_flags(
        options, {"cells": count, "chains": count, "clock_rate_sd": positive, "horizon": positive}
    )
    rate = options.clock_rate
    if options.clock_rate_sd is not None:
        if rate is None:
            raise InputError("--clock-rate-sd needs --clock-rate too")
        rate = rate, options.clock_rate_sd
    names = (
        "sequence_length",
        "node_data",
        "clock",
        "root",
        "outgroup",
        "horizon",
        "chains",
        "time_limit",
    )
    with ExitStack() as stack:
        executor, _ = stack.enter_context(workers(1, options.scheduler))
        if options.jobs is not None:
            executor = stack.enter_context(ThreadPoolExecutor(options.jobs))
        result = fit_mutations(
            options.file,
            options.alpha,
            clock_rate=rate,
            executor=executor,
            **{name: getattr(options, name) for name in names},
            **tip_choice(options),
            **model_choice(options),
        )
    finish(options, result)
