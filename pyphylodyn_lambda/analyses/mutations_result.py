"""Makes a `Fit` of the sampler's draws."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._types import FloatArray, IntArray
from ..genealogy import as_genealogy
from ..inference.diagnostics import shortfall
from ..inference.genealogies.forest import preorders
from ..inference.genealogies.problem import Sequences
from ..inference.genealogies.run import Run
from ..inference.genealogies.summaries import ancestors, highest_density, summary_tree
from ..inference.tabulated import LEVELS
from ..inputs.divergence import Divergence
from ..inputs.tree_calendar import trusted
from ..model.cells import midpoints, population_sizes
from ..notices import Notice, code_of
from ..results.draws import Trace
from ..results.estimate import Estimate, from_draws
from ..results.fit import Fit
from ..trees.cleaning import Cleaning
from ..trees.paths import preorder
from ..trees.tree import Tree
from .clustering import clustering_warnings, posterior_scores
from .copies import copy_warnings
from .data_check import check_of
from .reading import Reading
from .recombination import recombination_warnings

_STAR = -6.0  # Below this log τ, log Ne varies by tens.
_WIDE = 5
_THIN = "Keep one sample for each patient, cluster, or place and week, with one_per (--one-per)."
_LONGER = (
    "Run it for longer (time_limit, --time-limit), from its checkpoint if it has one (--resume)."
)
_STOPS = {
    "time_limit": "The time limit ended the run",
    "interrupt": "The run was interrupted",
    "workers": "The workers were lost",
}


def result_of(run: Run, reading: Reading, sequences: Sequences | None) -> Fit:
    found, (last_date, bounds) = reading.found, reading.tip_ages()
    model, tips = run.model, found.tree.tips
    # A sampled branch is real however short.
    blank = Tree(found.tree.edges, None, found.tree.tip_labels, collapse_below=0.0)

    def dated(parent: IntArray, time: FloatArray, order: IntArray) -> Tree:
        latest = None if last_date is None else last_date - float(time[:tips].min())
        return trusted(blank._reshaped(parent, time, order)._described(last_date=latest))

    summary = summary_tree(run.genealogies, tips)
    order, orders = preorder(summary.parent), preorders(run.genealogies)
    tree = dated(summary.parent, summary.time, order)
    order = np.append(order[order < tips], order[order >= tips])
    events, youngest = as_genealogy(tree), float(summary.time[:tips].min())
    scores = posterior_scores(run.genealogies, tips)
    repeated = "repeated-samples" in map(code_of, found.warnings)
    sampling = (
        *(() if repeated else copy_warnings(run, found.tree, bounds, _seen(found))),
        *clustering_warnings(scores, _THIN),
    )
    if sequences is not None and (positions := sequences.alignment.positions) is not None:
        sampling += recombination_warnings(run.genealogies, positions)
    evolution = _evolution(run, sequences)
    estimates: dict[str, Any] = {name: from_draws(draws) for name, draws in evolution.items()}
    row = {label: at for at, label in enumerate(found.samples.labels)}
    rows = [row[label or ""] for label in tree.tip_labels]
    trace = Trace(
        alpha=None if model.alpha else run.column("alpha"),
        log_precision=run.column("log_precision"),
        log_effpop=-run.field,
        clock_rate=run.column("clock_rate") / (found.sites or 1),
        root_age=run.column("root_age"),
        omega=run.column("omega") if model.clock.relaxed else None,
        mergers=run.column("mergers"),
        errors=run.column("errors") if model.clock.errors is None else None,
        effects=run.effects if run.effects.size else None,
        log_posterior=run.column("log_posterior"),
        **evolution,
    )
    rate, age = (
        from_draws(run.column("clock_rate") / (found.sites or 1)),
        from_draws(run.column("root_age")),
    )
    alpha = from_draws(run.column("alpha"), True, (0, 2))
    if run.kingman is not None:
        lower, upper = highest_density(run.column("alpha"), run.kingman.density)
        alpha = replace(alpha, lower=lower, upper=upper, interval="highest-density")
    upper_band, median, lower_band = population_sizes(np.quantile(run.field, LEVELS, axis=(0, 1)))
    warnings = (*found.warnings, *sampling, *_doubts(run, rate, age))
    return Fit(
        method="mutations",
        alpha=alpha,
        grid=model.grid,
        x=midpoints(model.grid),
        effpop=median,
        effpop025=lower_band,
        effpop975=upper_band,
        tips=tips,
        mergers=round(np.median(run.column("mergers"))),
        height=age.median,
        cleaning=Cleaning(),
        last_date=last_date,
        warnings=warnings,
        notes=(),
        diagnostics={
            "ess": run.ess,
            "rhat": run.rhat,
            "sweeps": float(run.sweeps),
            "mutations": float(found.tree.branches().sum()),
            "undated_tips": float(found.samples.undated),
            "clustering": float(scores.max()),
            **({"clade_gap": run.clades.gap} if run.clades else {}),
        },
        samp_times=events.samp_times + youngest,
        n_sampled=events.n_sampled,
        coal_times=events.coal_times + youngest,
        block_sizes=events.block_sizes,
        trace=trace,
        kingman_probability=None if run.kingman is None else run.kingman.probability,
        kingman_error=None if run.kingman is None else run.kingman.error,
        errors=from_draws(run.column("errors")),
        **estimates,
        clock_rate=rate,
        sequence_length=found.sites,
        root_age=age,
        root_date=None
        if last_date is None
        else Estimate(
            last_date - age.median, last_date - age.upper, last_date - age.lower, "credible"
        ),
        omega=None if trace.omega is None else from_draws(trace.omega),
        genealogies=tuple(
            dated(each.parent, each.time, nodes)
            for each, nodes in zip(run.genealogies, orders, strict=True)
        ),
        ancestors=_ancestors(run, orders, tips, sequences),
        data=check_of(
            replace(reading, found=replace(found, warnings=(*found.warnings, *sampling)))
        ),
        tip_columns={
            name: tuple(values[at] for at in rows) for name, values in found.samples.columns.items()
        },
        tree=tree,
        tree_mutations=summary.mutations[order],
        clades=np.column_stack([summary.support, summary.interval - youngest])[order],
    )


def stop_of(result: Fit) -> str | None:
    """What cut the run short. Workers that fell silent count as lost."""
    for text in result.warnings:
        for stop, words in _STOPS.items():
            if text.startswith(words):
                return "workers" if text.startswith(f"{words} (") else stop
    return None


def _seen(found: Divergence) -> float:
    """The share of the sampled mutations that two genomes can be seen to differ by."""
    if (alignment := found.alignment) is None:
        return 1.0
    return float(np.mean(alignment.sites - alignment.unread_counts()) / alignment.read_sites) ** 2


def _evolution(run: Run, sequences: Sequences | None) -> dict[str, Any]:
    """The draws of the substitution model's parameters, by their fields."""
    if sequences is None:
        return {}
    transitions, share = run.column("transitions"), run.column("transversions")
    found = {"kappa": 2 * transitions / (1 - transitions)}
    if sequences.kinds == 3:
        found["transversion_ratio"] = share / (1 - share)
    if sequences.gamma:
        found["gamma_shape"] = 1 / run.column("spread")
    return found


