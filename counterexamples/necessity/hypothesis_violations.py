"""Perturbs a setting's samples so that they violate hypotheses, to see which are needed.

Only the samplers change, so a witness replays in the original setting.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.counterexamples.setting import Case, Draw, NoCase, Setting
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import Term
from pacecheck.support.errors import BadInput

_FACTORS = tuple(map(Fraction, ("1/2", "2", "-1", "0", "1/10", "10", "-1/2", "4", "1/100")))
_STEPS = (-1, 1, -2, 2, -4, 8)


def straying(setting: Setting, symbols: Iterable[Term], *, once_in: int = 2) -> Setting:
    """Now and then, each of these symbols is moved away from the value that was drawn."""
    movable = [s for s in symbols if s not in setting.derived and _can_move(s.sort, setting)]
    draws: dict[Term, Draw] = {
        **setting.draws,
        **{symbol: partial(_draw, setting, symbol, once_in) for symbol in movable},
    }
    return setting.but(
        markets=setting.markets and partial(_if_possible, setting.markets),
        draws={symbol: partial(_if_possible, draw) for symbol, draw in draws.items()},
    )


def _if_possible(draw: Draw, case: Case) -> Any:
    """A draw may take for granted what an earlier one has just broken."""
    try:
        return draw(case)
    except (ArithmeticError, BadInput, ValueError) as error:
        raise NoCase(str(error)) from None


def _can_move(sort: Sort, setting: Setting) -> bool:
    if sort.kind == "function":
        return sort.domain.kind == "index" and _can_move(sort.range, setting)
    return sort.is_number or sort in setting.carriers


def _draw(setting: Setting, symbol: Term, once_in: int, case: Case) -> Any:
    aimed = setting.draws[symbol](case) if symbol in setting.draws else case.any_of(symbol.sort)
    return _moved(case, aimed, symbol.sort) if case.choose(range(once_in)) == 1 else aimed


def _moved(case: Case, value: Any, sort: Sort) -> Any:
    if sort in case.setting.carriers:
        return case.any_of(sort)
    if sort.kind == "function" and sort.range == REAL and case.choose(range(4)) == 1:
        return (Fraction(1),) * len(value)
    if sort.kind == "function":
        place = case.choose(range(len(value)))
        return (*value[:place], _moved(case, value[place], sort.range), *value[place + 1 :])
    if sort.kind == "int":
        return case.choose((value, 0)) + case.choose(_STEPS)
    return value * case.choose(_FACTORS)
