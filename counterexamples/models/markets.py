"""Random markets, rich in ties, zeros, lone buyers, tight and idle budgets, and extreme scales."""

from collections.abc import Sequence
from fractions import Fraction

from pacecheck.counterexamples.setting import Case
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import sample_options


def fractions(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


# Simplest first. Repeats make ties likely.
VALUES = fractions("1 2 0 1 2 3 0 4 1/2 5 3/2 10 100 1/100")
BUDGETS = fractions("1 1/2 2 1/4 1 3/4 1/3 3/2 3 1/10 5 1000")
SCALES = fractions("1 1 1 1 1 1 1 1 1e6 1e-6")
MULTIPLIERS = fractions("1 1/2 0 1/4 3/4 1/3 2/3 1 1/2 9/10 1/10 1/1000")


def draw_market(
    case: Case,
    mechanisms: Sequence[str],
    buyers: Sequence[int] = (1, 2, 2, 3, 3, 4),
    goods: Sequence[int] = (1, 1, 2, 2, 3),
) -> Market:
    name = case.choose(mechanisms)
    n, m = case.choose(buyers), case.choose(goods)
    scale = case.choose(SCALES)
    values = tuple(tuple(scale * case.choose(VALUES) for _ in range(m)) for _ in range(n))
    budgets = tuple(scale * case.choose(BUDGETS) for _ in range(n))
    return Market(name, values, budgets, sample_options(name, n, m, case.choose))


def draw_multipliers(case: Case, *, positive: bool = False) -> tuple[Fraction, ...]:
    options = [a for a in MULTIPLIERS if a > 0 or not positive]
    return tuple(case.choose(options) for _ in range(case.market.n))
