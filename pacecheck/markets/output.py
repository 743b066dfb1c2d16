"""An equilibrium as JSON, and as tables to read."""

from collections.abc import Callable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from pacecheck.markets.answer import Answer
from pacecheck.markets.pages import Numeral, Page, Table
from pacecheck.mechanisms.equilibrium.rounding import bits, power_of_ten_above
from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.named import NamedMarket

MOST_LISTED_CELLS = 1_000_000  # past this, JSON has the allocation only as `shares`
_LONGEST_FRACTION = 60  # bits; a longer one is easier to read as a decimal
_WIDEST_ALLOCATION = 8
_MOST_SHARES = 200
_UNCERTIFIED_DIGITS = 6
_CLARABEL_ERROR = 1e-3

Writer = Callable[[Fraction], Numeral]


def as_mapping(found: Answer) -> dict[str, Any]:
    write, bound = writer(found)
    market, buyers, goods = found.given.market, found.buyers, found.goods
    shares = [(i, j, write(share)) for i, j, share in found.shares]
    allocation = None
    if market.n * market.m <= MOST_LISTED_CELLS:
        allocation = [["0"] * market.m for _ in buyers]
        for i, j, share in shares:
            allocation[i][j] = share
    optimum = found.optimal_liquid_welfare
    optional = {
        "prices": found.prices and list(map(write, found.prices)),
        "optimal_liquid_welfare": None if optimum is None else fraction(optimum),
        "delta": found.delta and fraction(found.delta),
        "cross_check": found.cross_check,
        "note": found.note,
    }
    return {
        "mechanism": found.mechanism,
        **names_of(found.given),
        "multipliers": list(map(write, found.multipliers)),
        "payments": list(map(write, found.payments)),
        "values": list(map(write, found.values)),
        "allocation": allocation,
        "shares": [{"buyer": buyers[i], "good": goods[j], "share": x} for i, j, x in shares],
        "revenue": write(found.revenue),
        "liquid_welfare": write(found.liquid_welfare),
        "exact": found.exact,
        **({} if found.exact else {"error": bound}),
        **{key: item for key, item in optional.items() if item},
    }


def names_of(given: NamedMarket) -> dict[str, Any]:
    return {
        "buyers": list(given.buyer_names),
        "goods": list(given.good_names),
        "ignored": [part.name for part in given.left_out],
        "left_out": [part._asdict() for part in given.left_out],
    }


def page_of(found: Answer) -> Page:
    write, bound = writer(found)
    show, given, market = brief if found.exact else write, found.given, found.given.market
    accuracy = "exact" if found.exact else f"within {bound}" if bound else "not certified"
    budgets = [
        "unlimited" if i in given.unlimited else brief(b) for i, b in enumerate(market.budgets)
    ]
    figures = (map(show, column) for column in (found.multipliers, found.values, found.payments))
    buyers = list(zip(found.buyers, *figures, budgets, strict=True))
    tables = [Table(["buyer", "multiplier", "value", "payment", "budget"], buyers), _sales(found)]
    totals = [["Revenue: ", show(found.revenue)], ["Liquid welfare: ", show(found.liquid_welfare)]]
    if (optimum := found.optimal_liquid_welfare) is not None:
        totals.append(["Optimal liquid welfare: ", brief(optimum)])
        if optimum:
            totals[-1].append(f", of which this is {float(found.liquid_welfare / optimum):.1%}")
    notes = [[note] for note in (found.note, *_cross_check(found)) if note]
    cells = (
        cell for part in tables if isinstance(part, Table) for row in part.rows for cell in row
    )
    if any(isinstance(cell, Numeral) and "~" in cell for cell in (*cells, totals[0][1])):
        notes.append(["Long fractions are rounded; --json prints them in full."])
    smoothed = f", smoothed with delta = {found.delta}" if found.delta else ""
    title = f"Equilibrium of a {market.n} × {market.m} {found.mechanism} market{smoothed}"
    return Page(f"{title} ({accuracy})", [*tables, totals, notes, left_out_lines(given)])


def left_out_lines(given: NamedMarket) -> list[list[str]]:
    return [[f"Left out: {name} ({place}: {reason})"] for name, place, reason in given.left_out]


def _sales(found: Answer) -> Table | list[list[str]]:
    def show(x: Fraction) -> Numeral:
        return brief(x) if found.exact else decimal(x, 6)

    given, buyers, goods = found.given, found.buyers, found.goods
    if found.mechanism == "outcomes":
        weights = [[goods[j], show(x)] for i, j, x in found.shares if i == 0]
        return Table(["outcome", "probability"], weights)
    if len(goods) <= _WIDEST_ALLOCATION:
        rows = [[name, *map(show, row)] for name, row in zip(buyers, found.allocation, strict=True)]
        if found.prices:
            rows.append(["(price)", *map(show, found.prices)])
        return Table(["share of", *(given.goods or (f"good {j}" for j in goods))], rows)
    if len(found.shares) > _MOST_SHARES:
        return [[f"The allocation has {len(found.shares):,} shares; --json prints them."]]
    prices = found.prices
    sales = [
        [goods[j], buyers[i], show(x), *([show(prices[j])] if prices else [])]
        for i, j, x in sorted(found.shares, key=lambda share: share[1])
    ]
    return Table(["good", "buyer", "share", *(["price"] if prices else [])], sales)


def _cross_check(found: Answer) -> Iterator[str]:
    if not (checked := found.cross_check):
        return
    for name in ("cp1", "cp2"):
        if (distance := checked[name]) is None:
            yield f"{name.upper()} has no answer to compare: {checked['failures'][name]}."
        else:
            yield f"{name.upper()}, by CVXPY and Clarabel: multipliers within {distance:.1e}."
    if (checked["distance"] or 0) > _CLARABEL_ERROR:
        yield "Clarabel strays on badly scaled markets. The answer above does not rest on it."


def writer(found: Answer) -> tuple[Writer, str | None]:
    """How to write the numbers, and a bound on their error, rounding included, if there is one."""
    if found.exact:
        return fraction, None
    if not found.certified:
        return lambda x: decimal(x, _UNCERTIFIED_DIGITS), None
    error = found.printed_error
    bound = error if 2 * found.error <= error else power_of_ten_above(2 * found.error)
    largest = max(Fraction(1), found.revenue, *found.values)
    digits = len(str(int(largest / bound) + 1))
    return lambda x: decimal(x, digits), decimal(bound, 3, "ROUND_UP")


def fraction(x: Fraction) -> Numeral:
    return Numeral(to_fmpq(x))  # Python's own str refuses more than 4,300 digits


def brief(x: Fraction) -> Numeral:
    return fraction(x) if bits(x) <= _LONGEST_FRACTION else Numeral("~" + decimal(x, 10))


def decimal(x: Fraction, digits: int, rounding: str = "ROUND_HALF_EVEN") -> Numeral:
    context = Context(prec=digits, rounding=rounding)
    rounded = context.divide(Decimal(x.numerator), Decimal(x.denominator)).normalize(context)
    return Numeral(format(rounded, "f" if -7 < rounded.adjusted() < 21 else "e"))
