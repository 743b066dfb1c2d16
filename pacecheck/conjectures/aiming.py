"""Random numbers never meet an equality or a narrow range, so a case is solved for them."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random

from pacecheck.conjectures.cases import MONEY, Candidate, Cell
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import Equilibria, judgements
from pacecheck.conjectures.margins import RELATIONS, approximately
from pacecheck.logic.evaluation.numbers import Ball, Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack, Truth
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term

_MOST_SOLVED = 60
_SECANTS = 6
_MOST_BITS = 400
_Comparison = tuple[Term, Stack, Truth]  # where it is read, and the truth that is wanted of it


class _Stuck(Exception):
    pass


def aimed(
    conjecture: Conjecture, case: Candidate, goal: Term, random: Random, deadline: float
) -> Candidate:
    """A like case in which `goal` holds, or more of it does. It is only a case worth judging."""
    left = _MOST_SOLVED

    def scene_of(each: Candidate) -> Equilibria:
        nonlocal left
        left -= 1
        if left > 0 and time.monotonic() < deadline:
            for judgement in judgements(conjecture, each.markets):
                return judgement.scene
        raise _Stuck

    def solved(
        group: tuple[Cell, ...], term: Term, stack: Stack, wanted: Truth
    ) -> Candidate | None:
        """By secants, which are exact where the two sides are linear in these numbers."""

        def at(t: Fraction) -> Candidate:
            return case.with_cells({cell: (case[cell] or 1) * t for cell in group})

        old, gap, t = Fraction(bool(case[group[0]])), _gap(scene, term, stack), Fraction(9, 8)
        for turn in range(1 + _SECANTS):
            there = scene_of(found := at(t))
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
            if t < 0:
                break
        return None

    money = [cell for cell in case.cells() if cell[0] in MONEY]
    used = Counter[tuple[Cell, ...]]()
    with suppress(_Stuck, Undefined, Undecided):
        while unmet := next(_unmet(scene := scene_of(case), goal, (), Truth.TRUE, random), None):
            if all(side.sort == INT for side in unmet[0].args):
                break
            groups: list[tuple[Cell, ...]] = [(cell,) for cell in money]
            groups += [scaled] if (scaled := tuple(cell for cell in money if case[cell])) else []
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


def _gap(scene: Equilibria, comparison: Term, stack: Stack) -> Fraction:
    gap = scene.value(comparison.args[0], stack) - scene.value(comparison.args[1], stack)
    return Fraction(f"{approximately(gap):.12g}") if isinstance(gap, Ball) else Fraction(gap)


def _unmet(
    scene: Equilibria, formula: Term, stack: Stack, wanted: Truth, random: Random
) -> Iterator[_Comparison]:
    """The comparisons that keep the formula from the wanted truth, from left to right."""
    op, args = formula.op, formula.args
    with suppress(Undefined):  # an earlier part, once it is met, may guard this one
        if scene.value(formula, stack) == wanted:
            return
    if op in RELATIONS and args[0].sort.is_number:
        yield formula, stack, wanted
        return
    parts = [(arg, stack, wanted) for arg in args if op in ("and", "or", "not", "implies")]
    if op in ("not", "implies"):
        parts[0] = args[0], stack, Truth(-wanted)
    if op in ("forall", "exists") and args[0].op == "lambda":
        points = range(scene.size(args[0].sort.domain))
        parts = [(args[0].args[0], (point, *stack), wanted) for point in points]
    if (op in ("and", "forall")) != (wanted == Truth.TRUE):  # any one part is enough
        random.shuffle(parts)
    for part in parts:
        yield from _unmet(scene, *part, random)
