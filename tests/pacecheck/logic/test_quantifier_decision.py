"""Quantifiers that are decided without a solver, against Z3 and against known answers."""

import operator
from fractions import Fraction
from random import Random

import pytest
import z3

from pacecheck.logic.evaluation.quantifier_decision import Allowance, shows
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.kernel.language import (
    between,
    exists,
    forall,
    implies,
    iterate,
    lam,
    log,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.library.notions import INDICES, SEQUENCE, continuous_at, converges
from pacecheck.logic.kernel.sorts import INT, REAL, abstract_sort, function, index_sort
from pacecheck.logic.kernel.terms import as_sort, variable

Index = index_sort("Index")
Vector = function(Index, REAL)
Segment = abstract_sort("Segment")
place = variable("place", function(Segment, REAL))
RELATIONS = [operator.le, operator.lt, operator.eq, operator.ne]


def decided(formula):
    """True, False, or None if neither is shown."""
    world = World(size=lambda sort: 2, symbol={place: lambda x: x}.__getitem__)
    regions = {Segment: (REAL, lambda x: 0 <= x < 1)}
    found = [truth for truth in (True, False) if shows(world, formula, truth, regions)]
    assert len(found) < 2
    return found[0] if found else None


def random_formula(random, sorts, *, products):
    """A function that builds one formula, in our language or in Z3's."""

    def number(depth):
        kind = random.randrange(6 if depth else 2)
        k, c = random.randrange(len(sorts)), random.randint(-3, 3)
        if kind < 2:
            return lambda xs, words: c * xs[k] + (k - c) * kind
        a, b = number(depth - 1), number(depth - 1)
        if kind == 2:
            return lambda xs, words: words["min"](a(xs, words), b(xs, words))
        op = operator.mul if kind == 3 and products else operator.add
        return lambda xs, words: op(a(xs, words), b(xs, words))

    def formula(depth):
        if depth == 0:
            op, a, b = random.choice(RELATIONS), number(1), number(1)
        else:
            op = random.choice([operator.and_, operator.or_])
            a, b = formula(depth - 1), formula(random.randrange(depth))
        return lambda xs, words: op(a(xs, words), b(xs, words))

    kinds, body = [random.choice(["all", "some"]) for _ in sorts], formula(random.randrange(3))

    def build(words, xs=()):
        if len(xs) == len(sorts):
            return body(xs, words)
        return words[kinds[len(xs)]](sorts[len(xs)], lambda x: build(words, (*xs, x)))

    return build


def z3_binder(quantifier):
    def bind(sort, body):
        x = z3.FreshInt() if sort == INT else z3.FreshReal()
        return quantifier([x], body(x))

    return bind


OURS = {"all": forall, "some": exists, "min": minimum}
Z3 = {
    "all": z3_binder(z3.ForAll),
    "some": z3_binder(z3.Exists),
    "min": lambda a, b: z3.If(a <= b, a, b),
}


@pytest.mark.parametrize(
    ("sorts", "products", "least_share"),
    [
        ([REAL, REAL, REAL], False, 1),
        ([REAL], True, 1),
        ([REAL, REAL], True, 0.7),
        ([INT], False, 1),
        ([INT, INT], False, 0.7),
    ],
)
def test_random_formulas_get_the_answer_of_z3(sorts, products, least_share):
    random, answers = Random(0), []
    for _ in range(40):
        build = random_formula(random, sorts, products=products)
        solver = z3.Tactic("nlqsat" if products else "qsat").solver()
        solver.set(rlimit=10**6)
        solver.add(build(Z3))
        if (status := solver.check()) != z3.unknown:
            answers.append(decided(build(OURS)))
            assert answers[-1] in (None, status == z3.sat), build(OURS)
    assert min(answers.count(True), answers.count(False)) >= 5
    assert answers.count(None) <= (1 - least_share) * len(answers)


def orbit(step, start):
    return lambda t: iterate(lam(REAL, step), as_sort(start, REAL), t)


# 0, 1, 2, 3, 4, 2, 3, 4, ...
looping = orbit(lambda x: when(x < 4, x + 1, 2), 0)
jump = lam(REAL, lambda x: when(x < Fraction(1, 2), 0, 1))


def eventually(holds):
    return exists(INT, lambda T: (T >= 0) & forall(INT, lambda t: implies(t >= T, holds(t))))


KNOWN = [
    (exists(REAL, lambda x: x * x == 2), True),
    (exists(INT, lambda t: t * t == 4), True),
    (exists(INT, lambda t: (t > 0) & (t < 1)), False),
    (exists(INT, lambda t: 2 * t == 1), False),
    (forall(INT, lambda t: exists(INT, lambda u: (t < u) & (u < t + 1))), False),
    (forall(REAL, lambda x: exists(REAL, lambda y: x * y == 1)), False),
    (forall(REAL, lambda x: implies(x != 0, exists(REAL, lambda y: x * y == 1))), True),
    (forall(REAL, lambda x: x / x == 1), None),  # undefined at 0
    (forall(REAL, lambda x: implies(x > 0, log(x) < x)), None),
    (exists(Vector, lambda a: forall(Index, lambda i: a[i] > total(Index, lambda k: a[k]))), True),
    (exists(Segment, lambda x: forall(Segment, lambda y: place(y) <= place(x))), False),
    (exists(Segment, lambda x: forall(Segment, lambda y: place(y) >= place(x))), True),
    (eventually(lambda t: looping(t) >= 2), True),
    (eventually(lambda t: looping(t) <= 3), False),
    (eventually(lambda t: looping(t + 3) == looping(t)), True),
    (eventually(lambda t: looping(t + 2) == looping(t)), False),
    (forall(INT, lambda t: implies(t >= 0, looping(t) != 1)), False),
    (eventually(lambda t: orbit(lambda x: x + 1, 0)(t) <= 1000), None),
    (converges(lam(INT, lambda t: t / (2 * abs(t) + 1)), Fraction(1, 2)), True),
    (converges(lam(INT, lambda t: as_sort(t, REAL)), 0), False),
    (converges(lam(INT, looping), 2), None),
    (continuous_at(jump, Fraction(1, 2)), False),
    (continuous_at(jump, Fraction(1, 4)), None),
    (exists(SEQUENCE, lambda s: forall(INT, lambda t: (s(t) > t) & (s(t) < t))), False),
    (exists(SEQUENCE, lambda s: forall(INT, lambda t: s(t) < s(t + 1))), None),
    (exists(INDICES, lambda f: converges(lam(INT, lambda t: as_sort(f(t), REAL)), 0)), True),
    (forall(SEQUENCE, lambda s: ~converges(lam(INT, lambda t: s(t) * s(t) + 1), 2)), False),
    (exists(SEQUENCE, lambda s: forall(INT, lambda t: between(0, s(t), 1)) & (s(5) == 1)), True),
]


@pytest.mark.parametrize(("formula", "answer"), KNOWN, ids=lambda each: str(each)[:60])
def test_known_answers(formula, answer):
    assert decided(formula) is answer


def test_work_is_limited():
    world = World(size=lambda sort: 2)
    formula = forall(Vector, lambda a, b: forall(Index, lambda i: minimum(a[i], b[i]) <= a[i]))
    assert shows(world, formula, True, {})
    assert not shows(world, formula, True, {}, Allowance(3))
