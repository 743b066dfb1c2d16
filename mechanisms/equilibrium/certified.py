"""Equilibria over any polytope: exact where they are rational, and certified where they are not."""

from dataclasses import replace
from fractions import Fraction
from operator import mul
from typing import Any

from pacecheck.mechanisms.equilibrium.definition import Equilibrium, is_equilibrium
from pacecheck.mechanisms.equilibrium.oracle import Oracle
from pacecheck.mechanisms.equilibrium.rounding import (
    bits,
    power_of_ten_above,
    recognisable_bits,
    recognised,
    root_above,
)
from pacecheck.mechanisms.equilibrium.vertex_mixtures import Mix, best_mix
from pacecheck.mechanisms.linear import Infeasible, Row, maximize, to_fmpq, to_fraction
from pacecheck.mechanisms.markets.market import FEW_CELLS, Market, Matrix, Vector
from pacecheck.mechanisms.markets.numbers import ZERO
from pacecheck.mechanisms.polytopes import Lotteries, Matchings, Polytope, Table

_ONE = Fraction(1)
_LONGEST_DENOMINATOR = 10_000  # bits
_SHORT = 250  # bits; an answer that may be exact is never rounded
_LARGE = 10  # buyers in a matching above which a guess in floats is the quicker start


def solve_polytope(market: Market, polytope: Polytope, error: Fraction) -> Equilibrium:
    oracle = Oracle(market, polytope)
    spread = max(_ONE, *oracle.highest_values) / min(_ONE, *market.budgets)
    precision = max(recognisable_bits(market), 3 * bits(error) + 4 * int(spread).bit_length() + 64)

    def accepted(allocation: Matrix) -> Equilibrium | None:
        found = _certified(market, allocation, oracle)
        fits = found.error <= error and polytope.contains(allocation)
        return _checked(market, found, polytope) if fits else None

    def settled(multipliers: Vector, mix: Mix) -> Equilibrium | None:
        rational = recognised(multipliers, precision * 5 // 8)
        if rational and (found := _exactly(market, oracle, rational, [v for v, _ in mix])):
            return _checked(market, found, polytope)
        return accepted(_blend(_normalised(mix), oracle))

    # Large markets start from a guess in floats. Small ones never load NumPy.
    if isinstance(polytope, Matchings) and market.n > _LARGE:
        from pacecheck.mechanisms.equilibrium.matching_face import allocations
        from pacecheck.mechanisms.equilibrium.matchings import guessed_mix, guessed_shares

        guess = guessed_shares(market)
        if found := next(
            filter(None, map(accepted, allocations(market, oracle, *guess, precision))), None
        ):
            return found
        mix = guessed_mix(*guess)
    elif isinstance(polytope, Lotteries) and market.n * market.m > FEW_CELLS // 2:
        from pacecheck.mechanisms.equilibrium.lotteries import guessed_lottery
        from pacecheck.mechanisms.equilibrium.refinement import refined

        mix = guessed_lottery(market)
        if (quick := refined(market, oracle, mix, precision)) and (found := settled(*quick)):
            return found
    else:
        mix = [(oracle([_ONE] * market.n), _ONE)]
        at_once, gap = _paced_to_fit(market, mix[0][0], oracle)
        if gap == 0:
            return _checked(market, at_once, polytope)
    for _ in range(4):
        multipliers, mix = best_mix(market, oracle, mix, precision)
        if found := settled(multipliers, mix):
            return found
        mix, precision = _normalised(mix), 2 * precision
    raise ArithmeticError("the equilibrium could not be certified to the error asked for")


def certify(market: Market, polytope: Polytope, allocation: Table) -> Equilibrium:
    """What any feasible rational outcome, from any solver, proves about the equilibrium."""
    if not polytope.contains(allocation):
        raise ValueError("only a feasible outcome certifies anything")
    return _certified(market, tuple(map(tuple, allocation)), Oracle(market, polytope))


def _paced_to_fit(
    market: Market, allocation: Matrix, oracle: Oracle, *, rounded: bool = True
) -> tuple[Equilibrium, Fraction]:
    """With α = min(1, B/u), and by how much the best total bid exceeds α·u, or a little more.

    That is the gap between CP1 and CP2. At 0, a feasible outcome meets the definition.
    """
    values = oracle.received(allocation)
    payments = list(map(min, values, map(to_fmpq, market.budgets)))
    alpha = tuple(to_fraction(p / u) if u else _ONE for p, u in zip(payments, values, strict=True))
    above, revenue = _not_below(alpha) if rounded else alpha, sum(payments)
    best = sum(map(mul, map(to_fmpq, above), oracle.received(oracle(above))))
    paid, gained = (tuple(map(to_fraction, numbers)) for numbers in (payments, values))
    return Equilibrium(alpha, allocation, paid, gained, to_fraction(revenue)), to_fraction(
        best - revenue
    )


def _certified(market: Market, allocation: Matrix, oracle: Oracle) -> Equilibrium:
    """CP1 is B_i-strongly convex in α_i, so at a gap g, α_i is within √(2g/B_i) of the truth."""
    found, gap = _paced_to_fit(market, allocation, oracle)
    if gap == 0:
        return found
    gap = power_of_ten_above(gap)
    slips = [root_above(2 * gap / budget) for budget in market.budgets]
    # Revenue is the best total bid, which moves with α_i no faster than her greatest value.
    moved = sum(map(mul, map(to_fmpq, slips), map(to_fmpq, oracle.greatest_values)))
    error = power_of_ten_above(max(gap + to_fraction(moved), *slips))
    return replace(found, exact=False, error=error)


def _not_below(multipliers: Vector) -> Vector:
    """Rounded up if their common denominator would be huge. That can only overstate the gap."""
    lengths = [alpha.denominator.bit_length() for alpha in multipliers]
    if sum(lengths) < _LONGEST_DENOMINATOR or max(lengths) < _SHORT:
        return multipliers
    unit = 2 ** (2 * max(lengths) + 64)
    return tuple(Fraction(-(-a.numerator * unit // a.denominator), unit) for a in multipliers)


def _checked(market: Market, found: Equilibrium, polytope: Polytope) -> Equilibrium:
    """An exact answer has no gap. A small one is held against the plain definition as well."""
    if found.exact and not (
        is_equilibrium(market, found.multipliers, found.allocation)
        if market.n * market.m <= FEW_CELLS
        else polytope.contains(found.allocation)
    ):
        raise ArithmeticError("an outcome with no duality gap is no equilibrium")
    return found


def _exactly(
    market: Market, oracle: Oracle, multipliers: Vector, vertices: list[Matrix]
) -> Equilibrium | None:
    """The equilibrium at these multipliers, if a lottery over these vertices gives one."""
    if not all(0 < alpha <= 1 for alpha in multipliers):
        return None
    gains = list(map(oracle.received, vertices))
    rows = [Row(dict.fromkeys(range(len(vertices)), 1), "==", 1)] + [
        Row({k: gain[i] for k, gain in enumerate(gains)}, "==" if a < 1 else "<=", budget / a)
        for i, (a, budget) in enumerate(zip(multipliers, market.budgets, strict=True))
    ]
    totals = [sum(map(mul, map(to_fmpq, multipliers), gain)) for gain in gains]
    try:
        weights = maximize(len(vertices), rows, dict(enumerate(totals))).point
    except Infeasible:
        return None
    allocation = _blend(list(zip(vertices, weights, strict=True)), oracle)
    found, gap = _paced_to_fit(market, allocation, oracle, rounded=False)
    return None if gap else found


def _normalised(mix: Mix) -> Mix:
    """The heaviest vertex takes up the rounding, so that the weights add up to exactly 1."""
    *light, (heaviest, _) = sorted(mix, key=lambda part: part[1])
    return [*light, (heaviest, _ONE - sum(weight for _, weight in light))]


def _blend(mix: Mix, oracle: Oracle) -> Matrix:
    weights = [to_fmpq(weight) for _, weight in mix]
    blended: dict[tuple[int, ...], Vector] = {}
    buyers = list(zip(*(vertex for vertex, _ in mix), strict=True))
    for rows in buyers:
        if (key := tuple(map(id, rows))) not in blended:
            sums: dict[int, Any] = {}
            for row, weight in zip(rows, weights, strict=True):
                for j, x in oracle.support(row):
                    sums[j] = sums.get(j, 0) + weight * x
            shares = [ZERO] * len(rows[0])
            for j, x in sums.items():
                shares[j] = to_fraction(x)
            blended[key] = tuple(shares)
    return tuple(blended[tuple(map(id, rows))] for rows in buyers)
