"""Every property that a rule declares holds on seeded bids, and every other one has a witness."""

import random
from fractions import Fraction as F

import pytest

from pacecheck.mechanisms.rules import CATALOG, PROPERTIES, make_rule, sample_options

# Squares, so that half powers are exact. They repeat, and hit reserves and thresholds.
GRID = [F(0), F(0), F(1, 4), F(1), F(1), F(9, 4), F(4), F(1, 16), F(9), F(25, 16)]
FACTORS = [F(121, 100), F(16, 9), F(4), F(9)]
TINY = F(1, 10**24)
JUMP = F(1, 10**6)


def pays(rule, bids):
    return rule.run(bids)[1]


def scaled(bids, factors):
    return [[bid * factor for bid in row] for row, factor in zip(bids, factors, strict=True)]


def grows_by(after, before, factor, exponent):
    return after**exponent.denominator >= factor**exponent.numerator * before**exponent.denominator


def rational(rule, bids):
    allocation, payments = rule.run(bids)
    worth = [sum(map(F.__mul__, *rows)) for rows in zip(bids, allocation, strict=True)]
    return all(0 <= p <= w for p, w in zip(payments, worth, strict=True))


def bounded(rule, bids):
    allocation, payments = rule.run(bids)
    return all(
        0 <= payments[i] <= sum(b * rule.largest_share(i, j) for j, b in enumerate(row))
        and all(x <= rule.largest_share(i, j) for j, x in enumerate(allocation[i]))
        for i, row in enumerate(bids)
    )


def opponents_lower(rule, bids, lower, i):
    return pays(rule, [*lower[:i], bids[i], *lower[i + 1 :]])[i] >= pays(rule, bids)[i]


def group_raises(rule, bids, factors):
    """The group is those with a factor below 1: they rise from there to the bids."""
    before, after = pays(rule, scaled(bids, factors)), pays(rule, bids)
    group = [i for i, factor in enumerate(factors) if factor < 1]
    paid = sum(before[i] for i in group)
    return paid == 0 or sum(after[i] for i in group) > paid


def revenue_rises(rule, bids, lower):
    return sum(pays(rule, bids)) >= sum(pays(rule, lower))


def all_scale(rule, bids, factor):
    after = pays(rule, scaled(bids, [factor] * len(bids)))
    exponent = rule.kappa or F(1, 100)
    return all(
        grows_by(a, b, factor, exponent) for a, b in zip(after, pays(rule, bids), strict=True)
    )


def one_scales(rule, bids, factor, i):
    after = pays(rule, scaled(bids, [factor if k == i else 1 for k in range(len(bids))]))
    return grows_by(after[i], pays(rule, bids)[i], factor, rule.mu or F(1, 100))


def others_vanish(rule, bids, kept):
    near, at = (
        pays(rule, scaled(bids, [1 if i in kept else rest for i in range(len(bids))]))
        for rest in (TINY, 0)
    )
    return all(abs(near[i] - at[i]) < JUMP for i in kept)


def zeros_leave(rule, bids, kept):
    allocation, payments = rule.run(scaled(bids, [i in kept for i in range(len(bids))]))
    reduced = rule.restricted_to(kept).run([bids[i] for i in kept])
    return reduced == (tuple(allocation[i] for i in kept), tuple(payments[i] for i in kept))


def nudged(rule, bids, signs):
    near = [
        [bid * (1 + sign * TINY) ** 2 if bid else TINY * sign**2 for bid in row]
        for row, sign in zip(bids, signs, strict=True)
    ]
    return all(abs(a - b) < JUMP for a, b in zip(pays(rule, near), pays(rule, bids), strict=True))


CHECKS = {
    "IR": rational,
    "bounded": bounded,
    "A1": opponents_lower,
    "A2": group_raises,
    "A3": revenue_rises,
    "A4": all_scale,
    "A5": one_scales,
    "vanishing": others_vanish,
    "zero-bids": zeros_leave,
    "continuous": nudged,
}


def trials(name, count):
    """Rules with sampled options, and for each property the arguments of its check."""
    rng = random.Random(name)
    for _ in range(count):
        n, m = rng.randint(1, 4), rng.randint(1, 2)
        ties = rng.choice(["even", "even", "lowest-index"])
        rule = make_rule(name, sample_options(name, n, m, rng.choice), ties=ties)
        bids = [[rng.choice(GRID) for _ in range(m)] for _ in range(n)]
        lower = [[min(bid, rng.choice([bid, *GRID])) for bid in row] for row in bids]
        i, factor = rng.randrange(n), rng.choice(FACTORS)
        kept = sorted(rng.sample(range(n), rng.randint(1, n)))
        yield (
            rule,
            {
                "IR": (bids,),
                "bounded": (bids,),
                "A1": (bids, lower, i),
                "A2": (bids, [rng.choice([1, 1, 0, *(1 / f for f in FACTORS)]) for _ in bids]),
                "A3": (bids, lower),
                "A4": (bids, factor),
                "A5": (bids, factor, i),
                "vanishing": (bids, kept),
                "zero-bids": (bids, kept),
                "continuous": (bids, [rng.choice([-1, 0, 1]) for _ in bids]),
            },
        )


