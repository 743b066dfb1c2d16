"""An equilibrium of any mechanism, including those that `mechanisms.equilibrium` does not cover.

Where payments jump, ties are broken as the budgets need: the outcome is a mix of the rule's
limits at the equilibrium bids.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq, fmpz

from pacecheck.logic.evaluation.numbers import Ball, enclose
from pacecheck.mechanisms.equilibrium import Equilibrium, can_solve, second_price, solve
from pacecheck.mechanisms.equilibrium.second_price_guess import guessed_equilibrium
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.rules import NoExactForm, Rule, enclosures, rule_of
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, Number, raised
from pacecheck.mechanisms.rules.rounded import Rounded
from pacecheck.mechanisms.rules.served import ServedToAll, Tariff
from pacecheck.mechanisms.smoothing.equilibrium import (
    MOST_WORK,
    NotFound,
    SmoothEquilibrium,
    ends,
    known_as,
    smooth_equilibrium,
)
from pacecheck.mechanisms.smoothing.tariffs import greatest_affordable
from pacecheck.support.errors import BadInput

TIE_DELTA = Fraction(1, 10**4)
MOST_ENUMERATED_VALUES = 25
RuleEquilibrium = Equilibrium  # its other released name


def solve_rule(market: Market, rule: Rule | None = None) -> Equilibrium:
    """By the market's own mechanism, or by `rule`. BadInput says why, if none is found."""
    if rule is not None:
        return _by_search(market, rule)
    if can_solve(market):
        return solve(market)
    rule = rule_of(market)
    match market.mechanism:
        case "second-price":
            return _second_price(market)
        case "priority":
            limits = tuple((size,) * market.m for size in market.options["sizes"])
            options = {"capacities": market.options["capacities"], "limits": limits}
            twin = solve(replace(market, mechanism="shared-capacity", options=options))
            return _result(market, twin.multipliers, twin.allocation, twin.payments)
        case "entry-fee":
            return _entry_fee(market)
        case "power-position":
            return _power_position(market)
        case "contested-threshold":
            return _tariff(market, ServedToAll(threshold=market.options["threshold"]))
    return _tariff(market, rule) if isinstance(rule, Tariff) else _by_search(market, rule)


def _result(
    market: Market, multipliers: Vector, allocation: Matrix, payments: Vector
) -> Equilibrium:
    values = market.received(allocation)
    return Equilibrium(multipliers, allocation, payments, values, sum(payments, ZERO))


def _second_price(market: Market) -> Equilibrium:
    if market.n**2 * market.m > MOST_WORK:
        raise BadInput(f"second price is solved only up to buyers² × goods = {MOST_WORK:,}")
    small = market.n * market.m <= MOST_ENUMERATED_VALUES
    if not small and (guess := guessed_equilibrium(market)):
        return replace(guess, note="There may be other equilibria.")
    found, complete, isolated = second_price.equilibria(market)
    best = found[0] if found else guessed_equilibrium(market) if small else None
    if best is None:
        raise BadInput("this second-price market has an equilibrium, but the search missed it")
    if not complete:
        note = "There may be other equilibria."
    elif len(found) > 1:
        note = (
            f"There are {len(found) if isolated else 'infinitely many'} equilibria. This one has "
            f"the highest revenue; the lowest is {found[-1].revenue}."
        )
    else:
        note = "This is the only equilibrium."
    return replace(best, note=note)


def _entry_fee(market: Market) -> Equilibrium:
    """The fee is the first price of a good that only its payer wants."""
    fee = market.options["fee"]
    if fee == 1:
        return _by_search(market, rule_of(market))
    values = tuple(
        (*(v * (1 - fee) for v in row), *(fee * sum(row) * (k == i) for k in range(market.n)))
        for i, row in enumerate(market.values)
    )
    twin = solve(Market("first-price", values, market.budgets))
    allocation = tuple(row[: market.m] for row in twin.allocation)
    return _result(market, twin.multipliers, allocation, twin.payments)


def _power_position(market: Market) -> Equilibrium:
    """Powers keep the ranking, so this is a position auction in the powers of the bids."""
    power = market.options["power"]
    with enclosures():
        powers = [[raised(v, power) if v else ZERO for v in row] for row in market.values]
    options = {"qualities": market.options["qualities"]}
    twin = solve(Market("position", _rounded(powers), market.budgets, options))
    found = known_as([_root(beta**power.denominator, power.numerator) for beta in twin.multipliers])
    result = _result(market, found.multipliers, twin.allocation, twin.payments)
    if any(isinstance(entry, Ball) for row in powers for entry in row):
        return _uncertified(result, "The powers of the values are irrational, and were rounded.")
    return replace(result, exact=found.is_equilibrium, error=_width(found))


