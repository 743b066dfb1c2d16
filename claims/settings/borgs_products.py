"""Runs of the dynamics of Borgs et al. on products of curves.

Each step is the log of a rational, so a run stays rational and may repeat exactly. Whatever range
the statement does not ask for is drawn from beyond it.
"""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from claims.model import dynamics
from claims.model.assumptions import (
    bounded_values,
    individually_rational,
    positive_bound,
    positive_budgets,
    smoothing_width,
)
from claims.model.symbols import B, V_bar, alpha0, eta, gamma, t
from claims.settings import product_draws
from claims.settings.dynamics import first_round_from, one_of
from claims.settings.product_draws import buyers, has
from claims.settings.product_rules import PAYMENTS
from claims.settings.products import PRODUCTS
from counterexamples.setting import Scene, Setting
from logic import numbers
from logic.language import definition_of, definitions_in
from logic.numbers import Undefined
from logic.statement import Condition, Statement
from logic.terms import free_variables
from mechanisms.products import shapes
from mechanisms.products.terms import Product, Products

_MOST_ROUNDS = 400


def _lacks(scene: Scene, *hypotheses: Condition) -> bool:
    return not all(has(scene, each) for each in hypotheses)


def _each(scene: Scene, options: str) -> tuple[Fraction, ...]:
    return tuple(one_of(options)(scene) for _ in range(buyers(scene)))


def _payments(scene: Scene) -> Products:
    """No assumption speaks of negative bids. Where they can occur, one may set off a fee."""
    n = buyers(scene)
    if _lacks(scene, positive_bound):
        return Products(n, tuple(Product(i, shapes.curve((0, 0))) for i in range(n)))
    rule = product_draws.payments(scene)
    if n > 1 and _lacks(scene, dynamics.positive_start, smoothing_width):
        fee = Product(0, shapes.curve((0, 1, 1)), ((1, shapes.ONLY_IF_NEGATIVE),))
        return Products(n, (*rule.terms, fee)) if scene.choose((False, True)) else rule
    return rule


def _bound(scene: Scene) -> Fraction:
    if _lacks(scene, positive_bound):
        return Fraction(0)
    is_too_low = _lacks(scene, individually_rational, bounded_values)
    return Fraction(
        product_draws.bound(scene) * one_of("1/10 1/100 1" if is_too_low else "1")(scene)
    )


def _budgets(scene: Scene) -> tuple[Fraction, ...]:
    """As shares of a bound on the payments, so that most of them bind."""
    shares = "1/2 1/4 1/10 1/3 3/4 2" + (" 0 0 -1" if _lacks(scene, positive_budgets) else "")
    scale = product_draws.bound(scene)
    return tuple(scale * share for share in _each(scene, shares))


def _start(scene: Scene) -> tuple[Fraction, ...]:
    beyond = " 0 0 4 10 -1" if _lacks(scene, dynamics.positive_start) else " 1"
    return _each(scene, "1 1/2 1/4 9/10 1/10" + beyond)


def _step(scene: Scene) -> Any:
    """Just under the largest that is allowed, if the statement limits it at all."""
    if _lacks(scene, dynamics.positive_step):
        return numbers.log(one_of("1 1/2 9/10")(scene))
    if any({eta, gamma} <= set(free_variables(each)) for each in scene.statement.hypotheses):
        with suppress(Undefined):
            if (largest := scene.world.value(gamma / dynamics.C)) > 0:
                return numbers.log(1 + largest)
    return numbers.log(one_of("2 5/4 11/10 4 10")(scene))


def _round(scene: Scene) -> int:
    """From the latest of the statement's horizons on."""
    first = 0
    for each in scene.statement.hypotheses:
        if each.op == "ge" and t in free_variables(each.args[0]):
            with suppress(Undefined):
                first = max(first, first_round_from(scene, each.args[1], within=_MOST_ROUNDS))
    return first + scene.choose((0, 0, 1, 2, 3, 5, 8, 13))


BORGS_PRODUCTS = PRODUCTS.but(
    name=f"the dynamics of Borgs et al. on {PRODUCTS.name}",
    draws={
        **PAYMENTS.drawn_by(_payments),
        V_bar: _bound,
        B: _budgets,
        alpha0: _start,
        eta: _step,
        t: _round,
    },
)


def runs_borgs(claim: Statement) -> bool:
    return definition_of(dynamics.borgs) in definitions_in(claim.formula)


def with_borgs_products(claim: Statement, setting: Setting) -> Setting | None:
    return BORGS_PRODUCTS if runs_borgs(claim) else None
