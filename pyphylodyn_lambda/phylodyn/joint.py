"""α and Ne(t) together, by the paper's hybrid method and its MCMC."""

import math
from typing import Any

import numpy as np

from .. import _checks
from .._types import Seed
from ..errors import InputError
from ..genealogy import BINARY_NOTE, Genealogy
from ..inference.hmc import split_hmc
from ..inference.laplace.hybrid import alternate
from ..inference.region import locate
from ..inference.tabulated import LEVELS
from ..model.beta import BetaMergers
from ..model.cells import even_grid, midpoints, tabulate
from ..model.likelihood import BetaLikelihood
from ..model.prior import RandomWalk, random_walk
from ..notices import warn
from . import quirks
from .bnpr import BNPR_Lambda
from .record import Record
from .summaries import statistics

# The prior of phylodyn's MCMC, which is not that of its other functions.
_SHAPE, _RATE, _ANCHOR = 0.001, 0.01, 1e-4


def _likelihood(tree: Any, cells: int, corrected: bool) -> tuple[Genealogy, BetaLikelihood]:
    genealogy = quirks.genealogy_of(tree)
    if genealogy.is_binary:
        warn(BINARY_NOTE)
    table = tabulate(genealogy, even_grid(genealogy, cells), quirks.lone_rate(None, corrected))
    return genealogy, BetaLikelihood(table, BetaMergers(genealogy.lineages, genealogy.block_sizes))


def posterior_beta_coal_hybrid(
    tree: Any,
    tol: float = 1e-3,
    lengthout: int = 100,
    maxiter: int = 50,
    *,
    corrected: bool = False,
) -> Record:
    """From the block-size MLE, fit Ne(t) and α in turn until α moves by no more than `tol`.

    It takes at most `maxiter` turns, on `lengthout` cells. `corrected=True` follows the paper where
    phylodyn departs from it. Returns `alpha_opt`, `alpha_block_size_MLE`, `niter`, and `BNPR`:
    the fit at `alpha_opt`.
    """
    tol, cells = _checks.positive("tol", tol), _checks.cells("lengthout", lengthout)
    maxiter, corrected = _checks.whole("maxiter", maxiter, 1), _checks.flag("corrected", corrected)
    genealogy, likelihood = _likelihood(tree, cells, corrected)
    start = quirks.block_size_mle(genealogy, corrected)
    found = alternate(likelihood, random_walk(likelihood.cells.grid), start, tol, maxiter)
    warn(*found.warnings)
    record = Record(
        alpha_opt=found.alpha,
        alpha_block_size_MLE=start,
        niter=found.iterations,
        BNPR=BNPR_Lambda(genealogy, found.alpha, lengthout=cells, corrected=corrected),
    )
    return quirks.described(record, genealogy)


def posterior_beta_coal_MCMC_w_sHMC(
    tree: Any,
    nsamp_total: int = 20000,
    lengthout: int = 100,
    burn_in: float = 0.1,
    *,
    corrected: bool = False,
    rng: Seed = None,
) -> Record:
    """One chain of `nsamp_total` iterations on `lengthout` grid points, less the `burn_in`.

    `corrected` is as in `BNPR_Lambda`. In the result, `alpha` has α's draws, `f` is -log Ne as
    cells × draws, `eps` is exp(f), and `kappa` is the log precision.
    """
    total = _checks.whole("nsamp_total", nsamp_total, 1)
    points = _checks.whole("lengthout", lengthout, 2, _checks.MAX_CELLS + 1)
    skipped = math.floor(_checks.fraction("burn_in", burn_in) * total + 1e-9)
    if points == 2:
        raise InputError("lengthout counts grid points here, and a random walk needs at least 3")
    generator = _checks.generator(rng)
    genealogy, likelihood = _likelihood(tree, points - 1, _checks.flag("corrected", corrected))
    table = likelihood.cells
    quirks.warn_of_cells(table)

    # The same unscaled prior, in terms of the scaled walk's precision, whose range is known.
    weights = random_walk(table.grid).weights
    scale = float(weights[0] * (table.grid[1] - table.grid[0]))
    prior = RandomWalk(weights, _SHAPE, _RATE * scale, _ANCHOR * scale)
    bins = (np.arange(split_hmc.BINS) + 0.5) * 2 / split_hmc.BINS
    target = split_hmc.Target(likelihood, prior, locate(likelihood, prior), bins)
    samples = split_hmc.sample(target, 1, skipped, total - skipped, generator)
    figures, poor = samples.diagnose(with_alpha=True)
    warn(*poor)

    field = samples.field[0].T
    upper, median, lower = np.exp(-np.quantile(field, LEVELS, axis=1))
    exposure = likelihood.exposure(samples.alpha.mean(axis=1))[0]
    quirks.warn_of_lone_lineages(table, exposure, -np.log(median))
    record = Record(
        alpha=samples.alpha[0],
        eps=np.exp(field),
        f=field,
        grid=table.grid,
        x=midpoints(table.grid),
        **statistics(genealogy, "block_sizes", "samp_times", "coal_times", "n_sampled"),
        kappa=samples.theta[0] + math.log(scale),
        effpop=median,
        effpopmean=np.exp(-field.mean(axis=1)),
        effpop975=upper,
        effpop025=lower,
    )
    return quirks.described(record, genealogy).with_attributes({"diagnostics": figures})
