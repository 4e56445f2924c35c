"""`fit`: one model, by any of four methods."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _checks
from .._foreign import adapted
from .._types import FloatArray, Seed
from ..errors import InputError
from ..genealogy import BINARY_NOTE, Genealogy, as_genealogy, as_tree
from ..inference import block_size
from ..inference.exact.quadrature import exact_posterior, shortfalls
from ..inference.hmc import split_hmc
from ..inference.laplace.hybrid import alternate
from ..inference.laplace.nested import nested_laplace
from ..inference.region import locate
from ..inference.tabulated import LEVELS
from ..model.beta import BetaMergers
from ..model.cells import Cells, even_grid, midpoints, population_sizes, tabulate
from ..model.likelihood import BetaLikelihood, FixedLikelihood, Likelihood
from ..model.measures import Beta, Measure, as_measure, check_possible
from ..model.prior import RandomWalk, one_cell_warnings, random_walk
from ..notices import Notice, code_of, warn
from ..results.estimate import Estimate, from_draws
from ..results.fit import Fit, Trace
from ..trees.review import inspected
from ..trees.tree import Tree

METHODS = ("exact", "block-size", "hybrid", "mcmc")
RESOLUTION_NOTE = (
    "Branches that carry no mutation also show as multiple mergers, which lowers α and biases Ne. "
    "If the tree came from sequences, use fit_mutations (fit-mutations) on the undated tree or the "
    "alignment. With only this tree, run check_resolution (--clock-rate, --sequence-length)."
)
_OWN_OPTIONS = {"resolution": "exact", "chains": "mcmc", "iterations": "mcmc", "burn_in": "mcmc"}


def fit(
    tree: Any,
    alpha: float | None = None,
    *,
    measure: Any = None,
    method: str = "exact",
    cells: int = 100,
    rng: Seed = None,
    resolution: float | None = None,
    chains: int | None = None,
    iterations: int | None = None,
    burn_in: float | None = None,
) -> Fit:
    """Estimate Ne(t), and α unless `alpha` or another Λ-`measure` is given.

    `method` is "exact" (the joint posterior by quadrature), "mcmc" (the same by sampling),
    "block-size" or "hybrid" (a point estimate of α, then Ne given α). `resolution` scales the
    exact method's first grids. The MCMC runs 4 `chains` of 3,000 `iterations`, and drops a
    `burn_in` of 0.2 of them.
    """
    method, cells = _checks.choice("method", method, METHODS), _checks.cells("cells", cells)
    fixed, generator = fixed_measure(alpha, measure), _checks.generator(rng)
    given = {
        "resolution": resolution,
        "chains": chains,
        "iterations": iterations,
        "burn_in": burn_in,
    }
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    for name in options:
        if _OWN_OPTIONS[name] != method:
            raise InputError(f'{name} is an option of method="{_OWN_OPTIONS[name]}" only')
    if method == "hybrid" and fixed is not None:
        raise InputError('method="hybrid" estimates α, so it takes neither alpha nor measure')
    if method == "mcmc":
        options["rng"] = generator
    tree = as_tree(tree)
    genealogy = as_genealogy(tree, collapse=fixed is None or not fixed.is_kingman)
    result = fit_genealogy(genealogy, fixed, method, cells, **options)
    if isinstance(tree, Tree) and "minimum-length" in result.warning_codes:
        result = replace(result, warnings=with_floor_undone(result.warnings, tree, cells))
    # The tree's own warnings were given when it was read.
    warn(*(text for text in result.warnings if text not in genealogy.warnings))
    return result


def with_floor_undone(warnings: Iterable[str], tree: Tree, cells: int) -> tuple[str, ...]:
    """Add to the warning of a minimum length what α becomes without it."""
    tree, signs = inspected(tree)
    undone = as_genealogy(tree._described(collapse_below=signs.floor))
    alpha = fit_genealogy(undone, None, "exact", cells).alpha
    assert alpha is not None
    more = f"α is then {alpha.median:.3f}."
    return tuple(
        Notice("minimum-length", f"{text} {more}") if code_of(text) == "minimum-length" else text
        for text in warnings
    )


def fixed_measure(alpha: Any, measure: Any) -> Measure | None:
    """The measure that the user chose, or None for Beta with α free."""
    alpha, measure = adapted(alpha), adapted(measure)
    if isinstance(measure, str) and measure.lower() == "beta":
        measure = None
    if alpha is not None and measure is not None:
        raise InputError("give alpha or measure, not both: alpha stands for Beta(2 - α, α)")
    if alpha is not None:
        return Beta(_checks.alpha("alpha", alpha))
    return None if measure is None else as_measure("measure", measure)


@dataclass(frozen=True)
class _Answer:
    """A method's quantiles of f = -log Ne, its α if that was free, and other fields of `Fit`."""

    quantiles: FloatArray
    alpha: Estimate | None
    warnings: tuple[str, ...] = ()
    fields: dict[str, Any] | None = None


