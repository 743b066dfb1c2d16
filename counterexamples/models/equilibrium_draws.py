"""Random multipliers are almost never an equilibrium, so those that must be one are made one.

Either the market is solved, or the budgets are set to what the multipliers pay. The second way
works for any rule, and always gives rational numbers. Each case is judged afterwards.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from pacecheck.claims.model.definitions import is_equilibrium, smoothed
from pacecheck.claims.model.symbols import B, Vector, pay
from pacecheck.counterexamples.setting import Case, UnitDraw
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel.language import all_of
from pacecheck.logic.kernel.terms import Term, expand, free_variables, substitute
from pacecheck.mechanisms.equilibrium import can_solve, solve

Payments = Callable[[Case, Term, Sequence[Any]], Any]
_ONE = Fraction(1)


def put_at_equilibria(payments: Payments, case: Case) -> None:
    statement, setting, fixed = case.statement, case.setting, set()

    def is_free(symbol: Term) -> bool:
        draw = setting.draws.get(symbol)
        return symbol not in setting.derived and (draw is None or isinstance(draw, UnitDraw))

    for rule, point, budgets in _equilibria(
        all_of(*statement.hypotheses, guard(statement.conclusion))
    ):
        if not is_free(point) or point in fixed or not (budgets is B or is_free(budgets)):
            continue
        amounts = case.market.budgets if budgets is B else tuple(map(abs, case[budgets]))
        solves = rule is pay and can_solve(case.market) and all(amounts)
        if solves and case.choose((budgets in fixed, budgets in fixed, False, True)):
            with suppress(ArithmeticError):
                case.stored[point] = solve(replace(case.market, budgets=amounts)).multipliers
        elif budgets not in fixed:
            _set_budgets(case, budgets, _plant(case, rule, point, amounts, payments))
        fixed |= {point, budgets}


def _plant(
    case: Case, rule: Term, symbol: Term, amounts: Sequence[Fraction], payments: Payments
) -> tuple[Fraction, ...]:
    """Budgets at which the multipliers are an equilibrium. Whoever pays nothing is not paced."""
    point = tuple(min(abs(a), _ONE) for a in case[symbol])
    for _ in point:
        point = tuple(
            a if p else _ONE for a, p in zip(point, payments(case, rule, point), strict=True)
        )
    case.stored[symbol] = point
    return tuple(
        amount
        if not isinstance(paid, Fraction)
        else max(paid, amount)
        if a == 1
        else paid or amount
        for a, paid, amount in zip(point, payments(case, rule, point), amounts, strict=True)
    )


def _set_budgets(case: Case, budgets: Term, amounts: tuple[Fraction, ...]) -> None:
    if budgets is B:
        case.stored_market = replace(case.market, budgets=amounts)
    else:
        case.stored[budgets] = amounts


@cache
def _equilibria(conditions: Term) -> list[tuple[Term, Term, Term]]:
    """The payment rule, multipliers and budgets of each equilibrium that the conditions name."""
    said = set(all_of(expand(conditions), conditions).args)
    vectors = [symbol for symbol in free_variables(conditions) if symbol.sort == Vector]
    return [
        (rule, point, budgets)
        for rule, budgets, point in product((pay, smoothed), vectors, vectors)
        if said.issuperset(substitute(expand(is_equilibrium(rule, point)), {B: budgets}).args)
    ]
