import math

import numpy as np
import pytest
from scipy import stats
from support import REFERENCE, SMALL, load

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.model.measures import Beta, as_measure

MANY = np.array([1, 2, 3, 10, 1030, 50_000, 1e6])


def block_rate(measure, b, k):
    return math.exp(measure.log_rates(np.array([b]), np.array([k])))


def test_recorded_beta_rates():
    rates = load(REFERENCE / "functions.json")["beta_rates"]
    for b, alpha, *expected in zip(*rates.values(), strict=True):
        measure = Beta(alpha)
        found = (
            measure.total_rate(np.array(b)),
            block_rate(measure, b, 2),
            block_rate(measure, b, b),
        )
        np.testing.assert_allclose(found, expected, rtol=1e-8)


@pytest.mark.parametrize("alpha", [0.01, 0.7, 1, 1.5, 1.999, 2])
def test_total_rate_at_a_million_lineages(alpha):
    # λ(b + 1)/λ(b) = 1 + α/(b - 1), from λ(2) = 1.
    expected = math.exp(math.fsum(np.log1p(alpha / np.arange(1, 999_999))))
    assert Beta(alpha).total_rate(np.array([1, 1e6])) == pytest.approx([0, expected], rel=1e-9)


@pytest.mark.parametrize("alpha", [0.2, 1, 1.5, 1.95])
def test_a_beta_density_gives_beta_rates(alpha):
    density = as_measure("measure", stats.beta(2 - alpha, alpha).pdf)
    np.testing.assert_allclose(density.total_rate(MANY), Beta(alpha).total_rate(MANY), rtol=1e-6)
    for b, k in [(2, 2), (10, 3), (500, 500), (10**6, 2), (10**6, 400_000)]:
        assert block_rate(density, b, k) == pytest.approx(block_rate(Beta(alpha), b, k), rel=1e-4)


def test_a_density_with_jumps_written_for_one_number():
    density = as_measure("measure", lambda x: 1 / 0.3 if 0.2 < x < 0.5 else 0)
    assert density.total_rate(np.array([3, 1e6])) == pytest.approx([3 - 2 * 0.35, 10], rel=1e-8)


def test_atoms():
    def atom(x):
        return as_measure("measure", {"values": [x], "probs": [1]})

    np.testing.assert_allclose(atom(0).total_rate(MANY), MANY * (MANY - 1) / 2, rtol=1e-9)
    np.testing.assert_allclose(atom(1e-15).total_rate(MANY), MANY * (MANY - 1) / 2, rtol=1e-8)
    np.testing.assert_allclose(atom(1).total_rate(MANY), MANY > 1)
    assert atom(0.3).total_rate(np.array([20.0])) == pytest.approx(
        stats.binom.sf(1, 20, 0.3) / 0.09
    )
    assert block_rate(atom(0.3), 20, 5) == pytest.approx(stats.binom.pmf(5, 20, 0.3) / 0.09)
    assert (block_rate(atom(0), 20, 2), block_rate(atom(1), 20, 20)) == pytest.approx((190, 1))


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        (lambda x: 2 + 0 * x, "total 1"),
        (lambda x: 1 / x, "total 1"),
        (lambda x: 4 * x - 1, "negative"),
        ({"values": [0.5], "probs": [0.9]}, "total 1"),
        ({"values": [1.5], "probs": [1]}, r"\[0, 1\]"),
        ({"values": [0.5, 0.6], "probs": [1]}, "2 values"),
        ({"values": [1], "probs": [1]}, "cannot produce"),
        ("kingman", "multiple mergers"),
        (1.5, "density function"),
    ],
)
def test_bad_measures(measure, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.fit(SMALL, measure=measure)
