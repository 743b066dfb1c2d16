"""Runs of the dynamics of Borgs et al. on products of curves.

Each step is the log of a rational, so a run stays rational and may repeat exactly. Whatever range
the statement does not ask for is drawn from beyond it.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from claims.borgs.convergence import converges
from claims.model import dynamics
from claims.model.assumptions import (
    bounded_values,
    individually_rational,
    positive_budgets,
    smoothing_width,
)
from claims.model.definitions import is_approximate_equilibrium
from claims.model.dynamics import borgs
from claims.model.symbols import B, V_bar, alpha0, delta, eta, gamma, t
from claims.settings import product_draws
from claims.settings.dynamics import first_round_from, one_of, priced_below_zero
from claims.settings.product_draws import buyers, has
from claims.settings.product_rules import PAYMENTS
from claims.settings.products import PRODUCTS
from counterexamples.setting import Scene, Setting
from logic import numbers
from logic.evaluation import Truth
from logic.language import definition_of, definitions_in
from logic.numbers import Real, Undecided, Undefined
from logic.statement import Condition, Statement
from logic.terms import free_variables
from mechanisms.products.terms import Products

_MOST_ROUNDS = 400


def _lacks(scene: Scene, *hypotheses: Condition) -> bool:
    return not all(has(scene, each) for each in hypotheses)


def _each(scene: Scene, options: str) -> tuple[Fraction, ...]:
    return tuple(one_of(options)(scene) for _ in range(buyers(scene)))


def _payments(scene: Scene) -> Products:
    rule = product_draws.payments(scene)
    if not _lacks(scene, dynamics.positive_start, smoothing_width):  # so no bid is negative
        return rule
    terms = (replace(term, own=priced_below_zero(scene, term.own)) for term in rule.terms)
    return Products(rule.n, tuple(terms))


def _bound(scene: Scene) -> Fraction:
    is_too_low = _lacks(scene, individually_rational, bounded_values)
    return Fraction(
        product_draws.bound(scene) * one_of("1/10 1/100 1" if is_too_low else "1")(scene)
    )


def _budgets(scene: Scene) -> tuple[Fraction, ...]:
    """Just what she pays at the start, or a share of a bound on the payments."""
    shares = "1/2 1/4 1/10 1/3 3/4 2" + (" 0 0 -1" if _lacks(scene, positive_budgets) else "")
    scale = product_draws.bound(scene) or 1
    at_the_start = PAYMENTS.of(scene).mean(scene[alpha0], scene[delta])
    return tuple(
        paid if _is_spent(scene, paid) else scale * one_of(shares)(scene) for paid in at_the_start
    )


def _is_spent(scene: Scene, payment: Any) -> bool:
    return isinstance(payment, Fraction) and payment > 0 and scene.choose((False, False, True))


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


def _never_settles(scene: Scene) -> bool:
    """The run comes back exactly to where it was, by way of a round that is no equilibrium."""
    world, seen = scene.world, dict[tuple[Any, ...], int]()
    with suppress(Undecided):
        for now in range(_MOST_ROUNDS):
            bids = world.value(borgs(now))
            if any(isinstance(bid, Real) for bid in bids):
                break
            if (first := seen.setdefault(bids, now)) < now:
                rounds = (is_approximate_equilibrium(borgs(k)) for k in range(first, now))
                return Truth.FALSE in map(world.truth, rounds)
    return False


BORGS_PRODUCTS = PRODUCTS.but(
    name="Borgs et al. on products",
    draws={
        **PAYMENTS.drawn_by(_payments),
        V_bar: _bound,
        B: _budgets,
        alpha0: _start,
        eta: _step,
        t: _round,
    },
    grants={~converges.conclusion: _never_settles},
)


def runs_borgs(claim: Statement) -> bool:
    return definition_of(borgs) in definitions_in(claim.formula)


def with_borgs_products(claim: Statement, setting: Setting) -> Setting | None:
    return BORGS_PRODUCTS if runs_borgs(claim) else None
