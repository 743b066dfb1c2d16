"""CP2 over any polytope, in high precision: a mix of vertices, improved by Newton's method.

The utilities are a lottery over a few vertices plus leftover budgets. Newton's method finds the
best weights, and drops one that reaches zero. Then the mechanism itself, asked for its best outcome
at the multipliers B/u, names the vertex to add. The answer is a guess until it is certified.
This is simplicial decomposition (von Hohenbalken, 1977), or fully corrective Frank-Wolfe.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx

from pacecheck.mechanisms.equilibrium.oracle import Oracle
from pacecheck.mechanisms.equilibrium.rounding import midpoint, to_arb
from pacecheck.mechanisms.markets.market import Market, Matrix, Vector

Mix = list[tuple[Matrix, Fraction]]

_MAX_NEWTON_STEPS = 5_000  # a step at least doubles or halves a utility that is far off


@dataclass
class _Part:
    """A vertex, or with `vertex` None one buyer's leftover budget."""

    vertex: Matrix | None
    values: list[Any]
    weight: Any


def best_mix(market: Market, oracle: Oracle, start: Mix, precision: int) -> tuple[Vector, Mix]:
    """Multipliers and a lottery that are good to about three quarters of `precision` bits."""
    with ctx.workprec(precision):
        mixer = _Mixer(market, oracle, start, precision)
        for final in (False, True):
            # A loose pass finds the vertices; only the last one needs every digit.
            tolerance = arb(2) ** -(precision * 13 // 16 if final else 24)
            for _ in range(100 + 50 * market.n):
                mixer.polish(tolerance)
                if not mixer.extend(256 * tolerance):
                    break
        mix = [(part.vertex, midpoint(part.weight)) for part in mixer.parts if part.vertex]
        return tuple(map(midpoint, mixer.multipliers())), mix


class _Mixer:
    def __init__(self, market: Market, oracle: Oracle, start: Mix, precision: int) -> None:
        self.market, self.oracle = market, oracle
        self.budgets = [to_arb(budget).mid() for budget in market.budgets]
        self.damping = 1 + arb(2) ** -(precision // 2)
        self.parts = [self._vertex(vertex, to_arb(weight).mid()) for vertex, weight in start]
        for i, (budget, value) in enumerate(zip(self.budgets, self._utilities(), strict=True)):
            if value < budget:
                self.parts.append(self._leftover(i, (budget - value).mid()))

    def _vertex(self, vertex: Matrix, weight: Any) -> _Part:
        return _Part(vertex, [arb(u).mid() for u in self.oracle.received(vertex)], weight)

    def _leftover(self, buyer: int, weight: Any) -> _Part:
        return _Part(None, [arb(int(i == buyer)) for i in range(self.market.n)], weight)

    def _utilities(self) -> list[Any]:
        weights = arb_mat([[part.weight for part in self.parts]])
        return list((weights * arb_mat([part.values for part in self.parts])).mid().entries())

    def multipliers(self) -> list[Any]:
        return [(b / u).mid() for b, u in zip(self.budgets, self._utilities(), strict=True)]

    def extend(self, tolerance: Any) -> bool:
        """Adds what improves the mix: leftover budgets, or else vertices. False if nothing does."""
        alpha, utilities = self.multipliers(), self._utilities()
        added = [
            self._leftover(i, (self.budgets[i] - utilities[i]).mid())
            for i in range(len(alpha))
            if alpha[i] > 1 + tolerance
        ]
        if not added:
            held = self._heaviest()
            assert held.vertex is not None
            for vertex in self.oracle.moves(held.vertex, [midpoint(a) for a in alpha]):
                new = self._vertex(vertex, arb(0))
                gains = [
                    a * (u - w) for a, u, w in zip(alpha, new.values, held.values, strict=True)
                ]
                if sum(gains) > tolerance * sum(map(abs, gains)):
                    added.append(new)
        for new in added:
            if twin := next(
                (p for p in self.parts if (p.vertex, p.values) == (new.vertex, new.values)), None
            ):
                twin.weight += new.weight
            else:
                self.parts.append(new)
        return bool(added)

    def _heaviest(self) -> _Part:
        return max((part for part in self.parts if part.vertex), key=lambda part: part.weight)

    def polish(self, tolerance: Any) -> None:
        for _ in range(_MAX_NEWTON_STEPS):
            if len(self.parts) == 1 or self._step() < tolerance:
                return

    def _step(self) -> Any:
        """One damped step. Returns the largest relative change that it made in a utility."""
        base = self._heaviest()
        others = [part for part in self.parts if part is not base]
        # A vertex gains its weight from the base, so that the lottery's weights keep their sum.
        moves = [
            [u - w for u, w in zip(part.values, base.values, strict=True)]
            if part.vertex
            else part.values
            for part in others
        ]
        utilities = self._utilities()
        alpha = [b / u for b, u in zip(self.budgets, utilities, strict=True)]
        bends = [a / u for a, u in zip(alpha, utilities, strict=True)]
        directions = arb_mat(moves).mid()
        bent = arb_mat([[u * c for u, c in zip(move, bends, strict=True)] for move in moves])
        hessian = (bent * directions.transpose()).mid()
        slopes = directions * arb_mat([[a] for a in alpha])
        for k, part in enumerate(others):
            # Along a flat direction this gives a long step, which ends where a weight is zero.
            hessian[k, k] = hessian[k, k] * self.damping if hessian[k, k] > 0 else arb(1)
            if not part.vertex:
                slopes[k, 0] -= 1
        found = hessian.solve(slopes.mid(), algorithm="approx").mid()
        shifts = (found.transpose() * directions).entries()
        relative = [(shift / u).mid() for shift, u in zip(shifts, utilities, strict=True)]
        changes = list(zip(others, found.entries(), strict=True))
        changes.append((base, -sum((c for part, c in changes if part.vertex), arb(0)).mid()))
        # A step that halves no utility is sure to raise the objective.
        length, blocked = (1 / max(arb(1), -2 * min(relative))).mid(), None
        for part, change in changes:
            if change < 0 and (reach := (-part.weight / change).mid()) <= length:
                length, blocked = reach, part
        for part, change in changes:
            part.weight = max(arb(0), (part.weight + length * change).mid())
        self.parts = [part for part in self.parts if part is not blocked]
        return max(map(abs, relative)) if blocked is None else arb(1)
