"""Product-form payments with shill bidders, whose smoothed payments have exact limits."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pacecheck.claims.model import assumptions
from pacecheck.claims.model.shills import fake, is_smoothed_limit, p_star
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha, alpha_star, delta
from pacecheck.claims.model.tie_breaking import bounded_outcomes, coordinates, p_limit
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.product_draws import buyers, has
from pacecheck.counterexamples.models.product_equilibria import budgets_spent_at
from pacecheck.counterexamples.models.product_rules import PAYMENTS, SHARES
from pacecheck.counterexamples.models.products import PRODUCTS
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth, as_truth
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Vector as Numbers
from pacecheck.mechanisms.products import shapes
from pacecheck.mechanisms.products.curves import IDENTITY, ZERO, Curve, constant
from pacecheck.mechanisms.products.terms import Product, Products

_ONE, _BREAK = Fraction(1), Fraction(1, 2)
_STEP = shapes.WITHIN_THE_BID["late step"](_BREAK)
_POLE = shapes.BEYOND_THE_BID["pole"](_BREAK)
_FALLING_FEE = shapes.curve((0, 0, 4, -3), (1, 1, 1))


def _values_and_limits(curve: Curve) -> Iterator[tuple[Fraction, Fraction]]:
    """Its value at 0, at 1 and at each break between, paired with its limits there."""
    for low, high in pairwise(sorted({ZERO, _ONE, *(x for x in curve.breaks if 0 < x < 1)})):
        yield from ((curve(x), curve.beside(low, 1)(x)) for x in (low, high))


def _has_separate_jumps(rule: Products) -> bool:
    """On the unit box no curve has a pole, and only a buyer's own bid makes her payment jump."""
    try:
        return all(
            value == limit or j == term.buyer
            for term in rule.terms
            for j, curve in term.factors
            for value, limit in _values_and_limits(curve)
        )
    except Undefined:
        return False


def _limit_from(rule: Products, a: Sequence[Any], i: int, side: int) -> Any:
    sides = [side * (j == i) for j in range(rule.n)]
    return sum((term.limit(a, sides) for term in rule.of(i)), ZERO)


def _is_smoothed_limit(case: Case, absent: Any, a: Any, payments: Any) -> bool:
    """A narrow smoothing can straddle a jump in any proportion, by each buyer's own choice.

    It only lowers bids, so at 1 it sees the left alone. Near 0 it straddles nothing.
    """
    rule = PAYMENTS.of(case)
    if not case.once("separate jumps", lambda: _has_separate_jumps(rule)):
        raise Undecided("a payment has a pole, or jumps with a rival's bid")
    is_out = [as_truth(each) == Truth.TRUE for each in absent]

    def is_reached(i: int) -> bool:
        if a[i] == 0:
            sides = (0,) if is_out[i] else (0, 1)
            return any(payments[i] == _limit_from(rule, a, i, side) for side in sides)
        ends = [_limit_from(rule, a, i, side) for side in ((-1,) if a[i] == 1 else (-1, 1))]
        return bool(min(ends) <= payments[i] <= max(ends))

    in_range = all(x == 0 if out else 0 <= x <= 1 for x, out in zip(a, is_out, strict=True))
    return in_range and all(map(is_reached, range(rule.n)))


def _mentions(case: Case, symbol: Term) -> bool:
    return symbol in set(case.statement.symbols)


def _last_is_fake(case: Case) -> tuple[bool, ...]:
    """A second real buyer makes the sweeps longer, so she comes only with a given equilibrium."""
    if Buyer not in case.stored_sizes:
        case.stored_sizes[Buyer] = case.choose((2, 3, 3)) if _mentions(case, p_star) else 2
    return tuple(0 < i == buyers(case) - 1 for i in range(buyers(case)))


def _lacks_bounded_outcomes(case: Case) -> bool:
    return _mentions(case, coordinates) and not has(case, bounded_outcomes)


def _first_tariff(case: Case) -> Curve:
    """Where the statement lacks a hypothesis that tames the tariff, one that is not tame."""
    bounds = (assumptions.individually_rational, assumptions.bounded_values)
    if not all(has(case, each) for each in bounds):
        return _FALLING_FEE
    lacks_width = _mentions(case, delta) and not has(case, assumptions.smoothing_width)
    if lacks_width or _lacks_bounded_outcomes(case):
        return _STEP
    return case.choose((IDENTITY, IDENTITY, IDENTITY, _STEP))


