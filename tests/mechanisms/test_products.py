"""Products of curves: each exact routine against its definition, on a grid or by quadrature."""

from fractions import Fraction as F
from itertools import combinations, product
from random import Random

import pytest

from pacecheck.logic.evaluation.numbers import Undecided, Undefined, infinitesimal, limit
from pacecheck.mechanisms.products import properties, shapes
from pacecheck.mechanisms.products.curves import IDENTITY
from pacecheck.mechanisms.products.signs import is_nonnegative, span
from pacecheck.mechanisms.products.terms import Product, Products, limits
from pacecheck.support.errors import BadInput

OWN = shapes.WITHIN_THE_BID | shapes.BEYOND_THE_BID | shapes.IRRATIONAL
RIVAL = shapes.FALLING | shapes.NOT_FALLING
BREAK, TINY = F(1, 2), F(1, 1000)
BOX = [F(0), TINY, F(1, 4), BREAK - TINY, BREAK, BREAK + TINY, F(3, 4), F(1)]
BIDS = [*BOX, 1 + TINY, F(3)]


def two_buyers(seed):
    random = Random(seed)

    def term(i):
        own = random.choice([OWN["linear"], *[random.choice(list(OWN.values()))] * 2])(BREAK)
        rival = random.choice(list(RIVAL.values()))(BREAK)
        return Product(i, own.times(random.choice((1, 2))), random.choice([(), ((1 - i, rival),)]))

    return Products(2, (term(0), term(1)))


RULES = [two_buyers(seed) for seed in range(100)]


def table(pay, levels=BIDS):
    return {a: pay(a) for a in product(levels, repeat=2)}


def raised(a, i, levels):
    return [(x, a[1]) if i == 0 else (a[0], x) for x in levels if x > a[i]]


def steps(pay, levels=BIDS):
    """Each time that buyer i alone bids more: both bids, and the payments before and after."""
    paid = table(pay, levels)
    return [(i, a, b, paid[a], paid[b]) for a in paid for i in (0, 1) for b in raised(a, i, levels)]


def within_twice_the_bid(pay):
    return all(0 <= p[i] <= 2 * a[i] for a, p in table(pay).items() for i in (0, 1))


def only_bidders_pay(pay):
    return all(p[i] >= 0 and (a[i] or not p[i]) for a, p in table(pay).items() for i in (0, 1))


def continuous_as_a_rival_vanishes(pay):
    with infinitesimal() as h:
        near = [(limit(pay((x, h))[0]), limit(pay((h, x))[1])) for x in BOX[1:]]
    return near == [(pay((x, F(0)))[0], pay((F(0), x))[1]) for x in BOX[1:]]


def a1(pay):
    return all(after[1 - i] <= before[1 - i] for i, _, _, before, after in steps(pay))


def a2(pay):
    paid = table(pay, BOX)
    both = [(a, b) for a, b in combinations(paid, 2) if a[0] < b[0] and a[1] < b[1]]
    return all(sum(paid[a]) <= 0 or sum(paid[a]) < sum(paid[b]) for a, b in both) and all(
        before[i] <= 0 or before[i] < after[i] for i, _, _, before, after in steps(pay, BOX)
    )


def a3(pay):
    return all(sum(before) <= sum(after) for _, _, _, before, after in steps(pay))


def a4_at_one_half(pay):
    return all(
        pay([root**2 * x for x in a])[0] >= root * p[0]
        for a, p in table(pay).items()
        for root in (1 + TINY, F(3, 2), F(3))
    )


def a5_at_one(pay):
    rows = (row for row in steps(pay) if row[0] == 0 and row[1][0] > 0 and row[2][0] <= 1)
    return all(after[0] >= before[0] * b[0] / a[0] for _, a, b, before, after in rows)


GRANTS = {
    "IR": (lambda pay: properties.charges_at_most(pay, F(2)), within_twice_the_bid),
    "only bidders": (properties.charges_only_bidders, only_bidders_pay),
    "A1": (properties.meets_A1, a1),
    "A2": (properties.meets_A2, a2),
    "A3": (properties.meets_A3, a3),
    "A4": (lambda pay: properties.meets_A4(pay, 0, F(1, 2)), a4_at_one_half),
    "A5": (lambda pay: properties.meets_A5(pay, 0, F(1)), a5_at_one),
}


