"""The joint posterior of α and Ne(t) by quadrature, with an estimate of its own error."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre
from scipy.special import logsumexp

from ..._types import FloatArray
from ...model.likelihood import BetaLikelihood, Likelihood
from ...model.prior import RandomWalk
from ..region import Region, Span, locate
from ..tabulated import Tabulated, band_sd, sinh_points
from .chain import Chain

TOLERANCES = {"median": 0.02, "band": 0.06, "alpha": 0.003, "log_evidence": 0.02}
"""The change allowed between two resolutions; the first two are in posterior sd of log Ne."""
_REFINEMENT, _MOST_REFINEMENTS = 1.5, 4
_NEGLIGIBLE = 1e-6
_EDGE_DEPTH = 7.0
_ALPHA_POINTS = 801


@dataclass(frozen=True, eq=False)
class Posterior:
    likelihood: Likelihood
    prior: RandomWalk
    alphas: FloatArray
    thetas: FloatArray
    log_density: FloatArray
    """Of α (columns) and θ (rows), up to a constant."""
    field: Tabulated
    """The marginals of f = -log Ne."""
    alpha_density: tuple[FloatArray, FloatArray] | None
    log_evidence: float
    error: dict[str, float]

    @property
    def alpha(self) -> Tabulated | None:
        return None if self.alpha_density is None else Tabulated.from_density(*self.alpha_density)


def exact_posterior(likelihood: Likelihood, prior: RandomWalk, resolution: float = 1) -> Posterior:
    """Solve at finer and finer resolutions until two agree within `TOLERANCES`, or give up."""
    region = locate(likelihood, prior)
    result, region = _solve(likelihood, prior, region, resolution)
    for _ in range(_MOST_REFINEMENTS):
        resolution *= _REFINEMENT
        finer, region = _solve(likelihood, prior, region, resolution)
        result = replace(finer, error=_change(result, finer))
        if not shortfalls(result):
            break
    return result


def shortfalls(posterior: Posterior) -> list[str]:
    return [name for name, limit in TOLERANCES.items() if not posterior.error[name] <= limit]


def _change(coarse: Posterior, fine: Posterior) -> dict[str, float]:
    quantiles = fine.field.quantiles()
    moved = (np.abs(quantiles - coarse.field.quantiles()) / band_sd(quantiles)).max(axis=1)
    old, new = coarse.alpha, fine.alpha
    return {
        "median": float(moved[1]),
        "band": float(moved[::2].max()),
        "alpha": float(np.abs(old.quantiles() - new.quantiles()).max()) if old and new else 0.0,
        "log_evidence": abs(fine.log_evidence - coarse.log_evidence),
    }


def _solve(
    likelihood: Likelihood, prior: RandomWalk, region: Region, resolution: float
) -> tuple[Posterior, Region]:
    free = isinstance(likelihood, BetaLikelihood)
    while True:
        # Gauss's rule for α, whose density may be highest at 0 or 2; θ's dies away at both ends.
        nodes, weights = legendre.leggauss(math.ceil(15 * resolution) if free else 1)
        alphas = region.alpha.low + region.alpha.width * (nodes + 1) / 2
        thetas = region.theta.midpoints(math.ceil(max(14, 1.3 * region.theta.width) * resolution))
        exposure, log_rates = likelihood.exposure(alphas), likelihood.log_rates(alphas)
        chains = [Chain(likelihood.counts, exposure, prior, t, resolution) for t in thetas]
        log_density = np.array([chain.log_evidence() for chain in chains]) + log_rates
        # Laplace's approximation placed the box; the exact density must agree that it is enough.
        high = log_density > log_density.max() - _EDGE_DEPTH
        wider = replace(
            region,
            alpha=region.alpha.grown(high[:, 0].any(), high[:, -1].any()),
            theta=region.theta.grown(high[0].any(), high[-1].any()),
        )
        if wider == region:
            break
        region = wider

    # α's prior density is 1/2.
    log_mass = log_density + np.log(weights * region.alpha.width / 4 * (thetas[1] - thetas[0]))
    log_evidence = float(logsumexp(log_mass))
    alpha_density = None
    if free:
        smooth = logsumexp(log_density, axis=0) - log_rates
        alpha_density = _alpha_density(likelihood, region.alpha, nodes, smooth)
    field = _marginals(chains, np.exp(log_mass - log_evidence), resolution)
    return Posterior(
        likelihood, prior, alphas, thetas, log_density, field, alpha_density, log_evidence, {}
    ), region


def _alpha_density(
    likelihood: Likelihood, span: Span, nodes: FloatArray, smooth: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """α's density on a fine grid.

    The merger rates have a logarithm's singularity at 0 and 2, so they are computed afresh, and
    only the `smooth` remainder of the log density is interpolated between the nodes.
    """
    points = np.linspace(span.low, span.high, _ALPHA_POINTS)
    series = legendre.legfit(nodes, smooth - smooth.mean(), len(nodes) - 1)
    log_density = legendre.legval(np.linspace(-1, 1, _ALPHA_POINTS), series)
    log_density += likelihood.log_rates(np.clip(points, 1e-12, 2 - 1e-12))
    density = np.exp(log_density - log_density.max())
    return points, density / np.trapezoid(density, points)


def _marginals(chains: list[Chain], mass: FloatArray, resolution: float) -> Tabulated:
    """Mix the marginals of f over the nodes of α and θ, a row of `mass` for each chain."""
    mass = np.where(mass > _NEGLIGIBLE, mass, 0)
    parts = [
        (chain, row / mass.sum()) for chain, row in zip(chains, mass, strict=True) if row.any()
    ]
    centre = np.sum([row @ chain.mode for chain, row in parts], axis=0)
    scale = np.exp(np.sum([row @ np.log(chain.laplace_sd) for chain, row in parts], axis=0))
    far = [(np.abs(c.mode - centre) + 12 * c.laplace_sd)[row > 0].max(axis=0) for c, row in parts]
    reach = np.max(far, axis=0)
    size = math.ceil(max(44, 25 * math.log((reach / scale).max()) - 70) * resolution)
    points = sinh_points(centre, scale, reach, size)
    cdf = np.zeros_like(points)
    for chain, row in parts:
        used = np.flatnonzero(row)
        distance = points[:, None, :] - chain.mode[used].T[:, :, None]
        cdf += chain.line.mixed_cdf(chain.smoothed(used), distance, row[used])
    return Tabulated(points, cdf)
