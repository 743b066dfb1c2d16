"""A tactic for goals that mix sums, single buyers and nonlinear arithmetic.

It assumes that the goal fails, and Z3 names values for the sums. If some combination of their
terms is never negative, yet is negative at those values, then it is summed in the kernel and added
as a lemma: a cut. This goes on until Z3 has no values left. A wrong guess cannot prove anything.
"""

import time
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from pacecheck.conjectures.prover.multipliers import Guesses
from pacecheck.conjectures.prover.sum_facts import at_least_named, combined, facts_about
from pacecheck.logic.kernel import kernel, solvers
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of, any_of, fresh, implies, when
from pacecheck.logic.kernel.sorts import BOOL, REAL, Sort
from pacecheck.logic.kernel.terms import FALSE, Term, as_sort, expand, subterms
from pacecheck.logic.tactics.instantiation import Instances

MOST_CUTS = 60
MOST_NAMED = 3
_ZERO = as_sort(0, REAL)


class GaveUp(ProofError):
    """No proof was found, which says nothing against the goal."""


def show(goal: Term, premises: Sequence[Theorem], deadline: float) -> Theorem:
    """`deadline` is a reading of `time.monotonic`."""
    goal = expand(goal)
    if ready := next((each for each in premises if each.formula is goal), None):
        return ready
    if goal.op == "and":
        return kernel.step(goal, [show(part, premises, deadline) for part in goal.args])
    if goal.op == "forall":
        point = fresh(goal.args[0].name or "i", goal.args[0].sort.domain)
        return kernel.generalise(show(goal.args[0](point), premises, deadline), point)
    if goal.op == "implies":
        condition, consequence = goal.args
        shown = show(consequence, [kernel.assume(condition), *premises], deadline)
        return kernel.discharge(shown, condition)
    if goal.op == "eq" and goal.args[0].sort == BOOL:
        a, b = goal.args
        return kernel.step(goal, [show(implies(a, b) & implies(b, a), premises, deadline)])
    absurd = _contradiction([kernel.assume(~goal), *premises], deadline)
    return kernel.step(goal, [kernel.discharge(absurd, ~goal)])


def _instances(premises: Sequence[Theorem], using: Sequence[Term]) -> Instances:
    instances = Instances(FALSE, premises, using)
    instances.grow(2)
    return instances


@cache
def _anyone(sort: Sort) -> Term:
    return fresh("any", sort)


def _contradiction(premises: list[Theorem], deadline: float) -> Theorem:
    stated = subterms(*(premise.formula for premise in premises))
    sorts = dict.fromkeys(t.args[0].sort.domain for t in stated if t.op in ("sum", "forall"))
    seen = {t.sort for t in _instances(premises, []).terms}
    using = [_anyone(sort) for sort in sorts if sort.kind == "index" and sort not in seen]
    premises = premises + facts_about(list(_instances(premises, using).terms), stated)
    instances = _instances(premises, using)
    terms = [t for t, generation in instances.terms.items() if generation < 2 or t.op == "sum"]
    cones = [_Cone(sort, terms, premises) for sort in sorts if sort.kind == "index"]
    probes = [probe for cone in cones for probe in cone.rests]
    named = [point for cone in cones for point in cone.named]
    known = premises + _instances(premises, [*named, *probes]).found
    for _ in range(MOST_CUTS):
        if time.monotonic() > deadline:
            raise GaveUp("it ran out of time")
        model = _model([each.formula for each in known], probes)
        if model is True:
            return kernel.step(FALSE, known)
        if not isinstance(model, dict):
            raise GaveUp("Z3 gave up")
        cuts = [cut for cone in cones if (cut := cone.cut(model, deadline))]
        if not cuts:
            break
        known += cuts
    raise GaveUp("no sum of inequalities about one buyer or good gives it")


def _model(formulas: list[Term], terms: Sequence[Term]) -> dict[Term, Fraction] | bool | None:
    """The terms' values where the formulas hold; True if they cannot, None if Z3 cannot tell."""
    probes = {term: _probe(place) for place, term in enumerate(dict.fromkeys(terms))}
    query = [*formulas, *(probe == term for term, probe in probes.items())]
    answer = solvers.ask_z3(query, work=60_000)
    if answer.status == "unknown":
        answer = solvers.ask_z3(query, work=300_000, reals_only=True)
    if answer.status != "sat":
        return True if answer.status == "unsat" else None
    return {term: Fraction(answer.model[probe]) for term, probe in probes.items()}


@cache
def _probe(place: int) -> Term:
    return fresh("u", REAL)


class _Cone:
    """The sums over one index. A few named elements are counted apart from all the rest."""

    def __init__(self, sort: Sort, terms: list[Term], premises: list[Theorem]) -> None:
        self.sums = [t for t in terms if t.op == "sum" and t.args[0].sort.domain == sort]
        self.named = [t for t in terms if t.sort == sort][:MOST_NAMED]
        self.rests = [total - self._named_part(total.args[0]) for total in self.sums]
        self.point = fresh("i", sort)
        self.entries = [total.args[0](self.point) for total in self.sums]
        self.is_named = any_of(*(self.point == each for each in self.named))
        using = [self.point, *self.named, *self.entries]
        self.known = premises + _instances(premises, using).found if self.sums else []
        self.guesses = Guesses(len(self.sums))

    def _named_part(self, f: Term) -> Term:
        parts = (
            when(all_of(*(point != other for other in self.named[:k])), f(point), _ZERO)
            for k, point in enumerate(self.named)
        )
        return sum(parts, _ZERO)

    def cut(self, model: dict[Term, Fraction], deadline: float) -> Theorem | None:
        rests = [model[rest] for rest in self.rests]
        while guess := self.guesses.against(rests):
            if time.monotonic() > deadline:
                raise GaveUp("it ran out of time")
            summand, linearity = combined([(c, self.sums[k].args[0]) for k, c in guess.items()])
            claim = expand(self.is_named | (summand(self.point) >= 0))
            example = _model([*(each.formula for each in self.known), ~claim], self.entries)
            if isinstance(example, dict):
                self.guesses.learn([example[entry] for entry in self.entries])
            elif example:
                try:
                    each = kernel.generalise(kernel.step(claim, self.known), self.point)
                except kernel.StepFailed:
                    continue
                summed = kernel.detach(at_least_named(summand, self.named), each)
                rest = sum((c * self.rests[k] for k, c in guess.items()), _ZERO)
                return kernel.step(rest >= 0, [summed, *linearity])
        return None
