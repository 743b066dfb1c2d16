"""Buyers in a ring, each of whose payments depends steeply on the next one's bid.

They start at a perturbed equilibrium. Without A1 or A4, the dynamics can oscillate for ever.
"""

from fractions import Fraction

from pacecheck.claims.model.assumptions import A1, A4, positive_kappa
from pacecheck.claims.model.dynamics import small_step
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha0, delta, eta, gamma, kappa
from pacecheck.counterexamples.models.borgs_products import BORGS_PRODUCTS, runs_borgs
from pacecheck.counterexamples.models.dynamics import one_of
from pacecheck.counterexamples.models.product_draws import has
from pacecheck.counterexamples.models.product_rules import PAYMENTS
from pacecheck.counterexamples.setting import Case, NoCase, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.products import shapes
from pacecheck.mechanisms.products.curves import IDENTITY, Curve
from pacecheck.mechanisms.products.terms import Product, Products

_BUYERS = 4  # the fewest for which the wave reaches a buyer a quarter turn after her neighbour
_CENTRE = Fraction(4, 5)  # everyone's multiplier at the equilibrium
_FAR_BELOW_ZERO = Fraction(-256)  # an exponent with which A4 allows a steep fall


def _neighbours_effect(case: Case) -> Curve:
    """A jump up, or under A1 a steep slide down, amid the draws from the centre."""
    middle, reach = _CENTRE * (1 - case[delta] / 2), _CENTRE * case[delta] / 8
    if not has(case, A1):
        return shapes.NOT_FALLING["joined"](middle)
    low, start = Fraction(1, 4), middle - reach
    slope = (low - 1) / (2 * reach)
    return shapes.curve((0, 1, 1), (start, 1, 1, slope, start), (middle + reach, low, low))


def _ring(case: Case) -> Products:
    if all(has(case, each) for each in (A1, A4, positive_kappa)):
        raise NoCase("no such ring meets both A1 and A4")
    n, effect = _BUYERS, _neighbours_effect(case)
    return Products(n, tuple(Product(i, IDENTITY, (((i + 1) % n, effect),)) for i in range(n)))


def _wave(case: Case) -> tuple[Fraction, ...]:
    """Whole steps from the centre, along one period of a triangular wave."""
    n, growth = _BUYERS, numbers.exp(case[eta])
    height, turn = case.choose((8, 12, 16)), case.choose((1, -1))
    phases = (Fraction(turn * i, n) % 1 for i in range(n))
    return tuple(_CENTRE * growth ** round(height * (abs(4 * x - 2) - 1)) for x in phases)


def _exponents(case: Case) -> tuple[Fraction, ...]:
    return (Fraction(1) if has(case, positive_kappa) else _FAR_BELOW_ZERO,) * _BUYERS


BORGS_RINGS = BORGS_PRODUCTS.but(
    name="Borgs et al. in a ring",
    sizes={Buyer: lambda case: _BUYERS},
    draws={
        **PAYMENTS.drawn_by(_ring),
        V_bar: one_of("1"),
        delta: one_of("1/10 1/20"),
        gamma: one_of("1/2 1/4"),
        B: lambda case: PAYMENTS.of(case).mean((_CENTRE,) * _BUYERS, case[delta]),
        kappa: _exponents,
        alpha0: _wave,
    },
)


def with_rings(claim: Statement, setting: Setting) -> Setting | None:
    """For claims about where a run ends up."""
    return BORGS_RINGS if runs_borgs(claim) and small_step in claim.given else None
