"""Settings in which a reference rule stands for its symbolic form, or for a family of payments."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.claims.mechanism_proofs.lots import allocates, charges, factor, group
from pacecheck.claims.model.symbols import alpha, beta
from pacecheck.counterexamples.models.abstract import ABSTRACT, rule
from pacecheck.counterexamples.models.markets import draw_market, draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case, Draw, Setting
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.registry import ENCODINGS
from pacecheck.mechanisms.symbolic import forms

_STEPS = fractions("1 1/2 1 0 3/4 9/10 1/4")


def _lowered(case: Case) -> tuple[Fraction, ...]:
    return tuple(a * case.choose(_STEPS) for a in case[alpha])


def _those_who_rise(case: Case) -> tuple[bool, ...]:
    return tuple(a > b for a, b in zip(case[alpha], case[beta], strict=True))


# beta lies below alpha, and G is the buyers for whom they differ: one case serves A1, A2 and A3.
RISING: dict[Term, Draw] = {
    alpha: partial(draw_multipliers, positive=True),
    beta: _lowered,
    group: _those_who_rise,
    factor: lambda case: case.choose(fractions("2 1 3/2 4 11/10 1/2")),
}


def by_construction(*formulas: Term) -> dict[Term, Callable[[Case], bool]]:
    """The tests evaluate each of these without its grant."""
    return dict.fromkeys(formulas, lambda case: True)


def among(
    *names: str, buyers: tuple[int, ...] = (2, 1, 2, 3), goods: tuple[int, ...] = (1, 2)
) -> Setting:
    """Markets of these rules alone, with one set of multipliers below another."""
    return ABSTRACT.but(
        name=" or ".join(names),
        markets=lambda case: draw_market(case, names, buyers, goods),
        admits=lambda market: market.mechanism in names,
        draws=RISING,
        scopes=None,
        others=(),
    )


def _symbols(case: Case) -> dict[Term, Any]:
    encoding = ENCODINGS[case.market.mechanism]
    return case.once(encoding, lambda: encoding.symbols(rule(case), case.market.values))


def _meaning(symbol: Term, case: Case) -> Any:
    return _symbols(case)[symbol]


def encoded(*names: str, trusting: bool = True) -> Setting:
    """The rules share one form. With `trusting`, that they agree with it is not worked out."""
    (form,) = {ENCODINGS[name].form for name in names}
    symbols = (
        forms.values, forms.capacity, forms.request, forms.reserve, forms.rank, forms.weight,
        forms.exponent, forms.amount,
    )  # fmt: skip
    return among(*names).but(
        sizes={forms.Lot: lambda case: len(case[forms.values][0])},
        derived={symbol: partial(_meaning, symbol) for symbol in symbols},
        assumed_by_construction={
            charges(form.charge).formula: lambda case: trusting,
            allocates(form.share).formula: lambda case: (
                trusting and ENCODINGS[case.market.mechanism].same_shares
            ),
        },
    )
