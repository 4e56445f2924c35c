"""Estimate α, Ne(t) and the clock from an alignment or an undated tree, with the tips' dates."""

import argparse
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from .. import _checks
from ..analyses.checkpoint import NAME
from ..analyses.mutations import fit_mutations
from ..errors import InputError
from ..parallel import workers
from ..results.fit import Fit
from .finish import finish
from .options import (
    add_common_arguments,
    add_worker_arguments,
    check_flags,
    check_strict,
    model_choice,
)
from .reading_flags import add_reading_arguments, reading_choice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser, cells=50)
    add = add_reading_arguments(parser).add_argument
    add("--clock", choices=("relaxed", "strict"), default="relaxed", help="default: relaxed")
    add(
        "--errors", metavar="MEAN", type=float, help="false mutations a genome (default: estimated)"
    )
    add = parser.add_argument_group("an alignment").add_argument
    add("--substitution", choices=("k80", "k81"), help="default: k81")
    add("--site-rates", choices=("gamma", "equal"), help="default: gamma")
    add("--start-tree", metavar="TREE", type=Path, help="only where the chains start")
    add("--tree-builder", choices=("iqtree",), help="build one tree, and take it as known")
    add = parser.add_argument_group("the run").add_argument
    add("--horizon", metavar="AGE", type=float, help="where the cells end (default: near the root)")
    add("--chains", metavar="N", type=int, default=4, help="default: 4")
    add("--time-limit", metavar="SECONDS", type=float, default=3600, help="default: 3600")
    add("--resume", action="store_true", help="go on from the checkpoint in --out, if there is one")
    add_worker_arguments(parser, jobs=None)


def run(options: argparse.Namespace, function: Callable[..., Fit] = fit_mutations) -> None:
    count, positive = partial(_checks.whole, least=1), _checks.positive
    not_negative = partial(positive, or_zero=True)
    check_flags(
        options, {"cells": count, "chains": count, "errors": not_negative, "horizon": positive}
    )
    names = (
        *("clock", "errors", "horizon", "chains", "time_limit", "resume"),
        *("substitution", "site_rates", "start_tree", "tree_builder"),
    )
    reading = reading_choice(options)
    checkpoint = options.out / NAME
    new = [path for path in (checkpoint, *checkpoint.parents) if not path.exists()]
    with ExitStack() as stack:
        executor, _ = stack.enter_context(workers(1, options.scheduler))
        if options.jobs is not None:
            executor = stack.enter_context(ThreadPoolExecutor(options.jobs))
        result = function(
            options.file,
            alpha=options.alpha,
            executor=executor,
            checkpoint=checkpoint,
            **{name: getattr(options, name) for name in names},
            **reading,
            **model_choice(options),
        )
    try:
        check_strict(options, result.warnings)
    except InputError:  # --strict writes nothing.
        with suppress(OSError):
            for path in new:
                (path.unlink if path == checkpoint else path.rmdir)()
        raise
    finish(options, result)
