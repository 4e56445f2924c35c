import math
from functools import partial

import numpy as np
import pytest

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.simulation.time_change import Clock


def test_clock_integrates_and_inverts_across_jumps():
    clock = Clock(pl.bottleneck_traj, 0)
    clock.extend(3.3)
    times, readings = np.array([0.2, 0.7, 1.001, 3]), np.array([0.2, 2.5, 5.501, 7.5])
    np.testing.assert_allclose(clock.readings(times), readings, rtol=1e-8)
    np.testing.assert_allclose(clock.times(readings), times, rtol=1e-8)


@pytest.mark.parametrize(
    "traj",
    [
        lambda t: 1e-9,
        lambda t: 1e12,
        partial(pl.exp_traj, rate=500),
        lambda t: 2 - t,
        lambda t: 5 * math.exp(-t),
    ],
)
def test_any_scale_and_style_of_trajectory(traj):
    run = pl.coalsim(0, 10, traj, rng=1)
    assert list(run) == ["coal_times", "lineages", "intercoal_times", "samp_times", "n_sampled"]
    # With one seed, the mergers fall at the same values of the integral of 1/Ne.
    t = np.linspace(0, run.coal_times[-1], 20_001)
    integral = np.trapezoid([1 / traj(x) for x in t], t)
    assert integral == pytest.approx(
        pl.coalsim(0, 10, pl.unif_traj, level=1, rng=1).coal_times[-1], rel=1e-3
    )
