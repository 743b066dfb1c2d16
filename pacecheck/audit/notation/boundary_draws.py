"""Draws that follow edited hypotheses, since a false edit shows itself near its new bounds."""

from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from typing import Any

from pacecheck.claims.model.dynamics import G, T, alpha_bar, borgs, zeta
from pacecheck.claims.model.symbols import delta, eta, gamma, kappa, t
from pacecheck.counterexamples.models.dynamics import MOST_ROUNDS
from pacecheck.counterexamples.setting import Case, Draw, NoCase, Setting
from pacecheck.framework import Claim
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import all_of, definition_of, definitions_in, log
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term, free_variables, substitute

# Each is drawn to fit the bounds that mention none of the later ones.
_PARAMETERS = (delta, gamma, zeta, eta, G, alpha_bar, T, t)
_NEAR = tuple(map(Fraction, ("1", "99/100", "101/100", "9/10", "11/10", "1/2", "2", "1/10", "10")))


def following(old: Claim, new: Claim) -> Setting:
    """The old claim's setting, with new draws for the parameters whose bounds have changed."""
    before, after = _bounds(old), _bounds(new)
    draws = {
        symbol: _near_bounds(symbol, bounds, old.setting.draws.get(symbol))
        for symbol, bounds in after.items()
        if set(bounds) != set(before.get(symbol, ()))
    }
    return old.setting.but(draws=draws)


def _bounds(claim: Claim) -> dict[Term, list[Term]]:
    found: dict[Term, list[Term]] = {}
    for formula in conjuncts(all_of(*claim.hypotheses)):
        symbols = [symbol for symbol in _PARAMETERS if symbol in free_variables(formula)]
        is_plain = not any(each.opaque for each in definitions_in(formula))
        if symbols and is_plain and _comparison(formula).op in ("le", "lt", "ge", "gt", "eq"):
            found.setdefault(symbols[-1], []).append(formula)
    return found


def _comparison(bound: Term) -> Term:
    return bound.args[1] if bound.op == "implies" else bound


def _near_bounds(symbol: Term, bounds: list[Term], usual: Draw | None) -> Draw:
    def draw(case: Case) -> Any:
        def fits(value: Term) -> bool:
            with suppress(Undefined):
                return case.world.truth(substitute(all_of(*bounds), {symbol: value})) == Truth.TRUE
            return False

        if usual and case.choose(range(6)) == 5:
            return usual(case)
        edges = [edge for bound in bounds[::-1] if (edge := _edge(case, symbol, bound)) is not None]
        near = (_rounds_near if symbol.sort == INT else _numbers_near)(edges)
        if symbol is eta and definition_of(borgs) in definitions_in(case.statement.conclusion):
            near = [_with_rational_exp(case, value) for value in near]
        options = list(filter(fits, dict.fromkeys(near)))
        if not options:
            raise NoCase(f"no {symbol} within reach meets its bounds")
        return case.world.value(
            options[min(case.choose((0, 0, 0, 1, 1, 2, 3, 4, 6)), len(options) - 1)]
        )

    return draw


def _edge(case: Case, symbol: Term, bound: Term) -> Any:
    """Where the two sides meet, if they are linear in the symbol, or else some number."""
    left, right = _comparison(bound).args
    with suppress(Undecided, Undefined):
        at_one, at_two = (case.world.value(substitute(left - right, {symbol: k})) for k in (1, 2))
        return 1 + numbers.divide(at_one, at_one - at_two)
    return None


def _as_float(value: Any) -> float:
    return max(-1e9, min(float(numbers.enclose(value).mid()), 1e9))


def _rounds_near(edges: list[Any]) -> list[Term]:
    rounds = [
        each
        for edge in map(_as_float, edges)
        for step in (0, 1, 2, 3, 5, 8)
        for each in (floor(edge) + step, ceil(edge) - step)
    ]
    return [as_term(each) for each in rounds if 0 <= each <= MOST_ROUNDS]


def _numbers_near(edges: list[Any]) -> list[Term]:
    short = [e if isinstance(e, int | Fraction) else Fraction(f"{_as_float(e):.3e}") for e in edges]
    return [as_term(Fraction(edge * factor)) for factor in _NEAR for edge in short]


def _with_rational_exp(case: Case, step: Term) -> Term:
    """Just under the step, and such that the dynamics of Borgs et al. stay in the rationals."""
    exponent: Fraction = min(case[kappa])
    if not 0 < exponent * step.data < 20:
        return step
    growth = _as_float(numbers.exp(exponent * step.data)) - 1
    return log(1 + Fraction(f"{growth * 0.995:.2e}")) / exponent
