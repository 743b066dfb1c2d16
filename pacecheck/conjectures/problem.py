"""A one-line conjecture, as a problem for the searches."""

from collections.abc import Iterator
from random import Random

from pacecheck.conjectures.cases import MarketCandidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import State
from pacecheck.conjectures.evaluation import Equilibria, applies, judgements
from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.random_markets import (
    draw_case,
    draw_size,
    hinted_sizes,
    is_slow,
    largest_size,
)
from pacecheck.conjectures.random_parameters import Reach
from pacecheck.counterexamples.search.margin import approximately
from pacecheck.counterexamples.search.problem import Problem, Size, Status, Trial
from pacecheck.counterexamples.setting import Choose
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.kernel.terms import TRUE
from pacecheck.mechanisms.registry import CONDITIONS

LARGEST_CELLS, _LARGEST_SOLVED_CELLS = 120, 16


class ConjectureProblem(Problem[MarketCandidate]):
    large_cells = LARGEST_CELLS

    def __init__(self, conjecture: Conjecture, reach: Reach = Reach.MADE_UP) -> None:
        self.conjecture, self.conclusion, self.reach = conjecture, conjecture.conclusion, reach
        self.conditions = [] if conjecture.conditions is TRUE else [conjecture.conditions]
        self.largest_size, self.compares_markets = largest_size(conjecture), conjecture.compares
        self.is_slow = is_slow(conjecture)
        if self.is_slow and not conjecture.is_basic:
            self.large_cells = _LARGEST_SOLVED_CELLS
        self.small_cells = 6 if self.is_slow else 12
        self.share_of_large = 1 if hinted_sizes(conjecture) else 1 / 4
        self.work_per_climb = self.share_of_large * (2000 if self.is_slow else 20_000)

    def draw(
        self, choose: Choose, size: Size | None = None, *, large: bool = False
    ) -> MarketCandidate:
        size = size or draw_size(self.conjecture, choose, large=large)
        return draw_case(self.conjecture, choose, size, self.reach)

    def trials(self, candidate: MarketCandidate) -> Iterator[Trial]:
        for each in judgements(self.conjecture, candidate.markets):
            is_idle = each.status == Status.HOLDS and not applies(self.conjecture, each)
            states = [state for state in (each.scene.before, each.scene.after) if state]
            yield Trial(
                Status.UNMET if is_idle else each.status,
                each.scene,
                each.reason,
                binds=any(map(self._binds, states, (False, True))),
                exact=all(state.exact for state in states),
            )

    def _binds(self, state: State, new: bool) -> bool:
        if self.conjecture.is_equilibrium(new):
            return any(approximately(alpha) < 1 for alpha in state.alpha)
        rows = zip(state.payment, state.budget, strict=True)
        return any(approximately(paid) >= approximately(budget) for paid, budget in rows)

    def size_of(self, candidate: MarketCandidate) -> Size:
        return candidate.markets.before.n, candidate.markets.before.m

    def work(self, candidate: MarketCandidate) -> float:
        return float((candidate.n * candidate.m) ** (2 if self.is_slow else 1.3))

    def leads(self, random: Random, size: Size | None) -> Iterator[MarketCandidate]:
        if not (self.conjecture.is_basic and CONDITIONS[self.conjecture.mechanism].screened):
            return
        from pacecheck.conjectures.float_screen import promising  # it loads NumPy

        for _ in range(3):
            shape = size or random.choice(((2, 2), (2, 2), (3, 2), (2, 3), (3, 3)))
            if max(shape) <= min(3, self.largest_size - 1):
                yield from promising(self.conjecture, shape, random.getrandbits(32))

    def disturbance(self, world: World) -> float:
        assert isinstance(world, Equilibria) and world.after is not None
        if self.conjecture.at == ANY and self.conjecture.change != "any-multipliers":
            return 1
        old, new = ([approximately(a) for a in s.alpha] for s in (world.before, world.after))
        return max(abs(a - b) / (a + b or 1) for a, b in zip(old, new, strict=False))
