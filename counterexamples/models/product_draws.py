"""Samples product-form payments that meet a statement's hypotheses, and often no others."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache

from pacecheck.claims.model import assumptions
from pacecheck.claims.model.symbols import Buyer, alpha, alpha_star, delta, kappa, mu
from pacecheck.claims.model.tie_breaking import bounded_outcomes
from pacecheck.counterexamples.models.markets import BUDGETS, MULTIPLIERS, fractions
from pacecheck.counterexamples.models.product_rules import PAYMENTS, PLAIN_TESTS
from pacecheck.counterexamples.setting import Case
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.kernel.terms import Term, free_variables
from pacecheck.logic.statement import Condition
from pacecheck.mechanisms.products import properties, shapes
from pacecheck.mechanisms.products.curves import Curve, constant
from pacecheck.mechanisms.products.shapes import Shape
from pacecheck.mechanisms.products.terms import Product, Products

_BREAKS = fractions("1/2 1/4 1 3/4 1/2 1/8")
_SCALES = fractions("1 2 1 4 1/2 10")
_RESPONSES: dict[Term, tuple[Condition, Condition, Callable[..., bool]]] = {
    kappa: (assumptions.A4, assumptions.positive_kappa, properties.meets_A4),
    mu: (assumptions.A5, assumptions.positive_mu, properties.meets_A5),
}


def has(case: Case, hypothesis: Condition) -> bool:
    return hypothesis.formula in _hypotheses(case)


def _hypotheses(case: Case) -> frozenset[Term]:
    return case.once("hypotheses", lambda: frozenset(case.statement.hypotheses))


def buyers(case: Case) -> int:
    """Fewer than other settings have, since quantifiers are decided one entry at a time."""
    if Buyer not in case.stored_sizes and Buyer not in case.setting.sizes:
        case.stored_sizes[Buyer] = case.choose((1, 2, 2, 1, 2, 2, 2, 3))
    return case.size(Buyer)


def _ladder(hypotheses: frozenset[Term], symbol: Term) -> tuple[Fraction, ...]:
    """The exponents to try, largest first."""
    is_positive = _RESPONSES[symbol][1].formula in hypotheses
    return fractions("2 1 3/4 1/2 1/4" + ("" if is_positive else " 0 -1 -4"))


def _suits(hypotheses: frozenset[Term], rule: Products) -> bool:
    return all(test(rule) for each, test in PLAIN_TESTS.items() if each in hypotheses) and all(
        test(rule, i, _ladder(hypotheses, symbol)[-1])
        for symbol, (assumption, _, test) in _RESPONSES.items()
        if assumption.formula in hypotheses
        for i in range(rule.n)
    )


@cache
def _own_curves(hypotheses: frozenset[Term]) -> list[list[Curve]]:
    """Those that suit a lone buyer: first the usual ones, then those that break the model."""
    unusual: dict[str, Shape] = {}
    if assumptions.individually_rational.formula not in hypotheses:
        unusual = shapes.BEYOND_THE_BID | shapes.IRRATIONAL
    elif assumptions.bounded_values.formula not in hypotheses:
        unusual = shapes.BEYOND_THE_BID
    pools = (
        [c for c in _curves(each) if _suits(hypotheses, Products(1, (Product(0, c),)))]
        for each in (shapes.WITHIN_THE_BID, unusual)
    )
    return [pool for pool in pools if pool]


def _curves(named: Mapping[str, Shape]) -> list[Curve]:
    return [shape(b) for shape in named.values() for b in _BREAKS]


_FALLING, _NOT_FALLING = _curves(shapes.FALLING), _curves(shapes.NOT_FALLING)
_BOUNDED = [c for c in _curves(shapes.WITHIN_THE_BID) if c.pieces[-1].is_flat]
_UNUSUAL = _curves(shapes.BEYOND_THE_BID)


def _rivals(case: Case, i: int) -> tuple[tuple[int, Curve], ...]:
    pools = [[], _FALLING, _FALLING] + ([] if has(case, assumptions.A1) else [_NOT_FALLING] * 3)
    drawn = ((j, case.choose(pools)) for j in range(buyers(case)) if j != i)
    return tuple((j, case.choose(pool)) for j, pool in drawn if pool)


def _beyond_the_model(case: Case) -> tuple[Product, ...]:
    """A fee that is charged only at a negative multiplier, of which no hypothesis speaks."""
    n = buyers(case)
    if case.choose((True, False) if _may_leave_the_box(case) else (True, True, True, False)):
        return ()
    i = case.choose(range(n))
    if n == 1 or not _may_leave_the_box(case) or case.choose((False, False, True)):
        return (Product(i, shapes.ONLY_IF_NEGATIVE),)
    return (Product(i, case.choose(_UNUSUAL), (((i + 1) % n, shapes.ONLY_IF_NEGATIVE),)),)


def _may_leave_the_box(case: Case) -> bool:
    """Whether the statement has an alpha, and no hypothesis about it."""
    limited = {symbol for each in _hypotheses(case) for symbol in free_variables(each)}
    return alpha in set(case.statement.symbols) - limited


def _is_worthless(case: Case) -> bool:
    """Now and then, if the statement lets the bound on values be 0."""
    is_free = has(case, assumptions.bounded_values) and not has(case, assumptions.positive_bound)
    return is_free and case.once("worthless", lambda: case.choose((True, False)))


def payments(case: Case) -> Products:
    n, hypotheses = buyers(case), _hypotheses(case)
    if _is_worthless(case):
        return Products(n, tuple(Product(i, constant(Fraction(0))) for i in range(n)))
    usual, *unusual = _own_curves(hypotheses)
    pools = [usual[:1], usual, usual, *unusual * 5]
    owns = [case.choose(case.choose(pools)).times(case.choose(_SCALES)) for _ in range(n)]
    for _ in range(case.choose((0, 3, 3) if has(case, assumptions.A1) else (3,))):
        terms = tuple(Product(i, own, _rivals(case, i)) for i, own in enumerate(owns))
        if _suits(hypotheses, Products(n, terms)):
            break
    else:
        terms = tuple(Product(i, own) for i, own in enumerate(owns))
    return Products(n, terms + _beyond_the_model(case))


def shares(case: Case) -> Products:
    """Everyone is served, or else her share has a curve of its own."""
    pools = [[constant(Fraction(1))], _BOUNDED]
    pools += [] if has(case, bounded_outcomes) else [_UNUSUAL] * 2
    n = buyers(case)
    rivalled = case.choose((False, False, True))
    terms = (
        Product(i, case.choose(case.choose(pools)), _rivals(case, i) if rivalled else ())
        for i in range(n)
    )
    return Products(n, tuple(terms))


def has_flat_values(case: Case) -> bool:
    return has(case, assumptions.bounded_values)


def bound(case: Case) -> Fraction:
    """Mostly the least that IR allows."""
    if _is_worthless(case):
        return Fraction(0)
    rule = PAYMENTS.of(case)
    enough = (x for x in sorted(set(_SCALES)) if properties.charges_at_most(rule, x))
    return next(enough, Fraction(1)) * case.choose((1, 1, 1, 2))


def exponents(case: Case, symbol: Term) -> tuple[Fraction, ...]:
    """For A4 or A5: mostly the largest that each buyer's payment meets."""
    rule, (assumption, _, test) = PAYMENTS.of(case), _RESPONSES[symbol]
    ladder = _ladder(_hypotheses(case), symbol)

    def draw(i: int) -> Fraction:
        met = [e for e in ladder if not has(case, assumption) or test(rule, i, e)] or [ladder[-1]]
        return case.choose(case.choose((met[:1], met[:1], met)))

    return tuple(map(draw, range(rule.n)))


