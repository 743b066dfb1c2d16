import numpy as np
import pytest

from pacecheck.experiments.comparison import (
    FALLS,
    RISES,
    Estimate,
    about,
    at_most,
    estimates,
    printed,
    status,
)
from pacecheck.experiments.experiment import Configuration, Reported, only, pooled


def near(value, spread=0.0):
    return Estimate(value, value - spread, value + spread)


def test_a_printed_number_covers_what_rounds_to_it():
    assert (printed("2.6e-3").low, printed("2.6e-3").high) == pytest.approx((2.55e-3, 2.65e-3))
    assert (printed("0.10").low, printed("0.10").high) == pytest.approx((0.095, 0.105))


@pytest.mark.parametrize(
    ("stated", "readings", "expected"),
    [
        (printed("0.27"), [near(0.25, 0.012)], "reproduced"),
        (printed("0.27"), [near(0.25, 0.010)], "differs"),
        (about(-1), [near(-1.09)], "reproduced"),
        (about(-1), [near(-0.89)], "differs"),
        (at_most(0.4), [near(0.1), near(0.4)], "reproduced"),
        (at_most(0.4), [near(0.5), near(0.3)], "underspecified"),
        (at_most(0.4), [near(0.3), near(0.5)], "underspecified"),
        (at_most(0.4), [near(0.9), near(0.5)], "underspecified"),
        (at_most(0.4), [near(0.9), near(0.8)], "differs"),
        (about(1), [near(0.5), near(2)], "underspecified"),
        (RISES, [near(0.2, 0.1)], "reproduced"),
        (RISES, [near(0.2, 0.3)], "differs"),
        (RISES, [near(0)], "differs"),
        (FALLS, [near(0.2, 0.1)], "differs"),
        (about(1), [near(float("nan"))], "differs"),
    ],
)
def test_status(stated, readings, expected):
    assert status(stated, readings) == expected


def test_the_spread_of_a_mean_is_two_standard_errors_and_shared_markets_stay_paired():
    x = np.random.default_rng(0).normal(size=400)
    samples = {Configuration("position", 2, 2, 400, slots=k): {"x": x + k} for k in (0, 1)}
    mean = Reported("", RISES, lambda s: pooled(s, "x").mean())
    shift = Reported("", RISES, lambda s: (only(s, slots=1)["x"] - only(s, slots=0)["x"]).mean())
    level, difference = estimates([mean, shift], samples, seed=0)
    assert level.high - level.low == pytest.approx(2 * 1.96 / 20, rel=0.15)
    assert (difference.low, difference.high) == pytest.approx((1, 1))
