"""Draws products of curves that meet the hypotheses of a statement, and often no others."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache

from claims.model import assumptions
from claims.model.symbols import Buyer, alpha, alpha_star, delta, kappa, mu
from claims.model.tie_breaking import bounded_outcomes
from claims.settings.markets import BUDGETS, MULTIPLIERS, fractions
from claims.settings.product_rules import PAYMENTS, PLAIN_TESTS
from counterexamples.setting import Scene
from logic.numbers import Undecided, Undefined
from logic.statement import Condition
from logic.terms import Term, free_variables
from mechanisms.products import properties, shapes
from mechanisms.products.curves import Curve, constant
from mechanisms.products.shapes import Shape
from mechanisms.products.terms import Product, Products

_BREAKS = fractions("1/2 1/4 1 3/4 1/2 1/8")
_SCALES = fractions("1 2 1 4 1/2 10")
_RESPONSES = {
    kappa: (assumptions.A4, assumptions.positive_kappa, properties.meets_A4),
    mu: (assumptions.A5, assumptions.positive_mu, properties.meets_A5),
}


def has(scene: Scene, hypothesis: Condition) -> bool:
    return hypothesis.formula in _hypotheses(scene)


def _hypotheses(scene: Scene) -> frozenset[Term]:
    return scene.once("hypotheses", lambda: frozenset(scene.statement.hypotheses))


def buyers(scene: Scene) -> int:
    """Fewer than other settings have, since quantifiers are decided one entry at a time."""
    if Buyer not in scene.stored_sizes and Buyer not in scene.setting.sizes:
        scene.stored_sizes[Buyer] = scene.choose((1, 2, 2, 1, 2, 2, 2, 3))
    return scene.size(Buyer)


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


def _rivals(scene: Scene, i: int) -> tuple[tuple[int, Curve], ...]:
    pools = [[], _FALLING, _FALLING] + ([] if has(scene, assumptions.A1) else [_NOT_FALLING] * 3)
    drawn = ((j, scene.choose(pools)) for j in range(buyers(scene)) if j != i)
    return tuple((j, scene.choose(pool)) for j, pool in drawn if pool)


def _beyond_the_model(scene: Scene) -> tuple[Product, ...]:
    """A fee that is charged only at a negative multiplier, of which no hypothesis speaks."""
    n = buyers(scene)
    if scene.choose((True, False) if _may_leave_the_box(scene) else (True, True, True, False)):
        return ()
    i = scene.choose(range(n))
    if n == 1 or not _may_leave_the_box(scene) or scene.choose((False, False, True)):
        return (Product(i, shapes.ONLY_IF_NEGATIVE),)
    return (Product(i, scene.choose(_UNUSUAL), (((i + 1) % n, shapes.ONLY_IF_NEGATIVE),)),)


def _may_leave_the_box(scene: Scene) -> bool:
    """Whether the statement has an alpha, and no hypothesis about it."""
    limited = {symbol for each in _hypotheses(scene) for symbol in free_variables(each)}
    return alpha in set(scene.statement.symbols) - limited


def _is_worthless(scene: Scene) -> bool:
    """Now and then, if the statement lets the bound on values be 0."""
    is_free = has(scene, assumptions.bounded_values) and not has(scene, assumptions.positive_bound)
    return is_free and scene.once("worthless", lambda: scene.choose((True, False)))


def payments(scene: Scene) -> Products:
    n, hypotheses = buyers(scene), _hypotheses(scene)
    if _is_worthless(scene):
        return Products(n, tuple(Product(i, constant(Fraction(0))) for i in range(n)))
    usual, *unusual = _own_curves(hypotheses)
    pools = [usual[:1], usual, usual, *unusual * 5]
    owns = [scene.choose(scene.choose(pools)).times(scene.choose(_SCALES)) for _ in range(n)]
    for _ in range(scene.choose((0, 3, 3) if has(scene, assumptions.A1) else (3,))):
        terms = tuple(Product(i, own, _rivals(scene, i)) for i, own in enumerate(owns))
        if _suits(hypotheses, Products(n, terms)):
            break
    else:
        terms = tuple(Product(i, own) for i, own in enumerate(owns))
    return Products(n, terms + _beyond_the_model(scene))


def shares(scene: Scene) -> Products:
    """Everyone is served, or else her share has a curve of its own."""
    pools = [[constant(Fraction(1))], _BOUNDED]
    pools += [] if has(scene, bounded_outcomes) else [_UNUSUAL] * 2
    n = buyers(scene)
    rivalled = scene.choose((False, False, True))
    terms = (
        Product(i, scene.choose(scene.choose(pools)), _rivals(scene, i) if rivalled else ())
        for i in range(n)
    )
    return Products(n, tuple(terms))


def has_flat_values(scene: Scene) -> bool:
    return has(scene, assumptions.bounded_values)


def bound(scene: Scene) -> Fraction:
    """Mostly the least that IR allows."""
    if _is_worthless(scene):
        return Fraction(0)
    rule = PAYMENTS.of(scene)
    enough = (x for x in sorted(set(_SCALES)) if properties.charges_at_most(rule, x))
    return next(enough, Fraction(1)) * scene.choose((1, 1, 1, 2))


def exponents(scene: Scene, symbol: Term) -> tuple[Fraction, ...]:
    """For A4 or A5: mostly the largest that each buyer's payment meets."""
    rule, (assumption, _, test) = PAYMENTS.of(scene), _RESPONSES[symbol]
    ladder = _ladder(_hypotheses(scene), symbol)

    def draw(i: int) -> Fraction:
        met = [e for e in ladder if not has(scene, assumption) or test(rule, i, e)] or [ladder[-1]]
        return scene.choose(scene.choose((met[:1], met[:1], met)))

    return tuple(map(draw, range(rule.n)))


def width(scene: Scene) -> Fraction:
    proper = has(scene, assumptions.smoothing_width)
    return scene.choose(fractions("1/2 1/4 3/4 1/10 9/10" if proper else "0 1 0 -1 2 0 3/2 -1/2"))


def multipliers(scene: Scene, *, positive: bool = False) -> tuple[Fraction, ...]:
    """Often at a break of some curve."""
    rule = PAYMENTS.of(scene)
    outside = [fractions("-1 2 -1/2 -1 3/2")] if _may_leave_the_box(scene) else []

    def draw(i: int) -> Fraction:
        breaks = [x for x in rule.breaks(i) if 0 < x <= 1] or [Fraction(1)]
        options = scene.choose((MULTIPLIERS, breaks, fractions("1 1/2 0 0"), *outside))
        return scene.choose([a for a in options if a > 0 or not positive] or breaks)

    return tuple(map(draw, range(rule.n)))


def budgets(scene: Scene) -> tuple[Fraction, ...]:
    """Where the statement has an alpha_star, mostly budgets that it exhausts."""
    options = BUDGETS + (() if has(scene, assumptions.positive_budgets) else fractions("0 -1") * 4)
    drawn = [scene.choose(options) for _ in range(buyers(scene))]
    if alpha_star in set(scene.statement.symbols) and scene.choose((True, True, True, False)):
        rule, point = PAYMENTS.of(scene), scene[alpha_star]
        spread = scene[delta] if delta in set(scene.statement.symbols) else 0
        with suppress(Undecided, Undefined):
            for i, paid in enumerate(rule.mean(point, spread)):
                if isinstance(paid, Fraction) and paid > 0 and drawn[i] > 0:
                    drawn[i] = paid + (scene.choose((0, 1)) * drawn[i] if point[i] == 1 else 0)
    return tuple(drawn)
