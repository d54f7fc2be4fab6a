"""What is left of a warm-up, from readings whose true course is known."""

import math

import numpy as np
import pytest

from pytest_qcvn.rf.drift import Trend, extremes, still_to_come, time_constant


def trend(course, start, seconds, noise=0.0, seed=0):
    times = start + np.arange(8) * seconds / 8
    return Trend.of(times, course(times) + np.random.default_rng(seed).normal(0, noise, 8), seconds / 8)


@pytest.mark.parametrize("constant", [5, 60, 600, 1500])
@pytest.mark.parametrize("change", [2.0, -2.0])
def test_the_bound_holds_all_that_is_left(constant, change):
    def course(times):
        return change * -np.expm1(-times / constant)

    fall, rise = still_to_come([trend(course, 0, 4), trend(course, 4, 8)], math.inf)
    assert fall <= change * math.exp(-12 / constant) <= rise


def test_a_steady_rise_has_no_time_constant_and_ends_with_the_transmission():
    trends = [trend(lambda t: 0.01 * t + 1e-6 * t**2, start, 8) for start in (0, 8)]
    assert time_constant(trends) == math.inf
    assert still_to_come(trends, 30.0) == pytest.approx((0.0, 0.3), abs=0.01)


def test_noise_is_seldom_taken_for_drift():
    seen = [extremes([trend(np.zeros_like, 0, 4, 0.2, seed)], 0.0) for seed in range(300)]
    assert sum(span != (0.0, 0.0) for span in seen) <= 1
