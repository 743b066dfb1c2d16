"""An equilibrium as JSON, and as tables to read."""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.equilibrium import Equilibrium
from pacecheck.mechanisms.equilibrium.rounding import bits, power_of_ten_above
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.market import Market
from pacecheck.support.tables import aligned

_LONGEST_FRACTION = 60  # bits; a longer one is easier to read as a decimal
_WIDEST_ALLOCATION = 8
_UNCERTIFIED_DIGITS = 6


def as_mapping(market: Market, found: Equilibrium, error: Fraction) -> dict[str, Any]:
    write, bound = _writer(found, error)
    fields: dict[str, Any] = {
        "mechanism": market.mechanism,
        "multipliers": list(map(write, found.multipliers)),
        "payments": list(map(write, found.payments)),
        "values": list(map(write, found.values)),
        "allocation": [list(map(write, row)) for row in found.allocation],
        "revenue": write(found.revenue),
        "exact": found.exact,
    }
    if not found.exact:
        fields["error"] = bound
    if found.note:
        fields["note"] = found.note
    return fields


def as_text(market: Market, found: Equilibrium, error: Fraction) -> str:
    write, bound = _writer(found, error)
    show = _brief if found.exact else write
    accuracy = "exact" if found.exact else f"within {bound}" if bound else "not certified"
    rows = zip(found.multipliers, found.values, found.payments, market.budgets, strict=True)
    buyers = [[str(i), *map(show, row), _brief(budget)] for i, (*row, budget) in enumerate(rows)]
    parts = [
        f"Equilibrium of a {market.n} × {market.m} {market.mechanism} market ({accuracy})",
        _table(["buyer", "multiplier", "value", "payment", "budget"], buyers),
        _allocation(market, found),
        f"Revenue: {show(found.revenue)}",
        found.note,
    ]
    if found.exact and any("~" in part for part in parts):
        parts.append("Long fractions are rounded and marked ~; --json prints them in full.")
    return "\n\n".join(filter(None, parts))


def _allocation(market: Market, found: Equilibrium) -> str:
    def share(x: Fraction) -> str:
        return _brief(x) if found.exact else _decimal(x, 6)

    if market.mechanism == "outcomes":
        weights = [[str(j), share(x)] for j, x in enumerate(found.allocation[0]) if x]
        return _table(["outcome", "probability"], weights)
    if market.m > _WIDEST_ALLOCATION:
        return "The allocation is too wide for a table; --json prints it."
    rows = [[str(i), *map(share, row)] for i, row in enumerate(found.allocation)]
    return _table(["buyer", *(f"good {j}" for j in range(market.m))], rows)


def _writer(found: Equilibrium, error: Fraction) -> tuple[Callable[[Fraction], str], str | None]:
    """How to write the numbers, and a bound on their error, rounding included, if there is one."""
    if found.exact:
        return _fraction, None
    if not found.certified:
        return lambda x: _decimal(x, _UNCERTIFIED_DIGITS), None
    bound = error if 2 * found.error <= error else power_of_ten_above(2 * found.error)
    largest = max(Fraction(1), found.revenue, *found.values)
    digits = len(str(int(largest / bound) + 1))
    return lambda x: _decimal(x, digits), _decimal(bound, 3, "ROUND_UP")


def _fraction(x: Fraction) -> str:
    return str(to_fmpq(x))  # Python's own str refuses more than 4,300 digits


def _brief(x: Fraction) -> str:
    return _fraction(x) if bits(x) <= _LONGEST_FRACTION else "~" + _decimal(x, 10)


def _decimal(x: Fraction, digits: int, rounding: str = "ROUND_HALF_EVEN") -> str:
    context = Context(prec=digits, rounding=rounding)
    rounded = context.divide(Decimal(x.numerator), Decimal(x.denominator)).normalize(context)
    return format(rounded, "f" if -7 < rounded.adjusted() < 21 else "e")


def _table(header: list[str], rows: Sequence[list[str]]) -> str:
    return "\n".join(aligned([header, *rows]))
