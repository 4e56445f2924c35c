"""`cross_validate`: phylodyn and this package on the same input."""

import inspect
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

import pyphylodyn_lambda as pl
from pyphylodyn_lambda import InputError, _checks
from pyphylodyn_lambda._foreign import adapted
from pyphylodyn_lambda.genealogy import as_tree
from pyphylodyn_lambda.phylodyn.quirks import genealogy_of, is_knife_edge

from ..embedded.rds import read_rds
from ..errors import MissingDependency, RError
from . import known_differences as known
from .comparison import compare, derivative_of, is_degenerate
from .report import Comparison, CrossValidation
from .run_phylodyn import require_phylodyn, run_phylodyn, versions

_HYBRID, _MCMC = "posterior_beta_coal_hybrid", "posterior_beta_coal_MCMC_w_sHMC"
_KINGMAN = ("BNPR", "BNPR_PS")
_FUNCTIONS = ("BNPR_Lambda", *_KINGMAN, _HYBRID, _MCMC)
_STATISTICS = ("samp_times", "n_sampled", "coal_times", "block_sizes")


def cross_validate(
    tree: Any,
    *,
    function: str | None = None,
    saved: Any = None,
    timeout: float = 3600,
    **arguments: Any,
) -> CrossValidation:
    """Run phylodyn's `function` and ours with the same `arguments`, and compare every field.

    The function is `BNPR_Lambda` unless named; without `alpha_multif` or `lambda_meas`, α is the
    tree's block-size estimate. `saved` is a fit that phylodyn made earlier, or its .rds file, to
    use in place of a run; given as `tree`, its own statistics are the tree. phylodyn is stopped
    after `timeout` seconds.
    """
    timeout, tree = _checks.positive("timeout", timeout), _opened(tree)
    if saved is None and _is_fit(tree):
        saved, fit = tree, tree.get("BNPR", tree)
        tree = {name: fit[name] for name in _STATISTICS if name in fit}
    if saved is None:
        require_phylodyn()
    elif not _is_fit(saved := _opened(saved)):
        raise InputError("saved must be a fit made by phylodyn, or the .rds file of one")
    tree = as_tree(tree)
    name = _checks.choice("function", function or _made_by(saved), _FUNCTIONS)
    arguments = _completed(name, tree, saved, {k: adapted(v) for k, v in arguments.items()})

    given = _both(name, tree, arguments, saved, timeout)
    kingman = name in _KINGMAN or arguments.get("alpha_multif") == 2
    genealogy = genealogy_of(tree, collapse=not kingman)
    differences, cleaned = known.in_tree(genealogy, beta=not kingman), None
    if is_knife_edge(tree, collapse=not kingman):
        differences.append("Tips lie just 1e-6 apart, so rounding decides which share a time.")
    if differences:
        statistics = known.cleaned_statistics(genealogy, with_blocks=name not in _KINGMAN)
        if name in (_HYBRID, _MCMC):  # These take only a tree, and any topology will do.
            statistics = pl.generate_newick_multif(statistics, rng=0).newick
        try:
            cleaned = _both(name, statistics, arguments, None, timeout)
        except MissingDependency as error:
            differences.append(f"The cleaned statistics could not be compared: {error}.")
    if arguments.get("corrected"):
        differences.append("corrected=True removes two of phylodyn's departures from the paper.")
    if arguments.get("derivative") and given.theirs and derivative_of(given.theirs) is None:
        differences.append("phylodyn gives no derivative here, so ours is not compared.")
    if given.theirs and is_degenerate(given.theirs, "beta0"):
        differences.append(
            "INLA gives beta0 an sd of 0, which is no answer, so it is not compared."
        )
    last = cleaned or given
    if last.table is not None and not last.agrees and _same_data(last):
        differences += known.in_fits(last.ours, last.theirs)
    return CrossValidation(
        **vars(given),
        arguments=arguments,
        known_differences=tuple(differences),
        cleaned=cleaned,
        versions={"pyphylodyn-lambda": pl.__version__} | (versions() if saved is None else {}),
    )


def _opened(value: Any) -> Any:
    is_rds = isinstance(value, str | os.PathLike) and os.fspath(value).lower().endswith(".rds")
    return read_rds(value) if is_rds else adapted(value)


def _is_fit(value: Any) -> bool:
    return isinstance(value, Mapping) and bool({"result", "f"} & set(value.get("BNPR", value)))


def _made_by(saved: Any) -> str:
    if saved is None or ("result" in saved and "block_sizes" in saved):
        return "BNPR_Lambda"
    return _HYBRID if "BNPR" in saved else _MCMC if "f" in saved else "BNPR"


def _completed(name: str, tree: Any, saved: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    allowed = list(inspect.signature(getattr(pl, name)).parameters)[1:]
    if unknown := [key for key in arguments if key not in allowed]:
        raise InputError(f"{name} has no argument {unknown[0]!r}; it has {', '.join(allowed)}")
    if name == "BNPR_Lambda" and arguments.get("alpha_multif") is None:
        arguments["alpha_multif"] = None
        if arguments.get("lambda_meas") is None:
            if saved is not None:
                raise InputError(
                    "a saved fit does not record α: give its alpha_multif or lambda_meas"
                )
            arguments["alpha_multif"] = pl.beta_coal_block_size_alpha_mle(tree, corrected=True)
    if saved is not None:
        fit = saved.get("BNPR", saved)
        grid = np.asarray(fit["grid"])
        arguments.setdefault("lengthout", len(grid) - (name != _MCMC))
        even = np.linspace(fit["samp_times"][0], fit["coal_times"][-1], len(grid))
        if "grid" in allowed and not np.allclose(grid, even, rtol=0, atol=1e-7 * np.ptp(grid)):
            arguments.setdefault("grid", grid)
        if "simplify" in allowed and len(fit["x"]) >= len(grid):
            arguments.setdefault("simplify", False)
        if "derivative" in allowed and (rates := derivative_of(saved)) is not None:
            arguments.setdefault("derivative", True)
            arguments.setdefault("forward", bool(rates[0, 0] != rates[1, 0]))
        if "beta1" in saved and "pref" in allowed:
            arguments.setdefault("pref", True)
    return arguments


def _both(
    name: str, tree: Any, arguments: dict[str, Any], saved: Any, timeout: float
) -> Comparison:
    start = time.perf_counter()
    ours = getattr(pl, name)(tree, **arguments)
    seconds: dict[str, float | None] = {
        "pyphylodyn-lambda": time.perf_counter() - start,
        "phylodyn": None,
    }
    if saved is None:
        shared = {k: v for k, v in arguments.items() if k not in ("corrected", "rng")}
        if callable(shared.get("fns")):
            shared["fns"] = [shared["fns"]]
        try:
            saved, seconds["phylodyn"] = _run(name, tree, shared, timeout)
        except RError as error:
            return Comparison(ours, None, None, seconds, " ".join(str(error).split()))
    return Comparison(ours, saved, compare(ours, saved), seconds)


def _run(name: str, tree: Any, arguments: dict[str, Any], timeout: float) -> tuple[Any, float]:
    if arguments.get("derivative"):
        # Most of phylodyn's functions crash on it, and it changes no other field.
        with suppress(RError):
            return run_phylodyn(name, tree, arguments, timeout)
    return run_phylodyn(
        name, tree, {k: v for k, v in arguments.items() if k != "derivative"}, timeout
    )


def _same_data(comparison: Comparison) -> bool:
    table = comparison.table
    return table is not None and bool(table["agrees"][table["tolerance"] < 1e-3].all())
