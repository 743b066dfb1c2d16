"""Exact integration over the regions of a box in which each linear function is the largest."""

from collections.abc import Sequence
from itertools import permutations
from math import factorial
from typing import NamedTuple

from pacecheck.mechanisms.rules.exact_numbers import Matrix, Number, total


class Simplex(NamedTuple):
    """Each corner lists its coordinates, and then the value of every function there."""

    mass: Number
    corners: list[list[Number]]
    contenders: list[int]


def winning_moments(scores: Matrix, delta: Number) -> list[list[Number]]:
    """For e uniform on [1 - delta, 1]^n and each row s of `scores`, which must all differ: the
    means of e[0], ..., e[n - 1] and 1, each taken as 0 where s . e is not the largest.

    The box is cut into simplices, and those are halved along edges on which the lead changes,
    until one function leads throughout. Cutting an edge divides the mass in the same ratio.
    """
    n = len(scores[0])
    moments: list[list[Number]] = [[0] * (n + 1) for _ in scores]
    pending = _triangulated_box(scores, delta)
    while pending:
        simplex = pending.pop()
        mass, corners, contenders = simplex
        if len(contenders) > 1:
            pending += _after_one_duel(simplex, n)
            continue
        won = moments[contenders[0]]
        for i in range(n):
            won[i] += total(corner[i] for corner in corners) * mass / (n + 1)
        won[n] += mass
    return moments


def _triangulated_box(scores: Matrix, delta: Number) -> list[Simplex]:
    n = len(scores[0])
    one = delta**0
    top = [one] * n + [total(row) for row in scores]
    drops = [
        [delta * (i == k) for k in range(n)] + [row[i] * delta for row in scores] for i in range(n)
    ]
    simplices = []
    for order in permutations(range(n)):
        corners = [top]
        for i in order:
            corners.append([a - b for a, b in zip(corners[-1], drops[i], strict=True)])
        simplices.append(Simplex(one / factorial(n), corners, list(range(len(scores)))))
    return simplices


def _after_one_duel(simplex: Simplex, n: int) -> Sequence[Simplex]:
    """Drops one of the first two contenders, or cuts the simplex where they draw."""
    mass, corners, (first, second, *rest) = simplex
    leads = [corner[n + first] - corner[n + second] for corner in corners]
    ahead = next((k for k, lead in enumerate(leads) if lead > 0), None)
    behind = next((k for k, lead in enumerate(leads) if lead < 0), None)
    if ahead is None or behind is None:
        return [Simplex(mass, corners, [second if ahead is None else first, *rest])]
    ratio = leads[ahead] / (leads[ahead] - leads[behind])
    draw = [a + (b - a) * ratio for a, b in zip(corners[ahead], corners[behind], strict=True)]
    return [
        Simplex(part, [*corners[:k], draw, *corners[k + 1 :]], simplex.contenders)
        for k, part in ((behind, mass * ratio), (ahead, mass - mass * ratio))
    ]