def width(case: Case) -> Fraction:
    proper = has(case, assumptions.smoothing_width)
    return case.choose(fractions("1/2 1/4 3/4 1/10 9/10" if proper else "0 1 0 -1 2 0 3/2 -1/2"))


def multipliers(case: Case, *, positive: bool = False) -> tuple[Fraction, ...]:
    """Often at a break of some curve."""
    rule = PAYMENTS.of(case)
    outside = [fractions("-1 2 -1/2 -1 3/2")] if _may_leave_the_box(case) else []

    def draw(i: int) -> Fraction:
        breaks = [x for x in rule.breaks(i) if 0 < x <= 1] or [Fraction(1)]
        options = case.choose((MULTIPLIERS, breaks, fractions("1 1/2 0 0"), *outside))
        return case.choose([a for a in options if a > 0 or not positive] or breaks)

    return tuple(map(draw, range(rule.n)))


def budgets(case: Case) -> tuple[Fraction, ...]:
    """Where the statement has an alpha_star, mostly budgets that it exhausts."""
    options = BUDGETS + (() if has(case, assumptions.positive_budgets) else fractions("0 -1") * 4)
    drawn = [case.choose(options) for _ in range(buyers(case))]
    if alpha_star in set(case.statement.symbols) and case.choose((True, True, True, False)):
        rule, point = PAYMENTS.of(case), case[alpha_star]
        spread = case[delta] if delta in set(case.statement.symbols) else 0
        with suppress(Undecided, Undefined):
            for i, paid in enumerate(rule.mean(point, spread)):
                if isinstance(paid, Fraction) and paid > 0 and drawn[i] > 0:
                    drawn[i] = paid + (case.choose((0, 1)) * drawn[i] if point[i] == 1 else 0)
    return tuple(drawn)