def _payments(case: Case) -> Products:
    """The first buyer's rival is the shill, and a later one's is the buyer before her.

    So without the shill, each can be paced in turn.
    """
    is_fake, hurts = case[fake], has(case, assumptions.A1)
    effect = (shapes.FALLING["halving"] if hurts else shapes.NOT_FALLING["doubling"])(_BREAK)
    n, compete = len(is_fake), any(is_fake) and case.choose((True,) * 5 + (False,))

    def term(i: int) -> Product:
        rivals = (((i - 1) % n, effect),) if compete and not is_fake[i] else ()
        return Product(i, IDENTITY if i else _first_tariff(case), rivals)

    return Products(n, tuple(map(term, range(n))))


def _shares(case: Case) -> Products:
    n, served = len(case[fake]), constant(_ONE)
    first = _POLE if _lacks_bounded_outcomes(case) else served
    return Products(n, tuple(Product(i, served if i else first) for i in range(n)))


def _with_shills(case: Case) -> tuple[Numbers, Numbers]:
    """Multipliers, and their payments once smoothed, or in the limit with any tie split evenly."""

    def draw() -> tuple[Numbers, Numbers]:
        rule = PAYMENTS.of(case)
        a = (case.choose(fractions("1 1/2 1 1/4")), *(_ONE for _ in range(rule.n - 1)))
        if _mentions(case, delta):
            return a, rule.mean(a, case[delta])
        left, right = (rule.limit(a, [side] * rule.n) for side in (-1, 1))
        return a, tuple((p + q) / 2 for p, q in zip(left, right, strict=True))

    return case.once("with shills", draw)


def _settled(rule: Products, a: Numbers, i: int, budget: Fraction) -> Iterator[tuple[Any, Any]]:
    """Her multipliers and payments at equilibrium, if her tariff is linear between its breaks."""

    def paid(x: Fraction, side: int) -> Any:
        return _limit_from(rule, (*a[:i], x, *a[i + 1 :]), i, side)

    if paid(_ONE, -1) <= budget:
        yield _ONE, paid(_ONE, -1)
    for low, high in pairwise(sorted({ZERO, _ONE, *rule.breaks(i)})):
        start, end = paid(low, 1), paid(high, -1)
        if low and paid(low, -1) <= budget <= start:
            yield low, budget
        if min(start, end) < budget < max(start, end):
            yield low + (high - low) * (budget - start) / (end - start), budget


def _best_without_shills(case: Case) -> tuple[Numbers, Numbers]:
    """A claim must check that it is."""
    rule = PAYMENTS.of(case)
    found: list[tuple[Numbers, Numbers]] = [((ZERO,) * rule.n, (ZERO,) * rule.n)]
    for i in (i for i in range(rule.n) if not case[fake][i]):
        found = [
            ((*a[:i], x, *a[i + 1 :]), (*q[:i], paid, *q[i + 1 :]))
            for a, q in found
            for x, paid in _settled(rule, a, i, case[B][i])
        ]
    if not found:
        raise NoCase("there is no equilibrium without shills")
    return max(found, key=lambda each: sum(each[1]))


def _starred(case: Case) -> Numbers:
    """Beside an alpha with shills, alpha_star is the equilibrium without."""
    return (_best_without_shills if _mentions(case, p_star) else _with_shills)(case)[0]


SHILLED_PRODUCTS = PRODUCTS.but(
    name="products of curves, with shills",
    draws={
        **PAYMENTS.drawn_by(_payments),
        **SHARES.drawn_by(_shares),
        fake: _last_is_fake,
        B: lambda case: budgets_spent_at(case, *_with_shills(case)),
        alpha: lambda case: _with_shills(case)[0],
        p_limit: lambda case: _with_shills(case)[1],
        alpha_star: _starred,
        p_star: lambda case: _best_without_shills(case)[1],
    },
    samples={Vector: lambda case: []},
    oracles={is_smoothed_limit: _is_smoothed_limit},
)


def with_shilled_products(claim: Statement, setting: Setting) -> Setting | None:
    return SHILLED_PRODUCTS if fake in set(claim.symbols) else None
