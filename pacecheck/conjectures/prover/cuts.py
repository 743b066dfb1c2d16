"""A tactic for goals that mix sums, single buyers and nonlinear arithmetic.

It assumes that the goal fails, and Z3 names values for the sums. If some combination of their
terms is never negative, yet is negative at those values, then it is summed in the kernel and added
as a lemma: a cut. This goes on until Z3 has no values left. A wrong guess cannot prove anything.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from operator import add

from pacecheck.conjectures.prover.multipliers import Guess, Guesses
from pacecheck.conjectures.prover.sum_facts import at_least_named, combined, facts_about
from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.logic.kernel import kernel, solvers
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of, any_of, bind, fresh, implies, when
from pacecheck.logic.kernel.sorts import BOOL, REAL, Sort
from pacecheck.logic.kernel.terms import FALSE, Term, as_sort, expand, subterms
from pacecheck.logic.tactics.instantiation import Instances
from pacecheck.logic.tactics.proof import Proof

MOST_CUTS = 60
MOST_NAMED = 3
ABSURD = "this is absurd"
_ZERO = as_sort(0, REAL)


class GaveUp(ProofError):
    """No proof was found, which says nothing against the goal."""


def show(p: Proof, goal: Term, premises: Sequence[Theorem], deadline: float) -> Theorem:
    """The cuts become steps of `p`. `deadline` is a reading of `time.monotonic`."""
    goal = expand(goal)
    if ready := next((each for each in premises if each.formula is goal), None):
        return ready
    if goal.op == "and":
        return kernel.step(goal, [show(p, part, premises, deadline) for part in goal.args])
    if goal.op == "eq" and goal.args[0].sort == BOOL:
        a, b = goal.args
        return kernel.step(goal, [show(p, implies(a, b) & implies(b, a), premises, deadline)])
    if goal.op == "forall":
        point = _some(goal.args[0].sort.domain, [s for each in p.blocks for s in each.symbols])
        with p.given(point) as block:
            p.last = show(p, goal.args[0](point), premises, deadline)
        return block.theorem
    if goal.op == "implies":
        with p.given(goal.args[0]) as block:
            p.last = show(p, goal.args[1], [*block.assumed, *premises], deadline)
        return block.theorem
    with p.given(~goal) as block:
        p.note(ABSURD, _contradiction(p, [*block.assumed, *premises], deadline))
    return kernel.step(goal, [block.theorem])


def _some(sort: Sort, named: Sequence[Term] = ()) -> Term:
    letters = "jlq" if sort in NUMBERINGS and NUMBERINGS[sort].word == "good" else "ihl"
    taken = {each.data.partition("#")[0] for each in named}
    return fresh(next((each for each in letters if each not in taken), "z"), sort)


def _instances(premises: Sequence[Theorem], using: Sequence[Term]) -> Instances:
    instances = Instances(FALSE, premises, using)
    instances.grow(2)
    return instances


@cache
def _anyone(sort: Sort) -> Term:
    return _some(sort)


def _contradiction(p: Proof, premises: list[Theorem], deadline: float) -> Theorem:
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
        cuts = [cut for cone in cones for cut in cone.cut(p, model, deadline)]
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
        self.point = _some(sort)
        self.entries = [total.args[0](self.point) for total in self.sums]
        self.is_named = any_of(*(self.point == each for each in self.named))
        using = [self.point, *self.named, *self.entries]
        self.known = premises + _instances(premises, using).found if self.sums else []
        self.guesses = Guesses(len(self.sums))

    def _named_part(self, f: Term) -> Term:
        parts = (
            when(all_of(*(point != other for other in self.named[:k])), f(point), _ZERO)
            if k
            else f(point)
            for k, point in enumerate(self.named)
        )
        return reduce(add, parts) if self.named else _ZERO

    def cut(self, p: Proof, model: dict[Term, Fraction], deadline: float) -> list[Theorem]:
        rests = [model[rest] for rest in self.rests]
        while guess := self.guesses.against(rests):
            if time.monotonic() > deadline:
                raise GaveUp("it ran out of time")
            low, high = _sides(guess, self.entries)
            claim = expand(self.is_named | (low <= high))
            example = _model([*(each.formula for each in self.known), ~claim], self.entries)
            if isinstance(example, dict):
                self.guesses.learn([example[entry] for entry in self.entries])
            elif example:
                with suppress(kernel.StepFailed):
                    return self._summed(p, guess)
        return []

    def _summed(self, p: Proof, guess: Guess) -> list[Theorem]:
        """As an equation, and with nobody counted apart, where it holds so: that reads best."""
        low, high = _sides(guess, self.entries)
        among, whole = NUMBERINGS[self.point.sort].word, _sides(guess, self.sums)
        claims = [low == high, low <= high, *[self.is_named | (low <= high)] * bool(self.named)]
        for claim in claims:
            try:
                each = self._for_each(p, among, claim, effort=int(claim is claims[-1]))
                break
            except kernel.StepFailed:
                if claim is claims[-1]:
                    raise
        signs = [guess, {k: -c for k, c in guess.items()}][: 1 + (claim is claims[0])]
        found = []
        if claim.op != "or":
            facts = [fact for signed in signs for fact in self._sum_of(signed, each, [])]
            summed = whole[0] == whole[1] if claim is claims[0] else whole[0] <= whole[1]
            found.append(p.note(f"sum over the {among}s", kernel.step(summed, facts)))
        if self.named:
            facts = [fact for signed in signs for fact in self._sum_of(signed, each, self.named)]
            rests = _sides(guess, self.rests)
            summed = rests[0] == rests[1] if claim is claims[0] else rests[0] <= rests[1]
            found.append(p.note(f"sum over the other {among}s", kernel.step(summed, facts)))
        return found

    def _for_each(self, p: Proof, among: str, claim: Term, effort: int) -> Theorem:
        formula = expand(bind("forall", self.point, claim))
        if ready := next((each for each in self.known if each.formula is formula), None):
            return ready
        one = kernel.step(claim, self.known, effort=effort)
        return p.note(f"for each {among}", kernel.generalise(one, self.point))

    def _sum_of(self, guess: Guess, each: Theorem, named: Sequence[Term]) -> list[Theorem]:
        summand, linearity = combined([(c, self.sums[k].args[0]) for k, c in guess.items()])
        signed = any_of(*(self.point == one for one in named), summand(self.point) >= 0)
        signs = kernel.generalise(kernel.step(signed, [each.at(self.point)]), self.point)
        return [kernel.detach(at_least_named(summand, named), signs), *linearity]


def _sides(guess: Guess, terms: Sequence[Term]) -> tuple[Term, Term]:
    """That a combination is not negative, as one side being at most the other."""

    def side(sign: int) -> Term:
        parts = [
            terms[k] if c == sign else sign * c * terms[k] for k, c in guess.items() if c * sign > 0
        ]
        return reduce(add, parts) if parts else _ZERO

    return side(-1), side(1)