def fit_genealogy(
    genealogy: Genealogy, fixed: Measure | None, method: str, cells: int, **options: Any
) -> Fit:
    """`fit` on checked arguments, keeping its warnings in the result."""
    table = tabulate(genealogy, even_grid(genealogy, cells))
    likelihood, prior = _likelihood(genealogy, table, fixed), random_walk(table.grid)
    if method == "exact":
        answer = _exact(likelihood, prior, **options)
    elif method == "mcmc":
        answer = _mcmc(likelihood, prior, **options)
    else:
        answer = _given_alpha(likelihood, prior, genealogy.is_binary, method == "hybrid")
    upper, median, lower = population_sizes(answer.quantiles)
    warnings = (*genealogy.warnings, *genealogy.kingman_warnings, *table.warnings)
    warnings += one_cell_warnings(table.counts)
    if fixed is None and genealogy.is_binary:
        warnings += (BINARY_NOTE,)
    return Fit(
        method=method,
        alpha=answer.alpha if fixed is None else fixed_alpha(fixed),
        grid=table.grid,
        x=midpoints(table.grid),
        effpop=median,
        effpop025=lower,
        effpop975=upper,
        tips=genealogy.tips,
        mergers=len(genealogy.coal_times),
        height=genealogy.height,
        cleaning=genealogy.cleaning,
        last_date=genealogy.last_date,
        warnings=warnings + answer.warnings,
        notes=genealogy.notes + (RESOLUTION_NOTE,) * (fixed is None and not genealogy.is_binary),
        unit=genealogy.unit,
        samp_times=genealogy.samp_times,
        n_sampled=genealogy.n_sampled,
        coal_times=genealogy.coal_times,
        block_sizes=genealogy.block_sizes,
        **answer.fields or {},
    )


def _likelihood(genealogy: Genealogy, table: Cells, fixed: Measure | None) -> Likelihood:
    mergers = genealogy.lineages, genealogy.block_sizes
    if fixed is None:
        return BetaLikelihood(table, BetaMergers(*mergers))
    check_possible(fixed, *mergers)
    return FixedLikelihood(table.counts, table.exposure(fixed), fixed.log_rates(*mergers))


def fixed_alpha(measure: Measure) -> Estimate | None:
    if isinstance(measure, Beta):
        return Estimate(measure.alpha, measure.alpha, measure.alpha, "fixed")
    return None


def credible(quantiles: FloatArray, x: FloatArray, density: FloatArray) -> Estimate:
    lower, median, upper = quantiles.ravel().tolist()
    return Estimate(median, lower, upper, "credible", x, density)


def _exact(likelihood: Likelihood, prior: RandomWalk, resolution: float = 1) -> _Answer:
    if not 0.5 <= _checks.number("resolution", resolution) <= 8:
        raise InputError(f"resolution must lie between 0.5 and 8, not {resolution:g}")
    posterior = exact_posterior(likelihood, prior, resolution)
    table, density = posterior.alpha, posterior.alpha_density
    warnings = tuple(
        Notice(
            "not-converged",
            f"The quadrature has not converged: its last refinement still moved the {name} by "
            f"{posterior.error[name]:.2g}. Try a higher resolution, or fewer cells.",
        )
        for name in shortfalls(posterior)
    )
    fields = {
        "log_evidence": posterior.log_evidence,
        "diagnostics": {f"{name}_error": error for name, error in posterior.error.items()},
        "_posterior": posterior,
    }
    alpha = credible(table.quantiles(), *density) if table and density else None
    return _Answer(posterior.field.quantiles(), alpha, warnings, fields)


def _given_alpha(likelihood: Likelihood, prior: RandomWalk, binary: bool, hybrid: bool) -> _Answer:
    alpha, estimate, fields = 2.0, None, {}
    warnings: tuple[str, ...] = ()
    if isinstance(likelihood, BetaLikelihood):
        alpha = block_size.estimate(likelihood.mergers, binary)
        lower, upper = block_size.interval(likelihood.mergers, alpha)
        if hybrid:
            found = alternate(likelihood, prior, alpha)
            alpha, warnings = found.alpha, found.warnings
            fields = {"diagnostics": {"iterations": found.iterations}}
        # The hybrid has no interval of its own: one that took Ne as known would be too narrow.
        kind = "block-size" if hybrid else "likelihood-ratio"
        estimate = Estimate(alpha, min(lower, alpha), max(upper, alpha), kind)
    fitted = nested_laplace(likelihood.counts, likelihood.exposure(np.array([alpha]))[0], prior)
    return _Answer(fitted.field.quantiles(), estimate, warnings + fitted.warnings, fields)


def _mcmc(
    likelihood: Likelihood,
    prior: RandomWalk,
    rng: np.random.Generator,
    chains: int = 4,
    iterations: int = 3000,
    burn_in: float = 0.2,
) -> _Answer:
    chains, total = _checks.whole("chains", chains, 1), _checks.whole("iterations", iterations, 1)
    skipped = int(_checks.fraction("burn_in", burn_in) * total)
    # On a large tree, bins over all of (0, 2) would be wider than α's whole posterior.
    bins = locate(likelihood, prior, depth=25).alpha.midpoints(split_hmc.BINS)
    target = split_hmc.Target(likelihood, prior, locate(likelihood, prior), bins)
    samples = split_hmc.sample(target, chains, skipped, total - skipped, rng)
    free = isinstance(likelihood, BetaLikelihood)
    figures, warnings = samples.diagnose(with_alpha=free)
    alpha = from_draws(samples.alpha, with_density=True) if free else None
    trace = Trace(samples.alpha if free else None, samples.theta, -samples.field)
    quantiles = np.quantile(samples.field, LEVELS, axis=(0, 1))
    return _Answer(quantiles, alpha, warnings, {"diagnostics": figures, "trace": trace})
