import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import BAND, assert_same_statistics, ladder, simulated

import pyphylodyn_lambda as pl

# Lengths in tenths make ties common, and their sums round differently in different orders.
_LENGTHS = st.integers(1, 12).map(lambda n: n / 10)
_CLADES = st.recursive(
    st.tuples(st.just([]), _LENGTHS),
    lambda clades: st.tuples(st.lists(clades, min_size=2, max_size=5), _LENGTHS),
    max_leaves=25,
)


def newick(clade, random=None):
    """The clade as text; with `random`, written in another way that means the same."""
    children, length = clade
    parts = [newick(child, random) for child in children]
    if random:
        random.shuffle(parts)
        while len(parts) > 2 and random.random() < 0.5:
            parts[:2] = [f"({parts[0]},{parts[1]}):0"]
    text = f"({','.join(parts)})" if parts else "tip"
    if random and random.random() < 0.3:
        return f"({text}:{length * 0.3}):{length * 0.7}"
    return f"{text}:{length}"


@given(st.lists(_CLADES, min_size=2, max_size=4), st.randoms(use_true_random=False))
def test_the_way_a_tree_is_written_changes_nothing(clades, random):
    plain, other = newick((clades, 0)), newick((clades, 0), random)
    assert_same_statistics(plain, other)
    ours, theirs = (pl.BNPR_Lambda(text, 1.5, lengthout=10).data for text in (plain, other))
    np.testing.assert_array_equal(ours.y, theirs.y)
    np.testing.assert_allclose(np.exp(ours.E_log), np.exp(theirs.E_log), atol=1e-9)


@pytest.mark.parametrize("method", ["exact", "block-size", "hybrid"])
@settings(max_examples=6)
@given(seed=st.integers(0, 1000), power=st.floats(-6, 9) | st.sampled_from([-6, 9]))
def test_scaling_time_scales_ne(method, seed, power):
    tree, c = simulated(seed), 10.0**power
    before = pl.fit(tree, method=method, cells=30)
    after = pl.fit(replace(tree, lengths=c * tree.lengths).to_newick(), method=method, cells=30)
    assert after.alpha.median == pytest.approx(before.alpha.median, abs=1e-6)
    for name in BAND:
        np.testing.assert_allclose(getattr(after, name), c * getattr(before, name), rtol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "(a:1,b:1);",
        "(" + "a:1," * 49 + "a:1);",
        ladder(30_000),
        "(a:1,b:0);",
        "((a:1,b:0):1,c:0.5);",
    ],
    ids=["two tips", "star", "ladder", "no exposure", "instant merger"],
)
def test_extreme_trees_give_finite_answers(text):
    tree = pl.read_tree(text)
    fits = [pl.fit(tree, method=method) for method in ("exact", "block-size", "hybrid")]
    fits += [pl.fit(tree, method="mcmc", iterations=100), pl.BNPR_Lambda(tree, 1.5)]
    for result in fits:
        lower, median, upper = (getattr(pickle.loads(pickle.dumps(result)), name) for name in BAND)
        assert ((lower > 0) & (lower <= median) & (median <= upper) & (upper < np.inf)).all()
    for result in fits[:-1]:
        assert 0 <= result.alpha.lower <= result.alpha.median <= result.alpha.upper <= 2
