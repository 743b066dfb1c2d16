"""Runs of the dynamics of Borgs et al. on product-form payments (see `products.py`).

Each step size is the log of a rational, so the iterates are rational and a cycle is found exactly.
A parameter that the statement does not constrain is also drawn outside its usual range.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pacecheck.claims.model import dynamics
from pacecheck.claims.model.assumptions import (
    bounded_values,
    individually_rational,
    positive_budgets,
    smoothing_width,
)
from pacecheck.claims.model.definitions import is_approximate_equilibrium
from pacecheck.claims.model.dynamics import borgs, borgs_settles
from pacecheck.claims.model.symbols import B, V_bar, alpha0, delta, eta, gamma, t
from pacecheck.counterexamples.models import product_draws
from pacecheck.counterexamples.models.dynamics import first_round_from, one_of, priced_below_zero
from pacecheck.counterexamples.models.product_draws import buyers, has
from pacecheck.counterexamples.models.product_rules import PAYMENTS
from pacecheck.counterexamples.models.products import PRODUCTS
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Real, Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import definition_of, definitions_in
from pacecheck.logic.kernel.terms import free_variables
from pacecheck.logic.statement import Condition, Statement
from pacecheck.mechanisms.products.terms import Products

_MOST_ROUNDS = 400


def _lacks(case: Case, *hypotheses: Condition) -> bool:
    return not all(has(case, each) for each in hypotheses)


def _each(case: Case, options: str) -> tuple[Fraction, ...]:
    return tuple(one_of(options)(case) for _ in range(buyers(case)))


def _payments(case: Case) -> Products:
    rule = product_draws.payments(case)
    if not _lacks(case, dynamics.positive_start, smoothing_width):  # so no bid is negative
        return rule
    terms = (replace(term, own=priced_below_zero(case, term.own)) for term in rule.terms)
    return Products(rule.n, tuple(terms))


def _bound(case: Case) -> Fraction:
    is_too_low = _lacks(case, individually_rational, bounded_values)
    return Fraction(product_draws.bound(case) * one_of("1/10 1/100 1" if is_too_low else "1")(case))


def _budgets(case: Case) -> tuple[Fraction, ...]:
    """Just what she pays at the start, or a share of a bound on the payments."""
    shares = "1/2 1/4 1/10 1/3 3/4 2" + (" 0 0 -1" if _lacks(case, positive_budgets) else "")
    scale = product_draws.bound(case) or 1
    at_the_start = PAYMENTS.of(case).mean(case[alpha0], case[delta])
    return tuple(
        paid if _is_spent(case, paid) else scale * one_of(shares)(case) for paid in at_the_start
    )


def _is_spent(case: Case, payment: Any) -> bool:
    return isinstance(payment, Fraction) and payment > 0 and case.choose((False, False, True))


def _start(case: Case) -> tuple[Fraction, ...]:
    beyond = " 0 0 4 10 -1" if _lacks(case, dynamics.positive_start) else " 1"
    return _each(case, "1 1/2 1/4 9/10 1/10" + beyond)


def _step(case: Case) -> Any:
    """Just under the largest that is allowed, if the statement limits it at all."""
    if _lacks(case, dynamics.positive_step):
        return numbers.log(one_of("1 1/2 9/10")(case))
    if any({eta, gamma} <= set(free_variables(each)) for each in case.statement.hypotheses):
        with suppress(Undefined):
            if (largest := case.world.value(gamma / dynamics.C)) > 0:
                return numbers.log(1 + largest)
    return numbers.log(one_of("2 5/4 11/10 4 10")(case))


def _round(case: Case) -> int:
    """From the latest of the statement's horizons on."""
    first = 0
    for each in case.statement.hypotheses:
        if each.op == "ge" and t in free_variables(each.args[0]):
            with suppress(Undefined):
                first = max(first, first_round_from(case, each.args[1], within=_MOST_ROUNDS))
    return first + case.choose((0, 0, 1, 2, 3, 5, 8, 13))


def _never_settles(case: Case) -> bool:
    """The run comes back exactly to where it was, by way of a round that is no equilibrium."""
    world, seen = case.world, dict[tuple[Any, ...], int]()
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
    assumed_by_construction={~borgs_settles: _never_settles},
)


def runs_borgs(claim: Statement) -> bool:
    return definition_of(borgs) in definitions_in(claim.formula)


def with_borgs_products(claim: Statement, setting: Setting) -> Setting | None:
    return BORGS_PRODUCTS if runs_borgs(claim) else None
