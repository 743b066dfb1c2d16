"""An equilibrium of any mechanism, including those that `mechanisms.equilibrium` does not cover.

Where payments jump, ties are broken as the budgets need: the outcome is a mix of the rule's
limits at the equilibrium bids.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain
from operator import gt

from pacecheck.logic.evaluation.numbers import Ball
from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR, Equilibrium, can_solve, solve
from pacecheck.mechanisms.equilibrium.definition import equilibrium_at
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.registry import mechanism
from pacecheck.mechanisms.rules import NoExactForm, Rule, enclosures, rule_of
from pacecheck.mechanisms.rules.exact_numbers import ONE, ZERO, Number
from pacecheck.mechanisms.rules.rounded import Rounded
from pacecheck.mechanisms.rules.served import Tariff
from pacecheck.mechanisms.smoothing.equilibrium import (
    MOST_WORK,
    NotFound,
    SmoothEquilibrium,
    as_balls,
    ends,
    grows_long,
    smooth_equilibrium,
)
from pacecheck.mechanisms.smoothing.tariffs import greatest_affordable
from pacecheck.support.errors import BadInput

TIE_DELTA = Fraction(1, 10**4)
MOST_JUMPING_BUYERS, MOST_JUMPING_WORK = 5, 64
MOST_VALUES = 1_000_000
RuleEquilibrium = Equilibrium  # its other released name


def solve_rule(market: Market, rule: Rule | None = None) -> Equilibrium:
    """By the market's own mechanism, or by `rule`. BadInput says why, if none is found."""
    if rule is None and can_solve(market):
        return solve(market)
    market = market.written_out(MOST_VALUES)
    if rule is not None:
        return by_search(market, rule)
    if solver := mechanism(market.mechanism).solver:
        found: Equilibrium = solver(market, DEFAULT_ERROR)
        return found
    rule = rule_of(market)
    return solve_tariff(market, rule) if isinstance(rule, Tariff) else by_search(market, rule)


def check_reach(market: Market, delta: Fraction | None) -> None:
    """Refuses at once what the search would take minutes over, unless nobody needs pacing.

    Payments that jump, without A1, leave it only slow turns of best responses.
    """
    record = mechanism(market.mechanism)
    if record.solver or record.maximizes or {"A1", "continuous"} & record.plainest.meets:
        return
    if market.n > MOST_JUMPING_BUYERS or market.n**2 * market.m > MOST_JUMPING_WORK:
        market = market.written_out(MOST_WORK)
        _, payments = _run(market, rule_of(market), (ONE,) * market.n, None)
        if delta or any(map(gt, payments, market.budgets)):
            raise BadInput(
                f"where a budget binds, {market.mechanism} is solved only up to "
                f"{MOST_JUMPING_BUYERS} buyers, and buyers² × goods = {MOST_JUMPING_WORK}"
            )


def solve_smoothed(market: Market, delta: Fraction, rule: Rule | None = None) -> Equilibrium:
    """Of the mechanism in which each buyer's bids are scaled by her own Unif[1 − delta, 1]."""
    rule = rule or rule_of(market)
    if market.n**2 * market.m > MOST_WORK and not isinstance(rule, Tariff):
        raise BadInput(f"a smoothed market is solved only up to buyers² × goods = {MOST_WORK:,}")
    market = market.written_out(MOST_VALUES // 10)
    try:
        _run(market, rule, (ONE,) * market.n, delta)  # so that a refusal comes before the search
        return by_search(market, rule, delta)
    except NoExactForm as error:
        raise BadInput(f"this market cannot be smoothed: {error}") from error


def solve_tariff(market: Market, tariff: Tariff) -> Equilibrium:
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
        if paid > budget or (alpha < 1 and paid < budget):
            raise ArithmeticError("the greatest affordable multiplier does not spend the budget")
        multipliers.append(alpha)
        allocation.append(shares)
        payments.append(paid)
    return equilibrium_at(market, tuple(multipliers), tuple(allocation), tuple(payments))


def by_search(market: Market, rule: Rule, delta: Fraction | None = None) -> Equilibrium:
    try:
        found = smooth_equilibrium(rule, market.values, market.budgets, delta)
    except NotFound:
        if delta is not None:
            raise BadInput("no equilibrium was found; without A1 there may be none") from None
        return _by_smoothing(market, rule)
    except OverflowError:
        raise BadInput(
            "this mechanism is solved in floats, and a payment here is past 1e308; "
            "use smaller values"
        ) from None
    in_balls = not found.is_equilibrium and grows_long(rule, market.values, delta)
    run = cache(lambda alpha: _run(market, rule, as_balls(alpha) if in_balls else alpha, delta))
    allocation, payments = run(found.multipliers)
    result = equilibrium_at(market, found.multipliers, rounded(allocation), rounded([payments])[0])
    if found.is_equilibrium and not any(isinstance(x, Ball) for x in chain(payments, *allocation)):
        return replace(result, note="" if found.status == "exact" else "There may be others.")
    if found.bounds is None:
        return uncertified(result, "No bound on the error is known for this mechanism.")
    # A payment rises with the buyer's own multiplier and falls with the others'.
    lower, upper = found.bounds
    least = most = ZERO
    for i, budget in enumerate(market.budgets):
        if upper[i] < 1 and (delta or "continuous" in rule.meets):  # so she spends her budget
            least, most = least + budget, most + budget
            continue
        least += ends(run((*upper[:i], lower[i], *upper[i + 1 :]))[1][i])[0]
        highest = ends(run((*lower[:i], upper[i], *lower[i + 1 :]))[1][i])[1]
        most += min(budget, highest)
    error = max(width(found), abs(most - result.revenue), abs(result.revenue - least))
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
    result = equilibrium_at(market, found.multipliers, rounded(allocation), rounded([payments])[0])
    way = "rounding the bids at random" if isinstance(rule, Rounded) else "smoothing"
    return uncertified(result, f"Ties were split by {way} with delta = {TIE_DELTA}.")


def _run(
    market: Market, rule: Rule, multipliers: Vector, delta: Fraction | None
) -> tuple[Sequence[Sequence[Number]], Sequence[Number]]:
    with enclosures():
        bids = market.bids(multipliers)
        return rule.run(bids) if delta is None else rule.smoothed(bids, delta)


def rounded(table: Sequence[Sequence[Number]]) -> Matrix:
    return tuple(tuple(ends(entry)[0] for entry in row) for row in table)


def width(found: SmoothEquilibrium) -> Fraction:
    """How far the multipliers can be from the greatest feasible vector."""
    if found.bounds is None:
        return ONE
    return max(
        abs(a - b) for side in found.bounds for a, b in zip(found.multipliers, side, strict=True)
    )


def uncertified(result: Equilibrium, why: str) -> Equilibrium:
    return replace(result, exact=False, error=ONE, certified=False, note=f"Approximate. {why}")
