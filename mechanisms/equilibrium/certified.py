"""Equilibria over any polytope: exact where they are rational, and certified where they are not."""

from fractions import Fraction
from math import ceil

from pacecheck.mechanisms.equilibrium.definition import Equilibrium, is_equilibrium
from pacecheck.mechanisms.equilibrium.rounding import (
    bits,
    power_of_ten_above,
    recognisable_bits,
    recognised,
    root_above,
)
from pacecheck.mechanisms.equilibrium.vertex_mixtures import Mix, Oracle, best_mix
from pacecheck.mechanisms.linear import Infeasible, Row, maximize
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector
from pacecheck.mechanisms.polytopes import Matchings, Polytope, Table

_ONE = Fraction(1)
_LONGEST_DENOMINATOR = 10_000  # bits
_LARGE = 10  # buyers in a matching above which a guess in floats is the quicker start


def solve_polytope(market: Market, polytope: Polytope, error: Fraction) -> Equilibrium:
    oracle = Oracle(market, polytope)
    mix = [(oracle([_ONE] * market.n), _ONE)]
    if (at_once := _paced_to_fit(market, mix[0][0], oracle)).exact:
        return _checked(market, at_once)
    if isinstance(polytope, Matchings) and market.n > _LARGE:
        from pacecheck.mechanisms.equilibrium.matchings import guessed_mix

        mix = guessed_mix(market)
    spread = max(_ONE, *(max(row) for row in market.values)) / min(_ONE, *market.budgets)
    precision = max(recognisable_bits(market), 3 * bits(error) + 4 * int(spread).bit_length() + 64)
    for _ in range(4):
        multipliers, mix = best_mix(market, oracle, mix, precision)
        rational = recognised(multipliers, precision * 5 // 8)
        if rational and (found := _exactly(market, rational, [vertex for vertex, _ in mix])):
            return found
        mix = _normalised(mix)
        found = _paced_to_fit(market, _blend(mix), oracle)
        if found.error <= error and polytope.contains(found.allocation):
            return _checked(market, found)
        precision *= 2
    raise ArithmeticError("the equilibrium could not be certified to the error asked for")


def certify(market: Market, polytope: Polytope, allocation: Table) -> Equilibrium:
    """What any feasible rational outcome, from any solver, proves about the equilibrium."""
    if not polytope.contains(allocation):
        raise ValueError("only a feasible outcome certifies anything")
    return _paced_to_fit(market, tuple(map(tuple, allocation)), Oracle(market, polytope))


def _paced_to_fit(market: Market, allocation: Matrix, oracle: Oracle) -> Equilibrium:
    """With α = min(1, B/u), the best total bid exceeds α·u by g, the gap between CP1 and CP2.

    CP1 is B_i-strongly convex in α_i, so that α_i is within √(2g/B_i) of the equilibrium's.
    """
    values = market.received(allocation)
    payments = tuple(map(min, values, market.budgets))
    alpha = tuple(p / u if u else _ONE for p, u in zip(payments, values, strict=True))
    revenue = sum(payments, Fraction(0))
    above = _not_below(alpha)
    best = market.received(oracle(above))
    gap = sum(a * u for a, u in zip(above, best, strict=True)) - revenue
    if gap == 0:
        return Equilibrium(alpha, allocation, payments, values, revenue)
    gap = power_of_ten_above(gap)
    slips = [root_above(2 * gap / budget) for budget in market.budgets]
    # Revenue is the best total bid, which moves with α_i no faster than her greatest value.
    greatest = oracle.greatest_values
    revenue_slip = gap + sum(slip * top for slip, top in zip(slips, greatest, strict=True))
    error = power_of_ten_above(max(revenue_slip, *slips))
    return Equilibrium(alpha, allocation, payments, values, revenue, exact=False, error=error)


def _not_below(multipliers: Vector) -> Vector:
    """Rounded up if their common denominator would be huge. That can only overstate the gap."""
    lengths = [alpha.denominator.bit_length() for alpha in multipliers]
    if sum(lengths) < _LONGEST_DENOMINATOR:
        return multipliers
    unit = 2 ** (2 * max(lengths) + 64)
    return tuple(Fraction(ceil(alpha * unit), unit) for alpha in multipliers)


def _checked(market: Market, found: Equilibrium) -> Equilibrium:
    if found.exact and not is_equilibrium(market, found.multipliers, found.allocation):
        raise ArithmeticError("an outcome with no duality gap is no equilibrium")
    return found


def _exactly(market: Market, multipliers: Vector, vertices: list[Matrix]) -> Equilibrium | None:
    """The equilibrium at these multipliers, if a lottery over these vertices gives one."""
    if not all(0 < alpha <= 1 for alpha in multipliers):
        return None
    gains = [market.received(vertex) for vertex in vertices]
    rows = [Row(dict.fromkeys(range(len(vertices)), 1), "==", 1)] + [
        Row({k: gain[i] for k, gain in enumerate(gains)}, "==" if a < 1 else "<=", budget / a)
        for i, (a, budget) in enumerate(zip(multipliers, market.budgets, strict=True))
    ]
    totals = [sum(a * u for a, u in zip(multipliers, gain, strict=True)) for gain in gains]
    try:
        revenue, weights, _ = maximize(len(vertices), rows, dict(enumerate(totals)))
    except Infeasible:
        return None
    allocation = _blend(list(zip(vertices, weights, strict=True)))
    if not is_equilibrium(market, multipliers, allocation):
        return None
    values = market.received(allocation)
    payments = tuple(map(min, values, market.budgets))
    return Equilibrium(multipliers, allocation, payments, values, revenue)


def _normalised(mix: Mix) -> Mix:
    """The heaviest vertex takes up the rounding, so that the weights add up to exactly 1."""
    *light, (heaviest, _) = sorted(mix, key=lambda part: part[1])
    return [*light, (heaviest, _ONE - sum(weight for _, weight in light))]


def _blend(mix: Mix) -> Matrix:
    shares = [[Fraction(0)] * len(row) for row in mix[0][0]]
    for vertex, weight in mix:
        for mixed, row in zip(shares, vertex, strict=True):
            for j, x in enumerate(row):
                if x:
                    mixed[j] += weight * x
    return tuple(map(tuple, shares))
