"""Random numbers never meet an equality or a narrow range, so a case is solved for them."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from random import Random

from pacecheck.counterexamples.search.candidate import Cell
from pacecheck.counterexamples.search.margin import (
    RELATIONS,
    approximately,
    is_finite_quantifier,
    unfolded,
)
from pacecheck.counterexamples.search.problem import C, Problem
from pacecheck.logic.evaluation.numbers import Ball, Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack, Truth, World
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term

_MOST_SOLVED = 60
_SECANTS = 6
_MOST_BITS = 400
_Comparison = tuple[Term, Stack, Truth]  # where it is read, and the truth that is wanted of it


class _Stuck(Exception):
    pass


def aimed(
    problem: Problem[C], case: C, goals: Sequence[Term], random: Random, deadline: float
) -> C:
    """A like case in which the goals hold, or more of them do. It is only a case worth judging."""
    left = _MOST_SOLVED

    def world_of(each: C) -> World:
        nonlocal left
        left -= 1
        if left > 0 and time.monotonic() < deadline:
            for trial in problem.trials(each):
                return trial.world
        raise _Stuck

    def solved(group: tuple[Cell, ...], term: Term, stack: Stack, wanted: Truth) -> C | None:
        """By secants, which are exact where the two sides are linear in these numbers."""

        def at(t: Fraction) -> C:
            return case.with_cells({cell: (case[cell] or 1) * t for cell in group})

        old, gap, t = Fraction(bool(case[group[0]])), _gap(world, term, stack), Fraction(9, 8)
        for turn in range(1 + _SECANTS):
            there = world_of(found := at(t))
            if turn and there.value(term, stack) == wanted:
                is_short = max(found[group[0]].as_integer_ratio()).bit_length() < _MOST_BITS
                return found if is_short else None
            if (now := _gap(there, term, stack)) == gap:
                break
            step = now * (t - old) / (now - gap)
            if not now:  # on the edge of a strict inequality, so step across it
                step = (t if t < old else -t) / 10 ** random.randint(1, 14)
            elif turn and term.op != "eq":  # on a curve, secants may stay on the wrong side
                step *= Fraction(101, 100)
            old, gap, t = t, now, (t - step).limit_denominator(10**30)
            if t < 0 and case.layouts[group[0][0]].kind != "real":
                break
        return None

    def first_unmet(world: World) -> _Comparison | None:
        return next(
            (c for goal in goals for c in _unmet(world, goal, (), Truth.TRUE, random)), None
        )

    money = case.cells("money", "real", "share")
    used = Counter[tuple[Cell, ...]]()
    with suppress(_Stuck, Undefined, Undecided):
        while unmet := first_unmet(world := world_of(case)):
            if all(side.sort == INT for side in unmet[0].args):
                break
            groups: list[tuple[Cell, ...]] = [(cell,) for cell in money]
            groups += (
                [scaled] if (scaled := tuple(c for c in case.cells("money") if case[c])) else []
            )
            random.shuffle(groups)
            # A number that was solved for is the last to be moved again.
            for group in sorted(groups, key=lambda each: used[each]):
                if found := solved(group, *unmet):
                    case = found
                    used[group] += 1
                    break
            else:
                break
    return case


def _gap(world: World, comparison: Term, stack: Stack) -> Fraction:
    gap = world.value(comparison.args[0], stack) - world.value(comparison.args[1], stack)
    return Fraction(f"{approximately(gap):.12g}") if isinstance(gap, Ball) else Fraction(gap)


def _unmet(
    world: World, formula: Term, stack: Stack, wanted: Truth, random: Random
) -> Iterator[_Comparison]:
    """The comparisons that keep the formula from the wanted truth, from left to right."""
    op, args = formula.op, formula.args
    with suppress(Undefined):  # an earlier part, once it is met, may guard this one
        if world.value(formula, stack) * wanted > 0:
            return
    if (meaning := unfolded(world, formula)) is not None:
        yield from _unmet(world, meaning, stack, wanted, random)
        return
    if op in RELATIONS and args[0].sort.is_number:
        yield formula, stack, wanted
        return
    parts = [(arg, stack, wanted) for arg in args if op in ("and", "or", "not", "implies")]
    if op in ("not", "implies"):
        parts[0] = args[0], stack, Truth(-wanted)
    if is_finite_quantifier(formula):
        points = range(world.size(args[0].sort.domain))
        parts = [(args[0].args[0], (point, *stack), wanted) for point in points]
    if (op in ("and", "forall")) != (wanted == Truth.TRUE):  # any one part is enough
        random.shuffle(parts)
    for part in parts:
        yield from _unmet(world, *part, random)