def test_every_property_has_a_check():
    assert set(CHECKS) == PROPERTIES


@pytest.mark.parametrize("name", CATALOG)
def test_declared_properties_hold(name):
    for rule, arguments in trials(name, 80):
        for held in rule.meets:
            assert CHECKS[held](rule, *arguments[held]), (held, rule, arguments[held])


def rows(text):
    return [[F(entry) for entry in row.split()] for row in text.split(",")]


def option(text):
    return tuple(rows(text)[0])


TIE = {"continuous": (rows("1, 1"), [1, 0])}
OVERPAYS = {"IR": (rows("4, 1"),), "bounded": (rows("4, 1"),)}
LOSER_PAYS = {"IR": (rows("2, 1"),)}
NEWCOMER = {"A2": (rows("101/100, 1/2"), [F(100, 101), 0]), "A3": (rows("1, 1/2"), rows("1, 0"))}
FLAT = {"A2": (rows("2"), [F(1, 2)]), "A4": (rows("1"), F(5, 4)), "A5": (rows("1"), F(5, 4), 0)}
AT_THRESHOLD = {"continuous": (rows("1"), [-1])}
SLOTS, ONE_GOOD = {"qualities": option("1 1/2")}, {"capacities": option("1")}
QUEUE = {"capacities": option("2"), "sizes": option("1 2 1")}

WITNESSES = {
    "first-price": ({}, TIE),
    "multi-unit": ({"units": option("1")}, TIE),
    "position": (SLOTS, TIE),
    "shared-capacity": (ONE_GOOD, TIE),
    "priority": (QUEUE, TIE),
    "matching": (
        {},
        {
            **TIE,
            "A1": (rows("2 3, 0 2, 2 0"), rows("2 3, 0 2, 1/2 0"), 0),
            "A2": (rows("101/10 0, 0 2, 21/2 2"), [F(100, 101), F(1, 2), 1]),
            "vanishing": (rows("2 1, 1 0, 0 1"), [0, 1]),
        },
    ),
    "outcomes": (
        {},
        {
            "A1": (rows("2 1, 2 0, 0 2"), rows("2 1, 0 0, 0 2"), 0),
            "A2": (rows("101/10 0, 0 2, 0 17/2"), [F(100, 101), F(1, 2), 1]),
            "vanishing": (rows("1 0, 0 1, 1 0"), [0, 1]),
            "continuous": (rows("1 0, 0 1"), [1, 0]),
        },
    ),
    "proportional": ({}, NEWCOMER),
    "second-price": (
        {},
        {
            **TIE,
            "A1": (rows("2, 1"), rows("2, 0"), 0),
            "A2": (rows("4, 1"), [F(1, 2), 1]),
            "A5": (rows("2, 1"), 2, 0),
        },
    ),
    "indivisible-priority": (
        QUEUE,
        {
            **TIE,
            "A1": (rows("4, 3, 1"), rows("2, 3, 1"), 2),
            "A2": (rows("4, 31/10, 1"), [F(1, 2), F(30, 31), 1]),
            "A3": (rows("4, 3, 1"), rows("2, 3, 1")),
        },
    ),
    "all-pay": ({}, LOSER_PAYS),
    "entry-fee": ({"fee": F(1, 2)}, LOSER_PAYS | TIE),
    "tullock": ({}, LOSER_PAYS),
    "power": ({"power": F(2)}, OVERPAYS),
    "power-position": ({"power": F(2), **SLOTS}, OVERPAYS | TIE),
    "power-proportional": ({"power": F(2)}, OVERPAYS | NEWCOMER),
    "pay-your-bid": ({}, {}),
    "threshold": ({"threshold": F(1)}, AT_THRESHOLD),
    "contested-threshold": (
        {"threshold": F(1)},
        {**AT_THRESHOLD, "A3": (rows("1, 1"), rows("1, 0"))},
    ),
    "capped": ({"cap": F(1)}, FLAT),
    "posted-price": ({"price": F(1)}, FLAT | AT_THRESHOLD),
    "volume-discount": ({"threshold": F(1)}, {}),
    "rebate": ({"threshold": F(1)}, {**FLAT, "A3": (rows("3/2"), rows("1"))}),
    "damped": ({}, {**NEWCOMER, "A4": (rows("1, 1"), 2)}),
    "congestion": ({}, {"A1": (rows("1, 1"), rows("1, 0"), 0)}),
    "lone-bidder": (
        {},
        {
            **NEWCOMER,
            "vanishing": (rows("1, 1"), [0]),
            "continuous": (rows("1, 0"), [0, 1]),
        },
    ),
    "headcount": ({}, {"zero-bids": (rows("1, 1"), [0])}),
}


@pytest.mark.parametrize("name", CATALOG)
def test_omitted_properties_have_counterexamples(name):
    options, witnesses = WITNESSES[name]
    rule = make_rule(name, options)
    assert set(witnesses) == PROPERTIES - rule.meets
    for broken, arguments in witnesses.items():
        assert not CHECKS[broken](rule, *arguments), broken
