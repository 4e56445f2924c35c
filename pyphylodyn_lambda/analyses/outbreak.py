"""`fit_outbreak`: the dispersion k, from genomes and case counts."""

import copy
import inspect
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _checks
from .._foreign import by_name
from .._progress import say
from .._signals import termination_as_interrupt
from .._types import Seed
from ..errors import InputError
from ..inference.dispersion.estimator import RUNS, Dispersion, Sample, estimate
from ..inputs.case_counts import read_cases
from ..model.offspring import top_share
from ..notices import Notice, warn
from ..parallel import WorkersLost
from ..results.estimate import Estimate
from ..results.fit import Fit
from ..results.infections import drift_from_cases
from ..results.outbreak import Outbreak
from .mutations import fit_mutations
from .mutations_result import stop_of
from .options import recorded
from .outbreak_sample import Disease, covered, sample_of
from .outbreak_signs import outbreak_warnings
from .reading import read_data

_SHARES = np.array([0.1, 0.2, 0.5, 1.0])
_INTERRUPTED = "The run was stopped before it had k, so this is the fit from mutations alone."


def _estimates(
    sample: Sample,
    ranges: list[tuple[float, float]],
    rng: np.random.Generator,
    executor: Executor | None,
) -> list[Dispersion]:
    """The first is the answer, and the rest are only plotted, so they take fewer runs."""
    unused, runs = copy.deepcopy(rng), [RUNS] + [RUNS // 3] * (len(ranges) - 1)
    try:
        return [estimate(sample, *each, rng, executor) for each in zip(ranges, runs, strict=True)]
    except WorkersLost as error:
        say(f"The workers were lost ({error}), so the simulations for k run in this process.")
        return _estimates(sample, ranges, unused, None)


@termination_as_interrupt()
def fit_outbreak(
    data: Any,
    cases: Any,
    *,
    generation_days: Any,
    reported: Any,
    delay_days: float,
    reproduction_number: float = 1,
    cases_where: Mapping[str, Any] | None = None,
    cases_column: str | None = None,
    cases_date: str | None = None,
    cumulative: bool | None = None,
    rng: Seed = None,
    executor: Executor | None = None,
    **keywords: Any,
) -> Fit:
    """Estimate the dispersion k of a case's offspring, beside all that `fit_mutations` gives.

    `data` and the other `keywords` are as in `fit_mutations`; the samples need calendar dates.
    `cases` is a table of dates and counts, long or with a column for each date. Its regions are
    summed, or chosen by `cases_where`. `cases_column` and `cases_date` name its columns, and
    `cumulative` says whether the counts are running totals, where those are not plain.

    `generation_days` is a mean and an sd. `delay_days` is the mean time from infection to report
    and sampling. `reported` is the share of infections that the cases count: a number, or a range
    whose uncertainty is carried into k. The result's `top_share` is at the `reproduction_number`.
    """
    disease = Disease.checked(generation_days, reported, delay_days)
    mean = _checks.positive("reproduction_number", reproduction_number)
    if not isinstance(where := by_name(cases_where) or {}, Mapping):
        raise InputError('cases_where must be a mapping, such as {"region": "Europe"}')
    cumulative = None if cumulative is None else _checks.flag("cumulative", cumulative)
    inspect.signature(fit_mutations).bind(data, **keywords)
    counts = read_cases(cases, where, cases_column, cases_date, cumulative)
    # The fit may take an hour, so whatever would stop k must show first.
    of_data = keywords.keys() & inspect.signature(read_data).parameters.keys()
    reading = read_data(data, None, **{name: keywords[name] for name in of_data})
    if reading.found.dates is None or reading.found.samples.ages:
        raise InputError("k needs the samples' calendar dates: give them in metadata (--metadata)")
    covered(counts, reading.found.dates.mean(axis=1), disease)

    generator = _checks.generator(rng)
    result = fit_mutations(data, rng=generator, executor=executor, **keywords)
    tree = result.tree
    assert tree is not None and tree.last_date is not None and result.tree_mutations is not None
    shape = tree._branching
    dates = dict(
        zip(map(str, tree.tip_labels), tree.last_date - shape.latest + shape.depth, strict=False)
    )
    clock = replace(reading.clock(result.omega is not None), errors=keywords.get("errors"))
    mutated = replace(tree, lengths=result.tree_mutations[tree.edges[:, 1]].astype(float))
    sample = sample_of(mutated, dates, counts, disease, clock)
    shares = _SHARES ** max(1, np.log(disease.reported[0] / 2) / np.log(_SHARES[0]))
    try:
        if stop_of(result) == "interrupt":  # Whoever stopped the chains is waiting for the end.
            raise KeyboardInterrupt
        ranges = [disease.reported, *((share, share) for share in shares)]
        executor = None if stop_of(result) == "workers" else executor
        found, *by_share = _estimates(sample, ranges, generator, executor)
    except KeyboardInterrupt:
        warn(notice := Notice("interrupted", _INTERRUPTED))
        return replace(result, warnings=(*result.warnings, notice))
    ends = found.median, found.lower, found.upper
    median, lower, upper = (top_share(k, mean) for k in ends)
    outbreak = Outbreak(
        edges=counts.edges,
        cases=counts.counts,
        cases_from=counts.source,
        generation_days=np.array(disease.generation_days),
        reported=np.array(disease.reported),
        delay_days=disease.delay_days,
        reproduction_number=mean,
        shares=shares,
        by_share=np.array([(each.median, each.lower, each.upper) for each in by_share]),
    )
    drift = drift_from_cases(result, sample.epidemic, disease.generation_days)
    doubts = outbreak_warnings(result, sample, counts, disease, found.misfit, drift)
    warn(*doubts)
    return replace(
        result,
        dispersion=Estimate(*ends, "confidence"),
        top_share=Estimate(median, lower, upper, "confidence"),
        outbreak=outbreak,
        warnings=(*result.warnings, *doubts),
        notes=(*result.notes, *counts.notes),
        diagnostics=result.diagnostics | {"misfit": found.misfit, "drift": drift},
        options=recorded(rng, **result.options),
    )
