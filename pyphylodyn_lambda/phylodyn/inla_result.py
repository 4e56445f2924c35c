"""The summaries of INLA's result object, from our approximation."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import gammaln

from .._types import FloatArray, IntArray
from ..inference.laplace.mixture import Mixture
from ..inference.laplace.nested import Approximation
from ..inference.tabulated import LEVELS
from .record import NA, Annotated, Record, annotated

_SUMMARY = ("mean", "sd", "0.025quant", "0.5quant", "0.975quant", "mode")
_MLIK = ("log marginal-likelihood (integration)", "log marginal-likelihood (Gaussian)")
_HYPER = {
    "": ("Precision for time", "Beta for time2"),
    "internal.": ("Log precision for time", "Beta_intern for time2"),
}
_EMPTY = pd.DataFrame()
_MARGINAL_POINTS = np.linspace(0, 200, 43).round().astype(int)


@lru_cache(maxsize=64)
def _index(names: tuple[str, ...]) -> pd.Index:
    # Building an index of text costs more than the frame that it labels.
    return pd.Index(names)


@lru_cache(maxsize=8)
def _numbered(prefix: str, count: int) -> pd.Index:
    return pd.Index([f"{prefix}.{row:0{len(str(count))}d}" for row in range(1, count + 1)])


def frame(
    columns: FloatArray, names: tuple[str, ...], rows: pd.Index | None = None
) -> pd.DataFrame:
    """A frame from an array that has a row for each column."""
    index = None if rows is None else rows.view()
    return pd.DataFrame(columns.T, index, _index(names).view(), copy=False)


def _summaries(mixture: Mixture) -> tuple[FloatArray, FloatArray]:
    """The rows of `_SUMMARY` for each variable, and for its exponential."""
    quantiles, (mode, log_mode) = mixture.quantiles(), mixture.modes()
    with np.errstate(over="ignore", invalid="ignore"):
        parts = np.exp(mixture.means + mixture.variances / 2)
        mean = mixture.weights @ parts
        spread = parts**2 * np.expm1(mixture.variances) + (parts - mean) ** 2
        natural = [mean, np.sqrt(mixture.weights @ spread), *np.exp(quantiles), np.exp(log_mode)]
    return np.array([mixture.mean, mixture.sd, *quantiles, mode]), np.array(natural)


def _with_kld(summary: FloatArray) -> FloatArray:
    # kld compares two of INLA's own approximations, and has no counterpart here.
    return np.vstack([summary, np.full(summary.shape[1], NA)])


def _hyper_summary(x: FloatArray, density: FloatArray) -> FloatArray:
    mass, middle = (density[1:] + density[:-1]) * (x[1:] - x[:-1]), (x[1:] + x[:-1]) / 2
    mass /= mass.sum()
    mean = mass @ middle
    quantiles = np.interp(LEVELS, np.cumsum(mass), x[1:])
    return np.array([mean, np.sqrt(mass @ (middle - mean) ** 2), *quantiles, x[np.argmax(density)]])


def _hyperparameters(fitted: Approximation) -> dict[str, object]:
    internal = []
    for x, log_density in fitted.hyper:
        density = np.exp(log_density)
        internal.append((x, density / np.trapezoid(density, x)))
    tau = np.exp(internal[0][0])
    fields: dict[str, object] = {}
    for prefix, curves in (
        ("", [(tau, internal[0][1] / tau), *internal[1:]]),
        ("internal.", internal),
    ):
        names = _HYPER[prefix][: len(curves)]
        table = np.array([_hyper_summary(*curve) for curve in curves]).T
        fields[f"{prefix}summary.hyperpar"] = frame(table, _SUMMARY, _index(names))
        fields[f"{prefix}marginals.hyperpar"] = Record(
            (name, matrix(np.array(curve)[:, _MARGINAL_POINTS], ("x", "y")))
            for name, curve in zip(names, curves, strict=True)
        )
    return fields


def matrix(columns: FloatArray, names: tuple[str, ...]) -> Annotated:
    return annotated(columns.T, {"dimnames": [None, np.array(names)]})


def inla_result(
    fitted: Approximation,
    times: FloatArray,
    cell: IntArray,
    counts: FloatArray,
    log_exposure: FloatArray,
    derivative: bool,
) -> Record:
    """`cell`, `counts` and `log_exposure` describe the rows of the data, samples' rows last."""
    field, natural = _summaries(fitted.field)
    random = Record(time=frame(np.vstack([times, _with_kld(field)]), ("ID", *_SUMMARY, "kld")))
    fixed, steps = _EMPTY.copy(), _EMPTY.copy()
    predictor = field
    if fitted.coefficients is not None and fitted.sampling is not None:
        extra = fitted.coefficients.means.shape[1] - 1
        names = ("beta0", *(["fn"] if extra == 1 else (f"fn{n + 1}" for n in range(extra))))
        table = _with_kld(_summaries(fitted.coefficients)[0])
        fixed = frame(table, (*_SUMMARY, "kld"), _index(names))
        rate, intensity = _summaries(fitted.sampling)
        predictor, natural = np.hstack([field, rate]), np.hstack([natural, intensity])
    if derivative:
        slope = 1 / np.diff(times)
        # INLA's combinations have the growth rate's opposite sign.
        table = _summaries(fitted.steps)[0][[0, 1, 4, 3, 2, 5]] * -slope
        table[1] *= -1
        steps = frame(
            np.vstack([np.arange(1, len(times)), _with_kld(table)]), ("ID", *_SUMMARY, "kld")
        )
    predictor = predictor[:, cell] + log_exposure
    predictor[1] -= log_exposure
    seen = counts > 0
    constant = counts[seen] @ log_exposure[seen] - gammaln(counts[seen] + 1).sum()
    mlik = np.array(fitted.log_evidence)[:, None] + constant
    return Record(
        {
            "summary.fixed": fixed,
            "summary.lincomb": _EMPTY.copy(),
            "summary.lincomb.derived": steps,
            "mlik": annotated(mlik, {"dimnames": [np.array(_MLIK), None]}),
            "summary.random": random,
            "summary.linear.predictor": frame(
                _with_kld(predictor), (*_SUMMARY, "kld"), _numbered("Predictor", len(cell))
            ),
            "summary.fitted.values": frame(
                natural[:, cell] * np.exp(log_exposure),
                _SUMMARY,
                _numbered("fitted.Predictor", len(cell)),
            ),
            **_hyperparameters(fitted),
            "summary.spde2.blc": [],
            "summary.spde3.blc": [],
        }
    ).with_attributes({"class": "inla"})
