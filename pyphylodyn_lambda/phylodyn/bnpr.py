"""`BNPR_Lambda`, `BNPR` and `BNPR_PS`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._foreign import adapted
from .._types import Curve, FloatArray, IntArray
from ..errors import InputError
from ..genealogy import Genealogy
from ..inference.laplace.nested import Approximation, nested_laplace
from ..inference.laplace.preferential import SamplingModel, with_sampling
from ..model.cells import (
    cell_of,
    check_sampling,
    covering,
    even_grid,
    intervals,
    midpoints,
    population_sizes,
    sample_counts,
    tabulate,
)
from ..model.measures import KINGMAN, Beta, Measure, as_measure, check_possible
from ..model.prior import random_walk
from ..notices import Notice, warn
from . import quirks
from .inla_result import frame, inla_result
from .record import NA, Record
from .summaries import statistics

_LOG_ZERO = -100.0
_COLUMNS = ("time", "mean", "sd", "quant0.025", "quant0.5", "quant0.975")


def BNPR_Lambda(
    data: Any,
    alpha_multif: float | None = None,
    lambda_meas: Any = None,
    lengthout: int = 100,
    pref: bool = False,
    prec_alpha: float = 0.01,
    prec_beta: float = 0.01,
    beta1_prec: float = 0.001,
    fns: Sequence[Curve] | None = None,
    log_fns: bool = True,
    simplify: bool = True,
    derivative: bool = False,
    forward: bool = True,
    grid: Any = None,
    *,
    corrected: bool = False,
) -> Record:
    """Ne(t) under the Beta-coalescent with α = `alpha_multif`, or else under `lambda_meas`.

    `data` is a tree. `lambda_meas` is a density function on [0, 1], or a mapping of `values` and
    `probs`. There are `lengthout` even cells unless `grid` gives their ends. The walk's precision
    has a Gamma(`prec_alpha`, `prec_beta`) prior. `corrected=True` keeps a lone lineage unmerged.

    `pref` also models the sampling times, and `beta1_prec` is the prior precision of the effect of
    log Ne on them. `fns` are functions of time that are covariates of sampling, as logarithms if
    `log_fns`. `derivative` adds the growth rate, whose last row repeats if `forward`, and else its
    first. Without `simplify`, the result's `data` has a row for each interval between events.

    Returns phylodyn's fields. `effpop` is the median of Ne in each cell of `grid`, and `effpop025`
    and `effpop975` are its band.
    """
    alpha_multif, lambda_meas = adapted(alpha_multif), adapted(lambda_meas)
    if alpha_multif is not None:
        measure: Measure = Beta(_checks.alpha("alpha_multif", alpha_multif))
        if lambda_meas is not None:
            warn(
                Notice(
                    "ignored-argument",
                    "lambda_meas is ignored, because alpha_multif is given; set that to None.",
                )
            )
    elif lambda_meas is not None:
        measure = as_measure("lambda_meas", lambda_meas)
    else:
        raise InputError("give alpha_multif or lambda_meas; to estimate α, use fit")
    cells = _checks.cells("lengthout", lengthout)
    shape, rate = (
        _checks.positive("prec_alpha", prec_alpha),
        _checks.positive("prec_beta", prec_beta),
    )
    beta1_prec = _checks.positive("beta1_prec", beta1_prec)
    pref, log_fns = _checks.flag("pref", pref), _checks.flag("log_fns", log_fns)
    simplify, forward = _checks.flag("simplify", simplify), _checks.flag("forward", forward)
    derivative = _checks.flag("derivative", derivative)
    lone_rate = quirks.lone_rate(measure, _checks.flag("corrected", corrected))
    if fns is not None and not pref:
        warn(Notice("ignored-argument", "fns is ignored, because pref is False."))

    genealogy = quirks.genealogy_of(data, collapse=not measure.is_kingman)
    check_possible(measure, genealogy.lineages, genealogy.block_sizes)
    if grid is None:
        grid = even_grid(genealogy, cells)
    else:
        grid = covering(_checks.vector("grid", adapted(grid)), genealogy)
        _checks.cells("the number of cells in grid", len(grid) - 1)
    table = tabulate(genealogy, grid, lone_rate)
    quirks.warn_of_cells(table)
    warn(*genealogy.kingman_warnings)
    exposure, times = table.exposure(measure), midpoints(grid)
    prior = random_walk(grid, shape, rate, scaled=not pref)
    cell: IntArray
    if simplify:
        cell, counts, log_exposure = np.arange(len(times)), table.counts, _log(exposure)
    else:
        cell, counts, log_exposure = _interval_rows(genealogy, grid, measure, lone_rate)

    rows: pd.DataFrame | Record
    if pref:
        design = _design(adapted(fns), times, log_fns)
        samples = sample_counts(genealogy, grid)
        quirks.warn_of_split_times(genealogy)
        warn(*check_sampling(genealogy, samples, design.shape[1]))
        seen, widths = np.nan_to_num(samples), np.diff(grid) * ~np.isnan(samples)
        model = SamplingModel(table.counts, exposure, prior, seen, widths, design, beta1_prec)
        fitted = _solved(with_sampling, model)
        rows = _joint_rows(times[cell], counts, log_exposure, grid, samples, design)
        every = np.append(cell, len(times) + np.arange(len(times)))
        result = inla_result(fitted, times, every, np.append(counts, seen), rows.E_log, derivative)
    else:
        fitted = _solved(nested_laplace, table.counts, exposure, prior)
        rows = frame(np.array([counts, times[cell], log_exposure]), ("y", "time", "E_log"))
        result = inla_result(fitted, times, cell, counts, log_exposure, derivative)
    warn(*fitted.warnings)
    quirks.warn_of_lone_lineages(table, exposure, fitted.field.mean)

    fit = Record(result=result, data=rows, grid=grid, x=times[cell])
    fit.update(statistics(genealogy, "samp_times", "n_sampled", "coal_times", "block_sizes"))
    fit.update(_population_size(result))
    if derivative:
        fit["derivative"] = _growth_rate(result, times, forward)
    if pref:
        fit.update(_coefficients(result))
    return quirks.described(fit, genealogy).with_attributes({"unsettled": fitted.unsettled})


def BNPR(
    data: Any,
    lengthout: int = 100,
    pref: bool = False,
    prec_alpha: float = 0.01,
    prec_beta: float = 0.01,
    beta1_prec: float = 0.001,
    fns: Sequence[Curve] | None = None,
    log_fns: bool = True,
    simplify: bool = True,
    derivative: bool = False,
    forward: bool = True,
    grid: Any = None,
    *,
    corrected: bool = False,
) -> Record:
    """`BNPR_Lambda` under Kingman's coalescent, which has nothing for `corrected` to correct."""
    prior, shape = (prec_alpha, prec_beta, beta1_prec), (simplify, derivative, forward, grid)
    fit = BNPR_Lambda(
        data,
        KINGMAN.alpha,
        None,
        lengthout,
        pref,
        *prior,
        fns,
        log_fns,
        *shape,
        corrected=corrected,
    )
    del fit["block_sizes"]
    return fit


