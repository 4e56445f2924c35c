"""`check_resolution`: a test of Kingman with unresolved branches, and an α that allows for them."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from ... import _checks
from ..._types import FloatArray, Seed
from ...errors import InputError
from ...genealogy import BINARY_NOTE, as_genealogy, as_tree
from ...inference import block_size
from ...inference.tabulated import LEVELS
from ...model.beta import BetaMergers
from ...notices import Notice, warn
from ...parallel import check_executor, run_all
from ...results.estimate import Estimate
from ...results.resolution import ResolutionCheck
from .calibration import Hypothesis, block_size_estimates, simulated_estimates

_HYPOTHESES = 7


def check_resolution(
    tree: Any,
    *,
    clock_rate: float | None = None,
    sequence_length: float,
    rng: Seed = None,
    simulations: int = 200,
    executor: Executor | None = None,
) -> ResolutionCheck:
    """Ask whether branches without mutations explain the tree's multiple mergers.

    `clock_rate` is in substitutions per site and unit of the tree's time; a tree read with augur's
    node data has its own. `simulations` trees are drawn under Kingman's coalescent, and half as
    many under each of six other values of α, by the `executor` if one is given.
    `sequence_length` is the number of sites that were read.
    """
    sites = _checks.whole("sequence_length", sequence_length, 1)
    count, generator = _checks.whole("simulations", simulations, 40), _checks.generator(rng)
    check_executor(executor)
    tree = as_tree(tree)
    clock_rate = getattr(tree, "clock_rate", None) if clock_rate is None else clock_rate
    if clock_rate is None:
        raise InputError(
            "clock_rate (--clock-rate) is needed: substitutions per site and unit of time"
        )
    rate = _checks.positive("clock_rate", clock_rate) * sites
    data = as_genealogy(tree)

    mergers = BetaMergers(data.lineages, data.block_sizes)
    best = block_size.estimate(mergers, data.is_binary)
    observed = Estimate(best, *block_size.interval(mergers, best), "likelihood-ratio")
    # Collapsing only lowers the estimate, so the true α is not far below it.
    alphas = np.linspace(max(0.05, 2 * observed.lower - best - 0.02), 2, _HYPOTHESES)
    hypotheses = [
        Hypothesis(data, alpha, rate, count if alpha == 2 else count // 2, seed)
        for alpha, seed in zip(
            alphas.tolist(), generator.integers(2**63, size=_HYPOTHESES).tolist(), strict=True
        )
    ]
    estimates = run_all(simulated_estimates, hypotheses, executor, "Simulating")
    seen, null = block_size_estimates([data])[0], estimates[-1]
    quantiles = np.array([np.quantile(found, LEVELS, method="weibull") for found in estimates]).T
    expected = np.array([isotonic_regression(row).x for row in quantiles])

    length = data.coal_times @ data.block_sizes - data.coal_times[:-1].sum()
    length -= data.samp_times @ data.n_sampled
    mutations = float(rate * length / data.block_sizes.sum())
    warnings: list[str] = [BINARY_NOTE] if data.is_binary else []
    if mutations < 0.5:
        warnings.append(
            Notice(
                "few-mutations",
                f"At this rate a branch has {mutations:.2g} mutations on average, too few for the "
                "tree to say much about α. Check that the clock rate is per unit of the tree's "
                "time.",
            )
        )
    lower = _crossing(alphas, expected[2], seen, highest=False)
    if seen > null.max():
        lower = observed.lower
        warnings.append(
            Notice(
                "too-resolved",
                "The tree is better resolved than this many mutations allow: the dating tool may "
                "have resolved its polytomies, or the rate is too low. The check is then too "
                "ready to accept Kingman, and its α is too high.",
            )
        )
    warn(*warnings)
    median, upper = (_crossing(alphas, expected[row], seen, highest=True) for row in (1, 0))
    low, centre, high = quantiles[:, -1].tolist()
    return ResolutionCheck(
        p_value=float((1 + (null <= seen).sum()) / (1 + count)),
        observed_alpha=observed,
        kingman_alpha=Estimate(centre, low, high, "prediction"),
        alpha=Estimate(median, min(lower, median), upper, "confidence"),
        mutations_per_branch=mutations,
        true_alphas=alphas,
        expected=expected,
        cleaning=data.cleaning,
        warnings=(*data.warnings, *warnings),
    )


def _crossing(alphas: FloatArray, curve: FloatArray, seen: float, *, highest: bool) -> float:
    """Where a rising curve meets `seen`: the highest such α where it is flat, or the lowest."""
    after = int(np.searchsorted(curve, seen, side="right" if highest else "left"))
    if after == len(curve):
        return 2.0
    if after == 0:
        return float(alphas[0]) if highest else 0.0
    return float(np.interp(seen, curve[after - 1 : after + 1], alphas[after - 1 : after + 1]))
