"""`fit_mutations`: α and Ne(t) over all the genealogies that the mutations allow."""

import math
import os
import time
from collections.abc import Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _checks
from .._fingerprint import fingerprint
from .._foreign import adapted
from .._signals import despite_one_interrupt, termination_as_interrupt
from .._types import Seed
from ..errors import InputError
from ..inference.genealogies.problem import Data, Model
from ..inputs.divergence import Divergence
from ..model.covariates import Design, design_of, no_design
from ..model.prior import native_walk
from ..notices import code_of, warn
from ..parallel import check_executor
from ..results.fit import Fit
from ..samples.choosing import texts
from .checkpoint import Checkpoint
from .methods import effect_fields
from .mutations_result import result_of
from .options import Wanted, recorded
from .reading import read_data
from .sequence_model import SequenceOptions

_NO_ERRORS = "too few mutations are shared for errors to be told from the clock's own"
_ONE_TREE = (
    "The root is given, so IQ-TREE built one tree, which is taken as known. To sample the tree and "
    "allow for unread bases, let the dates find the root, and list an outgroup in drop (--drop)."
)


@termination_as_interrupt()
def fit_mutations(
    data: Any,
    alpha: float | None = None,
    *,
    metadata: Any = None,
    where: Mapping[str, Any] | None = None,
    drop: Any = None,
    node_data: Any = None,
    sequence_length: int | None = None,
    clock_rate: Any = None,
    clock: str = "relaxed",
    root: str | None = None,
    outgroup: Any = None,
    cells: int = 50,
    horizon: float | None = None,
    chains: int = 4,
    time_limit: float = 3600,
    rng: Seed = None,
    executor: Executor | None = None,
    covariates: Any = None,
    pref: bool = False,
    tau_prior: Any = "gamma",
    errors: float | None = None,
    date_column: Any = None,
    ages: bool | None = None,
    count_column: str | None = None,
    one_per: Any = None,
    tree_builder: str | None = None,
    substitution: str | None = None,
    site_rates: str | None = None,
    start_tree: Any = None,
    checkpoint: Any = None,
    resume: bool = True,
) -> Fit:
    """Estimate Ne(t), α, the clock rate and the root's age, with the genealogy unknown.

    `data` is an alignment, or an undated tree of mutations. The tips' dates come from `metadata`,
    or else from annotations and labels; `where`, `drop` and `node_data` are as in `read_tree`.
    `sequence_length` turns a tree's lengths per site into counts, or gives the genome's length for
    an alignment of SNPs, and makes rates per site. `alpha` holds α fixed; 2 is Kingman's.

    `date_column` names the table's dates, `ages` says whether they are ages before the present, and
    `count_column` names how many samples each record stands for. `one_per` keeps one sample for
    each value of a column, or of several. `check_data` shows what all these give, without a fit.

    From an alignment, the topology and where the mutations lie are sampled too. `substitution` is
    "k81", the default, or "k80". `site_rates` is "gamma", the default, or "equal". `start_tree` is
    only where the chains start. With `tree_builder="iqtree"` that program builds one tree, which is
    taken as known, as it is when `outgroup` or `root="keep"` gives the root.

    Each genome may have private mutations beyond the clock's, such as sequencing errors. Their mean
    is estimated, unless `errors` fixes it; 0 leaves them out.

    `clock_rate` is a number that fixes the rate, or a mean and sd for its prior. `clock` is
    "relaxed" or "strict". `root` is "keep" or "sample"; by default only a rooted tree keeps its
    own. `outgroup` roots the tree on those tips, and drops them. There are `cells` even cells from
    0 to `horizon`, which by default lies near the root; the last has no end.

    The `chains` run until the smallest ESS is 400 and R-hat is at most 1.01, and then until the
    probability of Kingman is precise. After `time_limit` seconds, Ctrl-C, SIGTERM or the loss of
    the workers, the draws so far are kept, with a warning. They run on this machine's cores unless
    an `executor` is given, and the result is the same either way.

    `checkpoint` is a file or a folder, in which the chains' state is kept as they run. The same
    call goes on from it, and gives the draws of an unbroken run. `resume=False` starts again.

    `covariates` and `tau_prior` are as in `fit`. `pref` is refused: the sampling model has modes
    between which this sampler could not move.
    """
    deadline = time.monotonic() + _checks.number("time_limit", time_limit, infinite=True)
    if not time_limit > 0:
        raise InputError(f"time_limit must be above 0 seconds, not {time_limit:g}")
    alpha = None if (alpha := adapted(alpha)) is None else _checks.alpha("alpha", alpha)
    cells = _checks.whole("cells", cells, 1, 1000)
    chains, generator = _checks.whole("chains", chains, 1, 64), _checks.generator(rng)
    horizon = None if horizon is None else _checks.positive("horizon", horizon)
    relaxed = _checks.choice("clock", clock, ("relaxed", "strict")) == "relaxed"
    errors = None if errors is None else _checks.positive("errors", errors, or_zero=True)
    check_executor(executor)
    wanted = Wanted.checked(None, None, covariates, pref, tau_prior)
    if wanted.pref:
        raise InputError(
            "fit_mutations cannot model the sampling times: leave out pref, or use fit_trees with "
            "pref on its genealogies"
        )

    options = SequenceOptions(tree_builder, substitution, site_rates, start_tree)
    rooted = bool(texts("outgroup", outgroup)) or (isinstance(root, str) and root == "keep")
    keeper = None if checkpoint is None else Checkpoint(checkpoint, resume)
    search = options.search(rooted, int(generator.integers(1, 2**31)), executor, deadline)
    reading = read_data(
        data,
        replace(search, built=keeper.trees) if search and keeper else search,
        metadata=metadata,
        where=where,
        drop=drop,
        node_data=node_data,
        sequence_length=sequence_length,
        clock_rate=clock_rate,
        root=root,
        outgroup=outgroup,
        date_column=date_column,
        ages=ages,
        count_column=count_column,
        one_per=one_per,
    )
    found, (last_date, bounds) = reading.found, reading.tip_ages()
    tree, notes, sequences = found.tree, found.notes, options.sequences(found)
    counts, one_tree = tree.branches().astype(np.int64), found.built and sequences is None
    problem = Data(tree.parents(), counts, bounds, reading.free_root, sequences)
    notes += (_ONE_TREE,) * (one_tree and not tree_builder)
    if errors != 0 and not problem.shows_errors:
        if errors is not None:
            raise InputError(f"{_NO_ERRORS}: leave out errors (--errors)")
        errors, notes = 0.0, (*notes, f"Errors are taken as none, since {_NO_ERRORS}.")
    expected = _expected_errors(found)
    clock_model = replace(reading.clock(relaxed), errors=errors, expected_errors=expected)
    chosen = {
        "cells": cells,
        "chains": chains,
        "clock": clock,
        "errors": errors,
        "tree_builder": "IQ-TREE" if one_tree else None,
        "substitution": sequences and (substitution or "k81"),
        "site_rates": sequences and (site_rates or "gamma"),
        "root": "sample" if reading.free_root else "keep",
        **dict(zip(("clock_rate", "clock_rate_sd"), reading.rate, strict=False)),
    }
    if keeper:
        parts = {
            "the tips, or their order,": (tree.tip_labels,),
            "the tips' dates": (bounds, last_date),
            "the sequences": (sequences and sequences.alignment,),
            "the trees": (problem.parent, counts, sequences and sequences.start),
            "the covariates": (wanted.series,),
        }
        more = {"alpha": alpha, "horizon": horizon, "sequence_length": found.sites}
        more |= {"clock_rate": None, "clock_rate_sd": None, "tau_prior's rate": wanted.penalty}
        keeper.belongs_to({k: fingerprint(*v) for k, v in parts.items()}, more | chosen, rng)
    warn(*found.warnings)

    def design_to(end: float) -> Design:
        grid = np.linspace(0, end, cells + 1)
        return (
            no_design(cells) if wanted.series is None else design_of(wanted.series, grid, last_date)
        )

    def model_to(end: float) -> Model:
        grid, design = np.linspace(0, end, cells + 1), design_to(end)
        walk = native_walk(grid, wanted.penalty)
        return Model(alpha, clock_model, grid, walk, design.matrix, design.precision, design.trends)

    from ..inference.genealogies.chains import sample  # Loads Numba.

    # The compiled loops release the interpreter, so threads run side by side.
    own_pool = ThreadPoolExecutor(min(chains, os.cpu_count() or 1))
    with own_pool if executor is None else nullcontext(executor) as pool:
        run = sample(
            problem,
            clock_model,
            model_to,
            horizon,
            chains=chains,
            rng=generator,
            executor=pool,
            deadline=deadline,
            keeper=keeper,
        )
    design = design_to(float(run.model.grid[-1]))
    result = replace(
        despite_one_interrupt(lambda: result_of(run, reading, sequences)),
        notes=(*notes, *design.notes),
        pc_rate=wanted.penalty,
        built_tree=tree if one_tree else None,
        options=recorded(rng, horizon=run.model.grid[-1], **chosen),
        **effect_fields(design, run.effects),
    )
    warn(*result.warnings[len(found.warnings) :])
    return result


def _expected_errors(found: Divergence) -> float:
    """A short gene has fewer than a genome. The sites of a SNP alignment stand for a genome."""
    if found.sites is None or "snp-only" in map(code_of, found.warnings):
        return 1.0
    return min(1.0, math.sqrt(found.sites / 10_000))
