import numba
import numpy as np
import pytest

from pyphylodyn_lambda.inference.genealogies.arithmetic import exponentiate, take_logs
from pyphylodyn_lambda.inference.genealogies.timeline import locate


def test_exponentials_are_the_library_s_within_their_range():
    powers = np.append(np.random.default_rng(0).uniform(-600, 600, 999), [0, 1e-20, 1e9, -np.inf])
    numba.njit(lambda row: exponentiate(row))(found := powers.copy())
    assert found == pytest.approx(np.exp(powers.clip(-600, 600)), rel=1e-15, abs=0)


def test_logarithms_are_the_library_s():
    numbers = np.append(np.exp(np.random.default_rng(0).uniform(-20, 20, 999)), [1, 2, 1 + 1e-12])
    numba.njit(lambda row: take_logs(row))(found := numbers.copy())
    assert found == pytest.approx(np.log(numbers), rel=1e-15, abs=0)


def test_an_age_is_found_after_all_that_it_equals():
    times = np.array([-1e-300, 0, 0, 1e-300, 0.5, 0.5, 2, 1e90, np.inf])
    ages, find = [0, 1e-300, 0.1, 0.5, 1, 2, 1e99], numba.njit(lambda *given: locate(*given))
    found = [find(times, float(age)) for age in ages]
    assert found == (np.searchsorted(times, ages, side="right") - 1).tolist()
