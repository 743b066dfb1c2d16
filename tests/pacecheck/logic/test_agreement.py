"""Exact evaluation, Z3 and SymPy give random terms the same value."""

import operator
from fractions import Fraction

import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pacecheck.counterexamples.algebra import to_sympy
from pacecheck.counterexamples.smt.grounding import Grounding
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.language import (
    exists,
    forall,
    greatest,
    implies,
    least,
    maximum,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import as_sort, substitute, variable

Index = index_sort("Index")
x, y, f = variable("x", REAL), variable("y", REAL), variable("f", function(Index, REAL))
SIZE = 2
numbers = st.sampled_from([Fraction(n, d) for n in range(-3, 4) for d in (1, 2, 3)])
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv, minimum, maximum]
RELATIONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]


def combined(operations, *parts):
    return st.builds(lambda op, *args: op(*args), st.sampled_from(operations), *parts)


def larger_terms(terms):
    # `y` stands for the entry f[i] inside a binder.
    def fold(binder, body):
        return binder(Index, lambda i: substitute(body, {y: f[i]}))

    return st.one_of(
        combined(ARITHMETIC, terms, terms),
        combined([operator.neg, abs, lambda a: a**2], terms),
        st.builds(fold, st.sampled_from([total, least, greatest]), terms),
        st.builds(when, combined(RELATIONS, terms, terms), terms, terms),
    )


def larger_formulas(formulas):
    def quantify(binder, body):
        return binder(Index, lambda i: substitute(body, {y: f[i]}))

    return st.one_of(
        combined([operator.and_, operator.or_, implies], formulas, formulas),
        formulas.map(operator.invert),
        st.builds(quantify, st.sampled_from([forall, exists]), formulas),
    )


leaves = st.sampled_from([x, y]) | numbers.map(lambda value: as_sort(value, REAL))
terms = st.recursive(leaves, larger_terms, max_leaves=6)
formulas = st.recursive(combined(RELATIONS, terms, terms), larger_formulas, max_leaves=3)
points = st.fixed_dictionaries({x: numbers, y: numbers, f: st.tuples(numbers, numbers)})
seeded = settings(max_examples=150, derandomize=True, database=None, deadline=None)


def world_at(point):
    return World(size=lambda sort: SIZE, symbol=point.__getitem__)


def z3_allows(formula, point):
    """Whether the formula can hold at the point, written out as the Z3 engine writes it."""
    grounding = Grounding(Scope(words="", sizes={Index: SIZE}))
    pinned = [grounding[x] == point[x], grounding[y] == point[y]]
    pinned += [entry == value for entry, value in zip(grounding[f], point[f], strict=True)]
    status = solvers.decide([grounding.ground(formula, ()), *pinned]).status
    assert status != "unknown"
    return status == "sat"


@seeded
@given(terms, points)
def test_terms_have_one_value(term, point):
    is_defined = world_at(point).truth(defined(term)) == Truth.TRUE
    try:
        value = world_at(point).value(term)
    except Undefined:
        assert not is_defined
        return
    assert is_defined
    assert not z3_allows(term != value, point)
    numerals = {x: point[x], y: point[y]}
    values = {sympy.Symbol(f"f[{i}]", real=True): sympy.Rational(point[f][i]) for i in range(SIZE)}
    try:
        converted = to_sympy(substitute(term, numerals), size=SIZE).subs(values)
    except (TypeError, ValueError):  # SymPy also works out the branch that is not taken
        assume(False)
    assert converted == sympy.Rational(value)


@seeded
@given(formulas, points)
def test_formulas_have_one_truth(formula, point):
    assume(world_at(point).truth(defined(formula)) == Truth.TRUE)
    holds = world_at(point).truth(formula) == Truth.TRUE
    assert z3_allows(formula, point) == holds
    assert z3_allows(~formula, point) != holds
