"""Settings in which a reference rule stands for its symbolic form, or for a family of payments."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from claims.model.symbols import alpha, beta
from claims.rules.lots import allocates, charges, factor, group
from claims.settings.abstract import ABSTRACT, rule
from claims.settings.markets import draw_market, draw_multipliers, fractions
from counterexamples.setting import Draw, Scene, Setting
from logic.terms import Term
from mechanisms.symbolic import forms
from mechanisms.symbolic.encodings import ENCODINGS

_STEPS = fractions("1 1/2 1 0 3/4 9/10 1/4")


def _lowered(scene: Scene) -> tuple[Fraction, ...]:
    return tuple(a * scene.choose(_STEPS) for a in scene[alpha])


def _those_who_rise(scene: Scene) -> tuple[bool, ...]:
    return tuple(a > b for a, b in zip(scene[alpha], scene[beta], strict=True))


# beta lies below alpha, and G is the buyers for whom they differ: one case serves A1, A2 and A3.
RISING: dict[Term, Draw] = {
    alpha: partial(draw_multipliers, positive=True),
    beta: _lowered,
    group: _those_who_rise,
    factor: lambda scene: scene.choose(fractions("2 1 3/2 4 11/10 1/2")),
}


def by_construction(*formulas: Term) -> dict[Term, Callable[[Scene], bool]]:
    """The tests evaluate each of these without its grant."""
    return dict.fromkeys(formulas, lambda scene: True)


def among(
    *names: str, buyers: tuple[int, ...] = (2, 1, 2, 3), goods: tuple[int, ...] = (1, 2)
) -> Setting:
    """Markets of these rules alone, with one set of multipliers below another."""
    return ABSTRACT.but(
        name=" or ".join(names),
        markets=lambda scene: draw_market(scene, names, buyers, goods),
        admits=lambda market: market.mechanism in names,
        draws=RISING,
        scopes=None,
        others=(),
    )


def _symbols(scene: Scene) -> dict[Term, Any]:
    encoding = ENCODINGS[scene.market.mechanism]
    return scene.once(encoding, lambda: encoding.symbols(rule(scene), scene.market.values))


def _meaning(symbol: Term, scene: Scene) -> Any:
    return _symbols(scene)[symbol]


def encoded(*names: str, trusting: bool = True) -> Setting:
    """The rules share one form. With `trusting`, that they agree with it is not worked out."""
    (form,) = {ENCODINGS[name].form for name in names}
    symbols = (
        forms.values, forms.capacity, forms.request, forms.reserve, forms.rank, forms.weight,
        forms.exponent, forms.amount,
    )  # fmt: skip
    return among(*names).but(
        sizes={forms.Lot: lambda scene: len(scene[forms.values][0])},
        derived={symbol: partial(_meaning, symbol) for symbol in symbols},
        grants={
            charges(form.charge).formula: lambda scene: trusting,
            allocates(form.share).formula: lambda scene: (
                trusting and ENCODINGS[scene.market.mechanism].same_shares
            ),
        },
    )