@pytest.mark.parametrize(("granted", "on_the_grid"), GRANTS.values(), ids=GRANTS)
def test_a_property_is_granted_only_if_it_holds(granted, on_the_grid):
    passed = [pay for pay in RULES if granted(pay)]
    assert len(passed) >= 5
    assert all(map(on_the_grid, passed))
    assert not all(map(on_the_grid, RULES))


@pytest.mark.parametrize("name", RIVAL)
def test_continuity_as_bids_vanish_is_that_of_the_limits(name):
    rival = RIVAL[name](BREAK)
    pay = Products(2, (Product(0, IDENTITY, ((1, rival),)), Product(1, IDENTITY)))
    assert properties.is_continuous_as_bids_vanish(pay) == continuous_as_a_rival_vanishes(pay)


@pytest.mark.parametrize("name", [name for name in OWN | RIVAL if "pole" not in name])
def test_a_mean_is_the_average_over_the_draws(name):
    curve, draws = (OWN | RIVAL)[name](BREAK), 200
    for x, width in product((F(2, 3), F(5, 4), F(0), F(-1)), (F(1, 2), F(3, 2), F(-1), F(0))):
        values = (curve(x * (1 - width * F(2 * k + 1, 2 * draws))) for k in range(draws))
        assert float(curve.mean(x, width)) == pytest.approx(float(sum(values) / draws), abs=0.01)


def test_a_mean_over_a_pole_is_undefined_unless_another_factor_is_zero():
    pole, silent = OWN["pole"](BREAK), RIVAL["outbid"](BREAK)
    pay = Products(2, (Product(0, pole, ((1, silent),)),))
    assert pay.mean((F(1), F(1)), F(1, 4)) == (0, 0)
    assert pay.mean((F(1), F(1, 4)), F(1, 4)) == (8, 0)
    assert pay.mean((F(3, 4), F(1)), BREAK) == (0, 0)
    with pytest.raises(Undefined):
        pay.mean((F(3, 4), F(1, 4)), BREAK)


@pytest.mark.parametrize("point", list(product((F(0), BREAK, F(3, 4)), repeat=2)), ids=str)
def test_the_limits_are_those_along_infinitesimal_moves(point):
    for pay in RULES[:40]:
        reached = set()
        for move in product(*((0, 1, -1) if x else (0, 1) for x in point)):
            with infinitesimal() as h:
                near = pay([x + k * h if k else x for x, k in zip(point, move, strict=True)])
            try:
                reached.add(tuple(map(limit, near)))
            except Undefined:
                continue
        try:
            assert {payments for (payments,) in limits(point, pay)} == reached
        except Undecided:
            assert any(piece.exponent < 0 for t in pay.terms for piece in t.own.pieces)


@pytest.mark.parametrize("name", OWN | RIVAL)
def test_a_span_holds_every_value_and_is_nearly_reached(name):
    curve = (OWN | RIVAL)[name](BREAK)
    values, found = list(map(curve, BOX)), span(curve, 1)
    if found is None:
        assert max(values) > 1 / TINY
    else:
        assert 0 <= min(values) - found[0] <= 2 * TINY
        assert 0 <= found[1] - max(values) <= 2 * TINY


@pytest.mark.parametrize(("lift", "answer"), [(F(1, 9), True), (F(1, 9) - TINY**3, False)])
def test_a_dip_between_two_breaks_is_seen_however_shallow(lift, answer):
    """The sum is (x - 1/3)² at the first lift."""
    square, one = OWN["pure square"](BREAK), OWN["flat fee"](BREAK)
    assert is_nonnegative(((1, square), (F(-2, 3), IDENTITY), (lift, one))) == answer


@pytest.mark.parametrize(
    "rows",
    [[], [(1, 0), (0, 0)], [(0, 0, 0, 1, 0, 9)], [(0, 0, 0, 1, 1, 2)]],
    ids=["no pieces", "out of order", "a large exponent", "not monotone"],
)
def test_a_malformed_curve_is_refused(rows):
    with pytest.raises(BadInput):
        shapes.curve(*rows)
