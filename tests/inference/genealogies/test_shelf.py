import numpy as np
import plain_posterior as plain
from chain_checks import AGES, FIELD, GRID, started, states

from pyphylodyn_lambda.inference.genealogies.legs import Leg, Task, walk
from pyphylodyn_lambda.inference.genealogies.problem import Data, Model
from pyphylodyn_lambda.model.clock import Clock
from pyphylodyn_lambda.model.prior import random_walk


def test_the_kept_genealogies_are_those_at_the_stops():
    parent, _ = plain.simulate(AGES, 1.5, GRID, FIELD, np.random.default_rng(0))
    mutations = (np.arange(len(parent)) < 3).astype(int)
    data = Data(np.append(parent[:-1], len(parent) - 1), mutations, AGES, False)
    chain, rng = started(data, Model(1.5, Clock(False, 1.0), GRID, random_walk(GRID)), 1, 1.5)
    kept = walk(Task(Leg(chain, rng), 30, 2, stops := [1, 7, 8, 30])).genealogies
    every = [genealogy for genealogy, _ in states(chain, rng, 30, 2)]
    for found, stop in zip(kept, stops, strict=True):
        for field in ("parent", "time", "mutations"):
            np.testing.assert_array_equal(getattr(found, field), getattr(every[stop - 1], field))