def _ancestors(
    run: Run, orders: list[IntArray], tips: int, sequences: Sequences | None
) -> IntArray:
    """In the order in which each `Tree` has its mergers, and then -1."""
    table = np.full((len(run.genealogies), tips - 1), -1)
    found = ancestors(run.genealogies, tips, None if sequences is None else sequences.alignment)
    for row, order, names in zip(table, orders, found, strict=True):
        row[: len(names)] = names[order[order >= tips] - tips]
    return table


def _doubts(run: Run, rate: Estimate, age: Estimate) -> Iterator[Notice]:
    poor = shortfall(run.ess, run.rhat)
    if poor is None and run.clades and not run.clades.holds:
        poor = f"The chains differ by up to {run.clades.gap:.2f} on a clade's probability."
    if poor is None and run.kingman is not None and not run.kingman.is_settled:
        poor = f"The probability of Kingman has a Monte Carlo error of {run.kingman.error:.1g}."
    if run.stopped_by and (poor or run.stopped_by == "interrupt"):
        stop = _STOPS[run.stopped_by] + (f" ({run.cause})" if run.cause else "")
        text = f"{stop}, and the draws so far are kept. " + (f"{poor} {_LONGER}" if poor else "")
        yield Notice("not-converged" if poor else "interrupted", text.strip())
    if run.model.clock.rate is None and rate.upper > _WIDE * rate.lower:
        yield Notice(
            "weak-clock",
            f"The dates say little about the clock rate: its interval spans a factor of "
            f"{rate.upper / rate.lower:.0f}, so the rate, the root's age and the scale of Ne "
            "depend on the prior. Give clock_rate (--clock-rate) from other data, with its sd.",
        )
    if (rough := float((run.column("log_precision") < _STAR).mean())) > LEVELS[0]:
        yield Notice(
            "one-cell",
            f"The mutations allow a genealogy like a star: in {rough:.0%} of the draws the mergers "
            "crowd into a cell or two, and nothing limits Ne elsewhere. Its band is then vast, and "
            'the chains are slow. tau_prior="pc" (--tau-prior pc) keeps Ne within reason.',
        )
    if run.model.grid[-1] < age.median / 3 and len(run.model.grid) > 2:
        yield Notice(
            "short-horizon",
            f"The root is about {age.median:.3g} old and the cells end at "
            f"{run.model.grid[-1]:.3g}, so Ne is held constant over most of the tree. Raise "
            "horizon (--horizon).",
        )
