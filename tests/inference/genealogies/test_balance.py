import numpy as np
import plain_posterior as plain
import pytest
from chain_checks import started
from scipy.signal import lfilter

from pyphylodyn_lambda.inference.genealogies.assembly import snapshot
from pyphylodyn_lambda.inference.genealogies.balance import rebalance
from pyphylodyn_lambda.inference.genealogies.legs import Leg
from pyphylodyn_lambda.inference.genealogies.problem import Data, Model
from pyphylodyn_lambda.inference.genealogies.record import Record
from pyphylodyn_lambda.inference.genealogies.state import DRAWN, ROUGHEN
from pyphylodyn_lambda.model.clock import Clock
from pyphylodyn_lambda.model.prior import random_walk


@pytest.mark.parametrize(
    ("slow", "quick", "roughenings"), [("alpha", 2, 1), ("log_precision", 1, 2), ("root_age", 1, 1)]
)
def test_the_slowest_quantity_gets_the_further_turn(slow, quick, roughenings):
    grid, ages, rng = np.linspace(0, 2, 9), np.zeros((10, 2)), np.random.default_rng(0)
    parent, _ = plain.simulate(ages, 1.5, grid, np.zeros(8), rng)
    data = Data(np.append(parent[:-1], len(parent) - 1), np.ones_like(parent), ages, False)
    model = Model(None, Clock(False, 1.0), grid, random_walk(grid))
    chain, rng = started(data, model, 1, 1.5, field=np.zeros(8))
    noise = rng.normal(size=(4, 1000, len(DRAWN) + 8))
    noise[:, :, DRAWN.index(slow)] = lfilter([1], [1, -0.9], noise[:, :, DRAWN.index(slow)])
    record = Record(10, draws=1.5 + noise / 50, genealogies=((snapshot(chain),) * 4,))
    rebalance([Leg(chain, rng)], record, grid)
    assert (chain.plan["quick"][0], chain.tries[ROUGHEN]) == (quick, roughenings)
