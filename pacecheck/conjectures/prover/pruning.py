"""Cuts an automatic proof down to the steps and the premises that it needs, for the reader.

The verdict does not rest on this: the kernel has checked the proof as it was found.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import z3

from pacecheck.conjectures.prover.cuts import ABSURD
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import implies
from pacecheck.logic.kernel.smtlib import to_query
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Step

_WORK = 60_000
_LOGIC = ("instance", "witness", "extensionality")


class Pruning:
    def __init__(self, theorem: Theorem) -> None:
        self.parents = cache(self._parents)
        self.used = self._ancestors([theorem])

    def _ancestors(self, theorems: list[Theorem]) -> set[Theorem]:
        waiting, seen = list(theorems), set(theorems)
        for each in waiting:
            new = [parent for parent in self.parents(each) if parent not in seen]
            waiting += new
            seen.update(new)
        return seen

    def _parents(self, theorem: Theorem) -> Sequence[Theorem]:
        if theorem.rule == "lemma":
            return ()
        premises = [each for each in theorem.parents if each.rule not in _LOGIC]
        if theorem.rule != "step" or len(premises) < 2:
            return theorem.parents
        free = [each.formula for each in theorem.parents if each.rule in _LOGIC]
        return _needed(premises, [*free, ~theorem.formula])

    def steps(self, steps: Sequence[Step]) -> list[Step]:
        """Those of one level and all below it. A block stays if it holds a step that stays."""
        kept, place = list[Step](), 0
        while place < len(steps):
            step, later = steps[place], range(place + 1, len(steps))
            end = next((k for k in later if steps[k].depth <= step.depth), len(steps))
            if step.block:
                kept += self._block(step, self.steps(steps[place + 1 : end]))
            elif step.theorem in self.used and step.theorem.rule != "assume":
                kept += [step] * all(each.theorem is not step.theorem for each in kept)
            place = end
        return kept

    def _block(self, opening: Step, inside: list[Step]) -> list[Step]:
        """A proof by contradiction whose other steps never use the denial is a direct one."""
        assert opening.block is not None
        if inside and (inside[-1].name, inside[-1].depth) == (ABSURD, opening.depth + 1):
            earlier = self._ancestors([each.theorem for each in inside[:-1] if each.theorem])
            if earlier.isdisjoint(opening.block.assumed):
                return [replace(each, depth=each.depth - 1) for each in inside[:-1]]
        return [opening, *inside] if inside else []


def _needed(premises: list[Theorem], others: list[Term]) -> list[Theorem]:
    """Some of the premises that still contradict the others. A denial is the first to go."""
    order = sorted(premises, key=lambda each: each.formula.op != "not")
    flags = [variable(f"needed {k}", BOOL) for k in range(len(order))]
    query = to_query([*(implies(f, t.formula) for f, t in zip(flags, order, strict=True)), *others])
    context = z3.Context()
    solver = z3.SimpleSolver(ctx=context)
    solver.set(rlimit=_WORK, ctrl_c=False)
    solver.add(z3.parse_smt2_string(query.text, ctx=context))
    switches = {t: z3.Bool(query.unknowns[f], context) for f, t in zip(flags, order, strict=True)}

    def enough(some: list[Theorem]) -> list[Theorem] | None:
        answer = solver.check(*(switches[each] for each in some))
        if answer == z3.unsat:
            core = {each.get_id() for each in solver.unsat_core()}
            return [each for each in some if switches[each].get_id() in core]
        if answer == z3.sat:
            return None
        formulas = [*(each.formula for each in some), *others]
        return (
            some
            if solvers.ask_z3(formulas, work=_WORK, reals_only=True).status == "unsat"
            else None
        )

    kept = order
    for premise in order:
        if premise in kept and (fewer := enough([t for t in kept if t is not premise])) is not None:
            kept = fewer
    return [each for each in premises if each in kept]
