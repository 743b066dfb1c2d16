"""For a conjecture with a named constant: the values of it that one case refutes."""

import time
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from random import Random

from pacecheck.conjectures.cases import MONEY_KEYS, MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import failure, judgements
from pacecheck.conjectures.problem import LARGEST_CELLS
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.conjectures.simple_fractions import simplest_between
from pacecheck.counterexamples.search.problem import Status

FAR = Fraction(10**9)
_PROBES = tuple(Fraction(c) for c in (-FAR, -1, 0, 1 / FAR, "1/2", 1, 2, 100, FAR))
_PRECISION = Fraction(1, 10**9)
NEAR_ZERO = Fraction(1, 10**6)
_STRETCHES = (Fraction(10**6), Fraction(1, 10**6))


def _fails(conjecture: Conjecture, case: MarketCandidate, value: Fraction) -> bool:
    return failure(conjecture.with_constant(value), case.markets) is not None


def direction(conjecture: Conjecture, seed: int, seconds: float) -> int:
    """1 if a larger constant makes the claim stronger, -1 if a smaller one does, and 0 if the
    cases that were tried show neither, or both."""
    random, seen, deadline = Random(seed), list[int](), time.monotonic() + seconds
    while len(seen) < 12 and time.monotonic() < deadline:
        case = draw_case(conjecture, random.choice)
        judged = [_status(conjecture.with_constant(value), case) for value in _PROBES]
        known = [fails for fails in judged if fails is not None]
        seen += [b - a for a, b in pairwise(known) if a != b]
    return seen[0] if len(set(seen)) == 1 else 0


def _status(conjecture: Conjecture, case: MarketCandidate) -> bool | None:
    statuses = {each.status for each in judgements(conjecture, case.markets)}
    return True if Status.FAILS in statuses else False if Status.HOLDS in statuses else None


def weakest_refuted(conjecture: Conjecture, case: MarketCandidate, sign: int) -> Fraction:
    """The case refutes the conjecture's constant. How much weaker a one does it still refute?"""
    assert conjecture.constant is not None
    failing = conjecture.constant[1]
    weaker = sorted((c for c in _PROBES if sign * c < sign * failing), key=lambda c: -sign * c)
    for holding in weaker:
        if not _fails(conjecture, case, holding):
            break
        failing = holding
    else:
        return failing
    for _ in range(120):
        gap = holding - failing
        if abs(gap) <= _PRECISION * max(abs(failing), 1 / FAR):
            break
        middle = simplest_between(failing + gap / 4, holding - gap / 4)
        failing, holding = (
            (middle, holding) if _fails(conjecture, case, middle) else (failing, middle)
        )
    return failing


def still_moves_with(conjecture: Conjecture, case: MarketCandidate, sign: int) -> str | None:
    """The case refutes the conjecture's constant. If a larger one like it, or one at another
    scale, refutes a clearly weaker constant, then this names the limit that the search ran into."""
    assert conjecture.constant is not None
    value, (buyers, goods) = conjecture.constant[1], (list(range(k)) for k in (case.n, case.m))
    weaker = value - sign * max(abs(value) / 100, NEAR_ZERO)
    ranged = dict.fromkeys(name for name, _ in case.cells("money", "amount", "share"))
    money = [name for name in ranged if name in ("values", "budgets", "amount", *MONEY_KEYS)]
    for names, by in product((money, *([name] for name in ranged)), _STRETCHES):
        cells = {cell: case[cell] * by for cell in case.cells() if cell[0] in names}
        if cells and _fails(conjecture, case.with_cells(cells), weaker):
            is_money = names[0] in ("values", "budgets", "amount")
            return f"the range of {'values and budgets' if is_money else 'parameters'} tried"
    if case.markets.t >= case.longest_run / 2 > 0:
        longer = replace(case, longest_run=4 * case.longest_run)
        if _fails(conjecture, longer.with_cells({("t", ()): Fraction(longer.longest_run)}), weaker):
            return "the number of rounds tried"
    doubled = [
        case.select({"buyer": buyers * a, "good": goods * b}) for a, b in ((2, 1), (1, 2), (2, 2))
    ]
    small = [each for each in doubled if each and each.n * each.m <= LARGEST_CELLS]
    # A best case that is too large to be doubled is at the edge of the search already.
    if not small or any(_fails(conjecture, each, weaker) for each in small):
        return "the sizes tried"
    return None


def candidates(refuted: Fraction, sign: int) -> list[Fraction]:
    """Simple constants a little weaker than one that is refuted, in the order to try them."""
    found = []
    for slack in (Fraction(1, 5), Fraction(1, 30), Fraction(1, 1000), Fraction(1)):
        reach = slack * (abs(refuted) or 1)
        found.append(simplest_between(refuted - sign * reach / 10**12, refuted - sign * reach))
    return list(dict.fromkeys(found))
