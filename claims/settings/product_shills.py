"""Shills in products of curves, where the limits of smoothed payments are known exactly."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from claims.model import assumptions
from claims.model.shills import fake, is_smoothed_limit, p_star
from claims.model.symbols import B, Buyer, Vector, alpha, alpha_star, delta
from claims.model.tie_breaking import bounded_outcomes, coordinates, p_limit
from claims.settings.markets import fractions
from claims.settings.product_draws import buyers, has
from claims.settings.product_equilibria import budgets_spent_at
from claims.settings.product_rules import PAYMENTS, SHARES
from claims.settings.products import PRODUCTS
from counterexamples.setting import NoCase, Scene, Setting
from logic.evaluation import Truth, as_truth
from logic.numbers import Undecided, Undefined
from logic.statement import Statement
from logic.terms import Term
from mechanisms.market import Vector as Numbers
from mechanisms.products import shapes
from mechanisms.products.curves import IDENTITY, ZERO, Curve, constant
from mechanisms.products.terms import Product, Products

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


def _is_smoothed_limit(scene: Scene, absent: Any, a: Any, payments: Any) -> bool:
    """A narrow smoothing can straddle a jump in any proportion, by each buyer's own choice.

    It only lowers bids, so at 1 it sees the left alone. Near 0 it straddles nothing.
    """
    rule = PAYMENTS.of(scene)
    if not scene.once("separate jumps", lambda: _has_separate_jumps(rule)):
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


def _mentions(scene: Scene, symbol: Term) -> bool:
    return symbol in set(scene.statement.symbols)


def _last_is_fake(scene: Scene) -> tuple[bool, ...]:
    """A second real buyer makes the sweeps longer, so she comes only with a given equilibrium."""
    if Buyer not in scene.stored_sizes:
        scene.stored_sizes[Buyer] = scene.choose((2, 3, 3)) if _mentions(scene, p_star) else 2
    return tuple(0 < i == buyers(scene) - 1 for i in range(buyers(scene)))


def _lacks_bounded_outcomes(scene: Scene) -> bool:
    return _mentions(scene, coordinates) and not has(scene, bounded_outcomes)


def _first_tariff(scene: Scene) -> Curve:
    """Where the statement lacks a hypothesis that tames the tariff, one that is not tame."""
    bounds = (assumptions.individually_rational, assumptions.bounded_values)
    if not all(has(scene, each) for each in bounds):
        return _FALLING_FEE
    lacks_width = _mentions(scene, delta) and not has(scene, assumptions.smoothing_width)
    if lacks_width or _lacks_bounded_outcomes(scene):
        return _STEP
    return scene.choose((IDENTITY, IDENTITY, IDENTITY, _STEP))


def _payments(scene: Scene) -> Products:
    """The first buyer's rival is the shill, and a later one's is the buyer before her.

    So without the shill, each can be paced in turn.
    """
    is_fake, hurts = scene[fake], has(scene, assumptions.A1)
    effect = (shapes.FALLING["halving"] if hurts else shapes.NOT_FALLING["doubling"])(_BREAK)
    n, compete = len(is_fake), any(is_fake) and scene.choose((True,) * 5 + (False,))

    def term(i: int) -> Product:
        rivals = (((i - 1) % n, effect),) if compete and not is_fake[i] else ()
        return Product(i, IDENTITY if i else _first_tariff(scene), rivals)

    return Products(n, tuple(map(term, range(n))))


def _shares(scene: Scene) -> Products:
    n, served = len(scene[fake]), constant(_ONE)
    first = _POLE if _lacks_bounded_outcomes(scene) else served
    return Products(n, tuple(Product(i, served if i else first) for i in range(n)))


def _with_shills(scene: Scene) -> tuple[Numbers, Numbers]:
    """Multipliers, and their payments once smoothed, or in the limit with any tie split evenly."""

    def draw() -> tuple[Numbers, Numbers]:
        rule = PAYMENTS.of(scene)
        a = (scene.choose(fractions("1 1/2 1 1/4")), *(_ONE for _ in range(rule.n - 1)))
        if _mentions(scene, delta):
            return a, rule.mean(a, scene[delta])
        left, right = (rule.limit(a, [side] * rule.n) for side in (-1, 1))
        return a, tuple((p + q) / 2 for p, q in zip(left, right, strict=True))

    return scene.once("with shills", draw)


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


def _best_without_shills(scene: Scene) -> tuple[Numbers, Numbers]:
    """A claim must check that it is."""
    rule = PAYMENTS.of(scene)
    found: list[tuple[Numbers, Numbers]] = [((ZERO,) * rule.n, (ZERO,) * rule.n)]
    for i in (i for i in range(rule.n) if not scene[fake][i]):
        found = [
            ((*a[:i], x, *a[i + 1 :]), (*q[:i], paid, *q[i + 1 :]))
            for a, q in found
            for x, paid in _settled(rule, a, i, scene[B][i])
        ]
    if not found:
        raise NoCase("there is no equilibrium without shills")
    return max(found, key=lambda each: sum(each[1]))


def _starred(scene: Scene) -> Numbers:
    """Beside an alpha with shills, alpha_star is the equilibrium without."""
    return (_best_without_shills if _mentions(scene, p_star) else _with_shills)(scene)[0]


SHILLED_PRODUCTS = PRODUCTS.but(
    name="products of curves, with shills",
    draws={
        **PAYMENTS.drawn_by(_payments),
        **SHARES.drawn_by(_shares),
        fake: _last_is_fake,
        B: lambda scene: budgets_spent_at(scene, *_with_shills(scene)),
        alpha: lambda scene: _with_shills(scene)[0],
        p_limit: lambda scene: _with_shills(scene)[1],
        alpha_star: _starred,
        p_star: lambda scene: _best_without_shills(scene)[1],
    },
    samples={Vector: lambda scene: []},
    oracles={is_smoothed_limit: _is_smoothed_limit},
)


def with_shilled_products(claim: Statement, setting: Setting) -> Setting | None:
    return SHILLED_PRODUCTS if fake in set(claim.symbols) else None
