"""Abstract mechanisms with product-form payments ("products of curves"), and no market.

A buyer's payment is a product of one-variable functions of the multipliers, and an outcome is
identified with its multipliers. With `flat_values`, every outcome is worth V to everyone, so a
payment above the bid violates IR alone. Without, a buyer's value is her payment divided by her
multiplier, so such a payment violates bounded values alone.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import Any

from pacecheck.claims.model import assumptions, tie_breaking
from pacecheck.claims.model.continuity import compact
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Good,
    Outcome,
    V_bar,
    Vector,
    allocate,
    alpha,
    alpha0,
    alpha_star,
    beta,
    buyer,
    delta,
    eta,
    gamma,
    kappa,
    mu,
    pay,
    v,
)
from pacecheck.claims.model.tie_breaking import Coordinate, coordinate, coordinates, owns, radius
from pacecheck.counterexamples.models import product_draws as draws
from pacecheck.counterexamples.models.limits import is_continuous_at
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.product_rules import PAYMENTS, SHARES, flat_values, meets
from pacecheck.counterexamples.setting import Carrier, Case, Setting
from pacecheck.logic.evaluation.numbers import Undecided, divide, infinitesimal
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.library.notions import continuous_at
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.linear import Infeasible, LinearProgram, Row
from pacecheck.mechanisms.products.properties import size_bound
from pacecheck.mechanisms.products.terms import limits

_MOST_POINTS = 64


def _valuations(case: Case) -> tuple[Callable[[Any], Any], ...]:
    def of(i: int) -> Callable[[Any], Any]:
        def value(x: Any) -> Any:
            if is_flat:
                return case[V_bar]
            return divide(payments(x)[i], x[i]) if x[i] > 0 and min(x) >= 0 else Fraction(0)

        return value

    payments, is_flat = PAYMENTS.of(case), case[flat_values]
    return tuple(map(of, range(payments.n)))


def _outcomes_are_bounded(case: Case) -> bool:
    bound = size_bound(SHARES.of(case))
    return bound is not None and bool(bound <= case[radius])


def limit_outcomes(case: Case, a: Sequence[Any]) -> list[tuple[Any, ...]]:
    """All of them, each once: the shares, followed by the payments."""
    points: list[tuple[Any, ...]] = []
    for x, q in limits(a, SHARES.of(case), PAYMENTS.of(case)):
        if (*x, *q) not in points:
            points.append((*x, *q))
    return points


def is_in_hull(point: Sequence[Any], corners: Sequence[Sequence[Any]]) -> bool:
    """On a line this only computes and compares. Otherwise all must be rational."""
    if len(corners) < 2:
        return tuple(point) in map(tuple, corners)
    first, second = corners[:2]
    k = next(k for k in range(len(first)) if first[k] != second[k])

    def is_in_line(z: Sequence[Any]) -> bool:
        share = divide(z[k] - first[k], second[k] - first[k])
        return all(c == a + share * (b - a) for a, b, c in zip(first, second, z, strict=True))

    if all(map(is_in_line, corners[2:])):
        ends = [corner[k] for corner in corners]
        return bool(min(ends) <= point[k] <= max(ends)) and is_in_line(point)
    if not all(isinstance(z, int | Fraction) for each in (point, *corners) for z in each):
        raise Undecided("an outcome is not rational")
    columns = zip(*((*corner, 1) for corner in corners), strict=True)
    rows = [Row(dict(enumerate(c)), "==", z) for c, z in zip(columns, (*point, 1), strict=True)]
    try:
        LinearProgram(len(corners), rows)
    except Infeasible:
        return False
    return True


def corners(case: Case) -> list[tuple[Fraction, ...]]:
    """Multipliers from 1 down to 0, at which the payments have breaks."""
    rule = PAYMENTS.of(case)
    levels = [
        sorted({*fractions("1 1/2 0"), *(x for x in rule.breaks(j) if 0 < x < 1)}, reverse=True)
        for j in range(rule.n)
    ]
    return list(islice(product(*levels), _MOST_POINTS))


def _is_compact(case: Case, contains: Callable[[Any], Truth]) -> bool:
    """A set is not, if it leaves out the end of a segment in it. Nothing here shows that it is."""
    for point in corners(case):
        if contains(point) == Truth.FALSE:
            for move in product((0, 1, -1), repeat=len(point)):
                with infinitesimal() as h:
                    near = tuple(a + k * h if k else a for a, k in zip(point, move, strict=True))
                    if contains(near) == Truth.TRUE:
                        return False
    raise Undecided("a few segments cannot show that a set is compact")


PRODUCTS = Setting(
    name="products of curves",
    sizes={Coordinate: lambda case: case.size(Buyer), **PAYMENTS.sizes, **SHARES.sizes},
    carriers={Outcome: Carrier(Vector, draws.multipliers, contains=lambda case, x: True)},
    draws={
        **PAYMENTS.drawn_by(draws.payments),
        **SHARES.drawn_by(draws.shares),
        flat_values: draws.has_flat_values,
        V_bar: draws.bound,
        B: draws.budgets,
        kappa: lambda case: draws.exponents(case, kappa),
        mu: lambda case: draws.exponents(case, mu),
        delta: draws.width,
        gamma: lambda case: case.choose(fractions("1/2 1/4 3/4 1/10 9/10")),
        alpha: draws.multipliers,
        beta: draws.multipliers,
        alpha_star: draws.multipliers,
        alpha0: lambda case: draws.multipliers(case, positive=True),
        radius: lambda case: size_bound(SHARES.of(case)) or Fraction(1),
        coordinate: lambda case: case[buyer],
        buyer: lambda case: case.choose(range(draws.buyers(case))),
    },
    derived={
        pay: PAYMENTS.of,
        allocate: lambda case: tuple,
        v: _valuations,
        coordinates: SHARES.of,
        owns: lambda case: tuple(
            tuple(c == i for c in range(draws.buyers(case))) for i in range(draws.buyers(case))
        ),
    },
    samples={Vector: corners, Outcome: corners},
    oracles={
        smoothed: lambda case, a: PAYMENTS.of(case).mean(a, case[delta]),
        tie_breaking.smoothed_allocation: lambda case, a: SHARES.of(case).mean(a, case[delta]),
        tie_breaking.is_limit_outcome: lambda case, a, x, q: (*x, *q) in limit_outcomes(case, a),
        tie_breaking.is_tie_break: (
            lambda case, a, x, q: is_in_hull((*x, *q), limit_outcomes(case, a))
        ),
        continuous_at: is_continuous_at,
        compact: _is_compact,
    },
    assumed_by_construction={
        **meets,
        tie_breaking.bounded_outcomes.formula: _outcomes_are_bounded,
        # A curve has finitely many continuous pieces.
        assumptions.measurable_payments.formula: lambda case: True,
        tie_breaking.measurable_allocation.formula: lambda case: True,
    },
)


def with_products(claim: Statement, setting: Setting) -> Setting | None:
    """For claims about an abstract mechanism that run no dynamics."""
    is_abstract = pay in set(claim.symbols) and Good not in claim.indices
    return PRODUCTS if is_abstract and not {alpha0, eta} & set(claim.symbols) else None
