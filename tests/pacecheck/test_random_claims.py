"""No random claim is `proved` against the word of an evaluation that shares no code with ours."""

import math
import operator
from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any, NamedTuple

import pytest

from pacecheck.checking.engines import Options, run_engine
from pacecheck.framework import Claim, conditions
from pacecheck.logic.kernel.language import exists, greatest, implies, minimum, total
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import as_sort, subterms, variable
from pacecheck.logic.verdicts import verdict_of

Item = index_sort("Item")
a, b, w = variable("a", REAL), variable("b", REAL), variable("w", function(Item, REAL))
NUMBERS = [Fraction(n, 2) for n in (-4, -1, 0, 1, 2, 5)]
POINTS = [
    {"a": x, "b": y, "w": vector}
    for x, y in product(NUMBERS, repeat=2)
    for vector in ([NUMBERS[2]], [NUMBERS[4], NUMBERS[0]], [NUMBERS[3], NUMBERS[5], NUMBERS[4]])
]


class Twin(NamedTuple):
    """A term, and its value at a point in plain Python. With no value, that raises."""

    term: Any
    at: Any


def combined(operation, *parts, in_python=None):
    compute = in_python or operation
    return Twin(operation(*(p.term for p in parts)), lambda x: compute(*(p.at(x) for p in parts)))


def supremum(slope, cap):
    """Of slope * z over all reals z, capped or not."""

    def at(x):
        top = math.inf if slope.at(x) else 0
        if cap is None and top:
            raise ArithmeticError("unbounded")
        return min(top, cap.at(x)) if cap else top

    def body(z):
        return minimum(slope.term * z, cap.term) if cap else slope.term * z

    return Twin(greatest(REAL, body), at)


def number(random, depth):
    constant = random.choice(NUMBERS)
    leaves = [
        Twin(a, lambda x: x["a"]),
        Twin(b, lambda x: x["b"]),
        Twin(as_sort(constant, REAL), lambda x: constant),
        Twin(total(Item, lambda i: w[i]), lambda x: sum(x["w"])),
    ]
    if depth == 0 or random.random() < 0.3:
        return random.choice(leaves)
    left, right = number(random, depth - 1), number(random, depth - 1)
    match random.randrange(7):
        case 0:
            return combined(minimum, left, right, in_python=min)
        case 1:
            return combined(abs, left)
        case 2:
            return supremum(left, random.choice([right, None]))
    return combined(random.choice([operator.add, operator.mul, operator.truediv]), left, right)


def formula(random):
    left, right = number(random, 2), number(random, 1)
    match random.randrange(6):
        case 0:  # true of any number, and so the test of whether it has a value
            return Twin(exists(REAL, lambda c: left.term <= c), lambda x: left.at(x) is not None)
        case 1:
            return combined(lambda s, t: s <= s + abs(t), left, right)
        case 2:
            return combined(lambda s, t: s + t == t + s, left, right)
        case 3:
            guard = combined(operator.gt, right, Twin(0, lambda x: 0))
            inner = combined(lambda s, t: s / t * t == s, left, right)
            return Twin(implies(guard.term, inner.term), lambda x: not guard.at(x) or inner.at(x))
    return combined(random.choice([operator.le, operator.lt, operator.eq]), left, right)


def script(p):
    tops = [t for t in subterms(p.goal) if t.op == "greatest" and not t.loose]
    facts = [p.fact(sums.supremum, REAL)] if tops else []
    numbers = [t for t in subterms(p.goal) if t.sort == REAL and not t.loose]
    p.have("at once", p.goal, by=[p.statement.given, facts], using=numbers)


def is_true(twin, point):
    try:
        return bool(twin.at(point))
    except ArithmeticError:
        return False


@pytest.mark.parametrize("seed", range(2))
def test_no_proved_claim_is_false_or_empty(seed):
    random, proved = Random(seed), Counter()
    for _ in range(150):
        given, conclusion = [formula(random) for _ in range(random.randrange(2))], formula(random)
        if is_contradictory := random.random() < 0.2:
            left, right = number(random, 1), number(random, 1)
            given += [combined(order, left, right) for order in (operator.lt, operator.gt)]
        kind, point = random.choice(["plain", "script", "instance"]), random.choice(POINTS)
        claim = Claim(
            id="random",
            words="",
            given=conditions([each.term for each in given]),
            conclusion=conclusion.term,
            script=script if kind == "script" else None,
        )
        if kind == "instance":
            claim.instance = {"sizes": {"Item": len(point["w"])} if claim.indices else {}}
            claim.instance["symbols"] = point
        verdict = verdict_of([run_engine(claim, e, Options()) for e in ("kernel", "exact")])
        if verdict != "proved":
            continue
        proved[kind] += 1
        assert not is_contradictory, claim.formula
        if kind == "instance":
            assert all(is_true(each, point) for each in (*given, conclusion)), claim.formula
            continue
        for x in POINTS:
            assert is_true(conclusion, x) or not all(is_true(h, x) for h in given), claim.formula
    assert set(proved) == {"plain", "script", "instance"}
