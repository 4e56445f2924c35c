import numpy as np
import plain_posterior as plain
from chain_checks import FIELD, GRID

from pyphylodyn_lambda.inference.genealogies import forest
from pyphylodyn_lambda.inference.genealogies.problem import Snapshot
from pyphylodyn_lambda.trees.paths import clades, preorder
from pyphylodyn_lambda.trees.tree import Tree, from_times

RNG, TIPS = np.random.default_rng(0), 7
GENEALOGIES = [
    Snapshot(*plain.simulate(np.zeros((TIPS, 2)), 1.2, GRID, FIELD, RNG), np.empty(0))
    for _ in range(40)
]


def test_the_preorders_are_those_of_each_alone():
    expected = [preorder(each.parent).tolist() for each in GENEALOGIES]
    assert len(set(map(len, expected))) > 2
    assert [each.tolist() for each in forest.preorders(GENEALOGIES)] == expected


def test_a_clade_has_one_number_and_a_number_one_clade():
    pairs = set()
    for each, numbers in zip(GENEALOGIES, forest.clades(GENEALOGIES, TIPS), strict=True):
        tips, first, size = clades(np.append(each.parent[:-1], len(each.parent) - 1), TIPS)
        below = [frozenset(tips[at : at + count]) for at, count in zip(first, size, strict=True)]
        pairs |= set(zip(below, numbers.tolist(), strict=True))
    assert len(pairs) == len(dict(pairs)) == len({number for _, number in pairs})


def test_a_reshaped_tree_is_the_one_that_the_checks_would_build():
    labels = tuple("abcdefg")
    blank = Tree(from_times(GENEALOGIES[0].parent, GENEALOGIES[0].time, labels).edges, None, labels)
    for each, order in zip(GENEALOGIES, forest.preorders(GENEALOGIES), strict=True):
        found = blank._reshaped(each.parent, each.time, order)
        expected = from_times(each.parent, each.time, labels)
        assert found.to_newick() == expected.to_newick() and not found.lengths.flags.writeable
        np.testing.assert_array_equal(found.edges, expected.edges)