def BNPR_PS(
    data: Any,
    lengthout: int = 100,
    prec_alpha: float = 0.01,
    prec_beta: float = 0.01,
    beta1_prec: float = 0.001,
    fns: Sequence[Curve] | None = None,
    log_fns: bool = True,
    simplify: bool = True,
    derivative: bool = False,
    forward: bool = True,
    *,
    corrected: bool = False,
) -> Record:
    """`BNPR` with the model of preferential sampling."""
    prior, shape = (prec_alpha, prec_beta, beta1_prec), (simplify, derivative, forward)
    return BNPR(data, lengthout, True, *prior, fns, log_fns, *shape, corrected=corrected)


def _solved(method: Any, *arguments: Any) -> Approximation:
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            fitted: Approximation = method(*arguments)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"the data say too little for this model and prior ({error}); use fewer cells, a "
            "firmer prior (prec_alpha, prec_beta, beta1_prec), or pref=False"
        ) from error
    return fitted


def _log(exposure: FloatArray) -> FloatArray:
    return np.asarray(np.log(exposure, out=np.full(len(exposure), _LOG_ZERO), where=exposure > 0))


def _interval_rows(
    genealogy: Genealogy, grid: FloatArray, measure: Measure, lone_rate: float
) -> tuple[IntArray, FloatArray, FloatArray]:
    """The cell, mergers and log exposure of each interval between events and grid points."""
    cuts, cell, lineages = intervals(genealogy, grid)
    distinct, which = np.unique(lineages, return_inverse=True)
    rates = np.where(
        distinct > 1, measure.total_rate(np.maximum(distinct, 1.0)), distinct * lone_rate
    )
    counts = np.bincount(cell_of(cuts, genealogy.coal_times), minlength=len(cell))
    return cell, counts.astype(float), _log(rates[which] * np.diff(cuts))


