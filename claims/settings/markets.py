"""Random markets, rich in ties, zeros, lone buyers, tight and idle budgets, and extreme scales."""

from collections.abc import Sequence
from fractions import Fraction

from counterexamples.setting import Scene
from mechanisms.market import Market
from mechanisms.rules import sample_options


def fractions(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


# Simplest first. Repeats make ties likely.
VALUES = fractions("1 2 0 1 2 3 0 4 1/2 5 3/2 10 100 1/100")
BUDGETS = fractions("1 1/2 2 1/4 1 3/4 1/3 3/2 3 1/10 5 1000")
SCALES = fractions("1 1 1 1 1 1 1 1 1e6 1e-6")
MULTIPLIERS = fractions("1 1/2 0 1/4 3/4 1/3 2/3 1 1/2 9/10 1/10 1/1000")


def draw_market(
    scene: Scene,
    mechanisms: Sequence[str],
    buyers: Sequence[int] = (1, 2, 2, 3, 3, 4),
    goods: Sequence[int] = (1, 1, 2, 2, 3),
) -> Market:
    name = scene.choose(mechanisms)
    n, m = scene.choose(buyers), scene.choose(goods)
    scale = scene.choose(SCALES)
    values = tuple(tuple(scale * scene.choose(VALUES) for _ in range(m)) for _ in range(n))
    budgets = tuple(scale * scene.choose(BUDGETS) for _ in range(n))
    return Market(name, values, budgets, sample_options(name, n, m, scene.choose))


def draw_multipliers(scene: Scene, *, positive: bool = False) -> tuple[Fraction, ...]:
    options = [a for a in MULTIPLIERS if a > 0 or not positive]
    return tuple(scene.choose(options) for _ in range(scene.market.n))