def _root(number: Fraction, degree: int) -> Number:
    top, bottom = (int(fmpz(part).root(degree)) for part in number.as_integer_ratio())
    if Fraction(top, bottom) ** degree == number:
        return Fraction(top, bottom)
    return Ball(enclose(number) ** fmpq(1, degree))


def _tariff(market: Market, tariff: Tariff) -> Equilibrium:
    multipliers, allocation, payments = [], [], []
    for values, budget in zip(market.values, market.budgets, strict=True):
        alpha, below = greatest_affordable(tariff, values, budget, None)
        bids = [alpha * value for value in values]
        (shares,), (paid,) = tariff.run([bids])
        if below is not None:
            # Bids at the threshold win just the share that uses up the budget.
            ((sure,), _) = tariff.run([[below * value for value in values]])
            _, (sure_paid,) = tariff.run([[b * x for b, x in zip(bids, sure, strict=True)]])
            part = (budget - sure_paid) / (paid - sure_paid)
            shares = tuple(x + (y - x) * part for x, y in zip(sure, shares, strict=True))
            paid = budget
        multipliers.append(alpha)
        allocation.append(shares)
        payments.append(paid)
    return _result(market, tuple(multipliers), tuple(allocation), tuple(payments))


def _by_search(market: Market, rule: Rule) -> Equilibrium:
    try:
        found = smooth_equilibrium(rule, market.values, market.budgets, None)
    except NotFound:
        return _by_smoothing(market, rule)
    except OverflowError:
        raise BadInput(
            "this mechanism is solved in floats, and a payment here is past 1e308; "
            "use smaller values"
        ) from None
    allocation, payments = _run(market, rule, found.multipliers)
    result = _result(market, found.multipliers, _rounded(allocation), _rounded([payments])[0])
    if found.is_equilibrium and not any(isinstance(paid, Ball) for paid in payments):
        return replace(result, note="" if found.status == "exact" else "There may be others.")
    if found.bounds is None:
        return _uncertified(result, "No bound on the error is known for this mechanism.")
    # A payment rises with the buyer's own multiplier and falls with the others'.
    lower, upper = found.bounds
    least = most = ZERO
    for i, budget in enumerate(market.budgets):
        least += ends(_run(market, rule, (*upper[:i], lower[i], *upper[i + 1 :]))[1][i])[0]
        highest = ends(_run(market, rule, (*lower[:i], upper[i], *lower[i + 1 :]))[1][i])[1]
        most += min(budget, highest)
    error = max(_width(found), abs(most - result.revenue), abs(result.revenue - least))
    return replace(result, exact=False, error=error)


def _by_smoothing(market: Market, rule: Rule) -> Equilibrium:
    try:
        found = smooth_equilibrium(rule, market.values, market.budgets, TIE_DELTA)
        with enclosures():
            allocation, payments = rule.smoothed(market.bids(found.multipliers), TIE_DELTA)
    except NotFound as error:
        raise BadInput("no equilibrium was found; without A1 there may be none") from error
    except NoExactForm as error:
        if isinstance(rule, Rounded):
            raise BadInput(f"no equilibrium was found, as {error}") from error
        return _by_smoothing(market, Rounded(rule=rule))
    result = _result(market, found.multipliers, _rounded(allocation), _rounded([payments])[0])
    way = "rounding the bids at random" if isinstance(rule, Rounded) else "smoothing"
    return _uncertified(result, f"Ties were split by {way} with delta = {TIE_DELTA}.")


def _run(
    market: Market, rule: Rule, multipliers: Vector
) -> tuple[Sequence[Sequence[Number]], Sequence[Number]]:
    with enclosures():
        return rule.run(market.bids(multipliers))


def _rounded(table: Sequence[Sequence[Number]]) -> Matrix:
    return tuple(tuple(ends(entry)[0] for entry in row) for row in table)


def _width(found: SmoothEquilibrium) -> Fraction:
    """How far the multipliers can be from the greatest feasible vector."""
    if found.bounds is None:
        return ONE
    return max(
        abs(a - b) for side in found.bounds for a, b in zip(found.multipliers, side, strict=True)
    )


def _uncertified(result: Equilibrium, why: str) -> Equilibrium:
    return replace(result, exact=False, error=ONE, certified=False, note=f"Approximate. {why}")