def _design(fns: Any, times: FloatArray, log_fns: bool) -> FloatArray:
    if isinstance(fns, Mapping):
        fns = list(fns.values())
    elif not isinstance(fns, list | tuple):
        fns = [] if fns is None else [fns]
    columns: list[FloatArray] = [np.ones(len(times))]
    for function in fns:
        values = _checks.evaluate("each of fns", adapted(function), times)
        if not np.isfinite(values).all() or (log_fns and values.min() <= 0):
            raise InputError(
                "each of fns must be finite at every cell's midpoint, and above 0 unless "
                "log_fns=False"
            )
        columns.append(np.log(values) if log_fns else values)
    return np.column_stack(columns)


def _joint_rows(
    time: FloatArray,
    counts: FloatArray,
    log_exposure: FloatArray,
    grid: FloatArray,
    samples: FloatArray,
    design: FloatArray,
) -> Record:
    """The mergers' rows and then the samples', as phylodyn lays them out for INLA."""
    upper, lower = np.ones(len(time)), np.ones(len(samples))
    no_upper, no_lower = np.full(len(time), NA), np.full(len(samples), NA)
    samples = np.where(np.isnan(samples), NA, samples)
    rows = Record(
        Y=np.column_stack([np.append(counts, no_lower), np.append(no_upper, samples)]),
        beta0=np.append(0 * upper, lower),
        time=np.append(time, no_lower),
        time2=np.append(no_upper, midpoints(grid)),
        w=np.append(upper, -lower),
        E_log=np.append(log_exposure, np.log(np.diff(grid))),
    )
    if design.shape[1] > 1:
        rows["fn"] = np.vstack([np.zeros((len(time), design.shape[1] - 1)), design[:, 1:]])
    return rows


def _population_size(result: Record) -> dict[str, Any]:
    time, mean, sd, *quantiles = result["summary.random"]["time"].to_numpy().T[:6]
    centre, upper, median, lower = population_sizes(np.array([mean, *quantiles]))
    return {
        "effpop": median,
        "effpopmean": centre,
        "effpop975": upper,
        "effpop025": lower,
        "summary": frame(np.array([time, centre, centre * sd, lower, median, upper]), _COLUMNS),
    }


def _growth_rate(result: Record, times: FloatArray, forward: bool) -> pd.DataFrame:
    _, mean, sd, upper, median, lower = result["summary.lincomb.derived"].to_numpy().T[:6]
    rates = np.array([-mean, sd, -lower, -median, -upper])
    padded = np.pad(rates, [(0, 0), (0, 1) if forward else (1, 0)], mode="edge")
    return frame(np.vstack([times, padded]), _COLUMNS)


def _coefficients(result: Record) -> dict[str, Any]:
    fields = {}
    for name, row in (
        ("beta0", result["summary.fixed"].iloc[[0]]),
        ("beta1", result["summary.hyperpar"].iloc[[1]]),
    ):
        fields[name] = float(row["0.5quant"].iloc[0])
        fields[f"{name}summ"] = row.set_axis([name.capitalize()])
    return fields
