import numpy as np
import pytest
from support import HET100, SMALL

import pyphylodyn_lambda as pl

TREE = pl.read_tree(HET100, last_date=2020)  # It grew at a rate of 1.


@pytest.fixture(scope="module")
def result():
    return pl.fit(TREE, cells=30)


def test_it_is_the_joint_posterior_s(result):
    growth, draws = result.growth(result.x[4], result.x[24]), result.draw(4000, rng=1)
    rates = np.log(draws.effpop[:, 4] / draws.effpop[:, 24]) / (result.x[24] - result.x[4])
    expected = np.quantile(rates, [0.025, 0.5, 0.975])
    assert [growth.lower, growth.median, growth.upper] == pytest.approx(
        expected, abs=0.2 * rates.std()
    )
    assert growth.lower < 1 < growth.upper and growth.probability > 0.99
    assert growth.doubling_time == np.log(2) / growth.median


def test_ages_and_dates_in_either_order_agree(result):
    for times in (
        (4.5, 1.5),
        (2015.5, 2018.5),
        ("2018-07-02", "2015-07-02"),
        ("2018-07-02", 2015.5),
    ):
        assert result.growth(*times).median == pytest.approx(result.growth(1.5, 4.5).median)


@pytest.mark.parametrize(
    "make",
    [
        lambda: pl.fit(TREE, method="block-size", cells=30),
        lambda: pl.fit(TREE, method="hybrid", cells=30),
        lambda: pl.fit(TREE, method="mcmc", iterations=600, cells=30, rng=1),
        lambda: pl.fit(TREE, measure={"values": [0.05], "probs": [1]}, cells=30),
        lambda: pl.fit_trees([TREE, TREE], cells=30),
    ],
    ids=["block-size", "hybrid", "mcmc", "measure", "pooled"],
)
def test_every_fit_has_it(make):
    other = make()
    medians = np.interp([1.5, 4.5], other.x, np.log(other.effpop))
    assert other.growth(1.5, 4.5).median == pytest.approx(-np.diff(medians)[0] / 3, abs=0.06)
    assert np.median(other.plot_growth().lines[1].get_ydata()) > 0.3


def test_the_reproduction_number():
    events = pl.coalsim(0, 100, pl.exp_traj, rng=1)
    for alpha, power in ((2, 1), (1.5, 0.5)):
        growth = pl.fit(events, alpha, cells=20).growth(2, 5, generation_time=0.1)
        assert growth.reproduction_number.median == pytest.approx(1 + 0.1 * growth.median / power)
    for options in ({"alpha": 0.9}, {"measure": lambda x: 1 + 0 * x}):
        with pytest.raises(pl.InputError, match="R cannot be given"):
            pl.fit(SMALL, cells=5, **options).growth(0, 1, generation_time=0.1)


def test_times_that_cannot_be_meant(result):
    for times, cause in (((0, 99), "within the fit"), ((1, 2019), "within"), ((1, 1), "differ")):
        with pytest.raises(pl.InputError, match=cause):
            result.growth(*times)
    with pytest.raises(pl.InputError, match="no calendar"):
        pl.fit(SMALL, cells=5).growth("2020-01-01", "2020-02-01")
    with pytest.raises(pl.InputError, match="ages or dates"):
        pl.fit(pl.read_tree(SMALL, last_date=3), cells=5).growth(0.5, 1)
