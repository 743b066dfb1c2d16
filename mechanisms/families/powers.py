"""Rules that charge a power of the bid for each unit."""

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq, fmpz

from pacecheck.logic.evaluation.numbers import Ball, enclose
from pacecheck.mechanisms.equilibrium import Equilibrium, solve
from pacecheck.mechanisms.equilibrium.definition import equilibrium_at
from pacecheck.mechanisms.markets.keys import AMOUNT, QUALITIES, WEIGHTS
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.polytopes.shapes import no_scarcity, one_unit_each, positions
from pacecheck.mechanisms.registry import Mechanism, register
from pacecheck.mechanisms.rules.base import PROPERTIES, PerGoodRule, Sale, Vector, all_but
from pacecheck.mechanisms.rules.exact_numbers import ZERO, Number, enclosures, raised
from pacecheck.mechanisms.rules.ranked import Position
from pacecheck.mechanisms.rules.served import mean_power, served
from pacecheck.mechanisms.rules.sharing import Proportional
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.encodings import Encoding, room_for_all, slots

LARGEST_POWER = 10


@dataclass(frozen=True, kw_only=True)
class Power(PerGoodRule):
    """Everyone is served, and pays bid ** power."""

    power: Fraction

    @property
    def meets(self) -> frozenset[str]:
        return PROPERTIES if self.power == 1 else all_but("IR", "bounded")

    @property
    def elasticity(self) -> Fraction:
        return self.power

    def sell(self, good: int, bids: Vector) -> Sale:
        return served(bids), [raised(bid, self.power) if bid > 0 else ZERO for bid in bids]

    def sell_smoothed(self, good: int, bids: Vector, delta: Number) -> Sale:
        return served(bids), [mean_power(b, delta, self.power) if b > 0 else ZERO for b in bids]


def _solve_position(market: Market, error: Fraction) -> Equilibrium:
    """Powers keep the ranking, so this is a position auction in the powers of the bids."""
    from pacecheck.mechanisms.equilibrium.any_rule import rounded, uncertified, width
    from pacecheck.mechanisms.smoothing.equilibrium import known_as

    power = market.options["power"]
    with enclosures():
        powers = [[raised(v, power) if v else ZERO for v in row] for row in market.values]
    options = {"qualities": market.options["qualities"]}
    twin = solve(Market("position", rounded(powers), market.budgets, options))
    found = known_as([_root(beta**power.denominator, power.numerator) for beta in twin.multipliers])
    result = equilibrium_at(market, found.multipliers, twin.allocation, twin.payments)
    if any(isinstance(entry, Ball) for row in powers for entry in row):
        return uncertified(result, "The powers of the values are irrational, and were rounded.")
    return replace(result, exact=found.is_equilibrium, error=width(found))


def _root(number: Fraction, degree: int) -> Number:
    top, bottom = (int(fmpz(part).root(degree)) for part in number.as_integer_ratio())
    if Fraction(top, bottom) ** degree == number:
        return Fraction(top, bottom)
    return Ball(enclose(number) ** fmpq(1, degree))


def _fault(power: Fraction) -> str | None:
    fits = power.denominator <= 2 and power <= LARGEST_POWER
    return None if fits else f"must be a multiple of 1/2 up to {LARGEST_POWER}"


_POWER = {"power": replace(AMOUNT, choices="2 1/2 1 3 3/2", fault=_fault)}
register(
    Mechanism("power", Power, no_scarcity, _POWER, Encoding(forms.QUEUE, (), room_for_all),
              place=14),
    Mechanism("power-position", Position, positions, _POWER | {"qualities": QUALITIES},
              Encoding(forms.QUEUE, (), slots), solver=_solve_position, place=15),
    Mechanism("power-proportional", Proportional, one_unit_each, _POWER | {"weights": WEIGHTS},
              Encoding(forms.PROPORTIONAL, ()), place=16),
)  # fmt: skip
