"""Quadrature against the exact forms, the reference numbers, and Monte Carlo."""

import json
from fractions import Fraction as F

import numpy as np
import pytest

from pacecheck.mechanisms.rules import make_rule
from pacecheck.mechanisms.smoothing.quadrature import position_payments, proportional_payments
from pacecheck.support.errors import BadInput


def floats(rows):
    return np.vectorize(lambda x: float(F(x)))(rows)


def test_the_reference_payments(shared):
    for case in json.loads((shared / "reference" / "smoothed.json").read_text()):
        paid = position_payments(
            floats(case["bids"]), floats(case["qualities"]), float(F(case["delta"]))
        )
        assert paid == pytest.approx(floats(case["payments"]), abs=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_positions_match_the_exact_form_with_ties_and_zeros(seed):
    rng = np.random.default_rng(seed)
    n, m, power = rng.integers(1, 13), rng.integers(1, 4), int(rng.integers(1, 3))
    bids = rng.integers(0, rng.choice([1, 2, 4, 30]), (n, m))
    slots = sorted(rng.integers(0, 9, rng.integers(1, n + 2)).tolist(), reverse=True)
    delta = F(int(rng.choice([1, 20, 50, 95])), 100)
    rule = make_rule("power-position", {"qualities": tuple(map(F, slots)), "power": F(power)})
    exact = np.array(rule.smoothed(bids.tolist(), delta)[1], dtype=float)
    paid = position_payments(bids, slots, float(delta), power)
    assert paid == pytest.approx(exact, abs=1e-5 * exact.max())


@pytest.mark.parametrize("power", [1, 2])
def test_large_markets_match_monte_carlo(power):
    rng = np.random.default_rng(power)
    bids, slots, weights = rng.random((30, 20)), 0.6 ** np.arange(30), rng.uniform(1, 2, 30)
    drawn = bids * rng.uniform(0.8, 1, (4000, 30, 1))
    scores = drawn * weights[:, None]
    for paid, shares in [
        (position_payments(bids, slots, 0.2, power), slots[(-drawn).argsort(1).argsort(1)]),
        (
            proportional_payments(bids, 0.2, power, weights=weights),
            scores / scores.sum(axis=1, keepdims=True),
        ),
    ]:
        samples = (drawn**power * shares).sum(axis=2)
        assert np.all(abs(paid - samples.mean(axis=0)) < 4.5 * samples.std(axis=0) / 4000**0.5)


@pytest.mark.parametrize("delta", [0.001, 0.2, 0.5, 0.9])
def test_proportional_sharing_matches_a_fine_grid(delta):
    points, weights = np.polynomial.legendre.leggauss(80)
    first, second = np.meshgrid(*(bid * (1 - delta * (points + 1) / 2) for bid in (3, 0.5)))
    expected = [weights @ (own**2 / (first + second)) @ weights / 4 for own in (first, second)]
    paid = proportional_payments([[3, 0], [0.5, 0], [0, 0]], delta)
    assert paid == pytest.approx([*expected, 0], rel=1e-7)


def test_nobody_bids():
    assert position_payments([[0, 0]], [1], 0.2).tolist() == [0]
    assert proportional_payments([[0, 0]], 0.2).tolist() == [0]


@pytest.mark.parametrize(
    ("bids", "delta"), [([[1]], 0), ([[1]], 1), ([[-1]], 0.5), ([[np.nan]], 0.5), ([1], 0.5)]
)
def test_bad_input_is_refused(bids, delta):
    with pytest.raises(BadInput):
        position_payments(bids, [1], delta)
