"""Starts and runs the sampler's chains by hand, and compares their means with direct draws."""

import numpy as np

from pyphylodyn_lambda.inference.diagnostics import ess_and_rhat
from pyphylodyn_lambda.inference.genealogies import state
from pyphylodyn_lambda.inference.genealogies.assembly import assemble, snapshot
from pyphylodyn_lambda.inference.genealogies.shelf import shelf_for
from pyphylodyn_lambda.inference.genealogies.start import first_genealogy
from pyphylodyn_lambda.inference.genealogies.sweep import advance

GRID, FIELD = np.linspace(0, 1.5, 4), np.array([0.7, -0.5, 0.3])
AGES = np.array([[0, 0], [0, 0], [0.2, 0.2], [0.1, 0.9], [0.6, 0.6], [0.3, 0.4]])
OF_SITES = "crossings", "disputes", "flips", "redraws"


def started(data, model, seed, alpha, omega=0.0, field=FIELD, **more):
    rng = np.random.default_rng(seed)
    start, rate = first_genealogy(data, model.clock, rng)
    values = {"alpha": alpha, "theta": 0.0, "rate": rate, "omega": omega} | more
    return assemble(data, model, start, values, field), rng


def states(chain, rng, count, thin):
    draw = np.empty((1, len(state.DRAWN) + len(chain.now.effects) + len(chain.weights)))
    for _ in range(count):
        assert advance(chain, rng, thin, draw, shelf_for())
        yield snapshot(chain), draw[0]


def assert_same_means(chain, direct, weights=None):
    chain, direct = np.array(chain, dtype=float), np.array(direct, dtype=float)
    weights = np.ones(len(direct)) if weights is None else weights
    weights, varies = weights / weights.sum(), chain.std(axis=0) + direct.std(axis=0) > 1e-9
    chain, direct = chain[:, varies], direct[:, varies]
    mean = weights @ direct
    ess = ess_and_rhat(chain.T[:, None])[0]
    error = np.sqrt(chain.var(axis=0) / ess + weights**2 @ (direct - mean) ** 2)
    assert np.abs((chain.mean(axis=0) - mean) / np.maximum(error, 1e-9)).max() < 4
    assert np.median(error / np.maximum(chain.std(axis=0), 1e-9)) < 0.04


def with_field_held(chain, moves):
    """Only these moves of the genealogy, and those of the dates, are made."""
    chain.tries[:] = 0
    for name in ("times", "shuffles", "regrafts", "joins", "roots", *OF_SITES):
        chain.plan[name] *= name in moves
    chain.plan["field"] = 0
    return chain
