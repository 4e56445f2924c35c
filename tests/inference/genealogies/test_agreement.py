import numpy as np

from pyphylodyn_lambda.inference.genealogies.agreement import agreement
from pyphylodyn_lambda.inference.genealogies.problem import Snapshot


def genealogy(*parent):
    return Snapshot(np.array(parent), np.arange(float(len(parent))), np.zeros(len(parent)))


def test_chains_that_hold_other_clades_do_not_agree():
    one, other = genealogy(3, 3, 4, 4, -1), genealogy(4, 3, 3, 4, -1)
    for chains, expected in (
        ([[one, other] * 20, [other, one] * 20], (0, True, [])),
        ([[one] * 40, [other] * 40], (0.5, False, [0, 1, 2])),
        ([[one] * 40 + [other] * 40], (0.5, False, [0, 1, 2])),
    ):
        found = agreement(chains, 3)
        assert (found.gap, found.holds, found.disputed.tolist()) == expected


def test_only_the_tips_around_a_disputed_clade_are_named():
    """Tips 0 and 1 are a pair in all. The star has fewer nodes, so places in a chain shift."""
    one, other = genealogy(5, 5, 6, 6, 7, 8, 7, 8, -1), genealogy(5, 5, 7, 6, 6, 8, 7, 8, -1)
    star = genealogy(5, 5, 6, 6, 6, 7, 7, -1)
    found = agreement([[star, one, one] * 30, [other, star, other] * 30], 5)
    assert not found.holds and found.disputed.tolist() == [2, 3, 4]
