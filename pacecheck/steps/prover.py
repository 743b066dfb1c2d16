"""Looks for a kernel proof of one step, from few premises first and then from more.

Nothing here is trusted. A step is proved when the kernel certifies it, and that it is defined.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from pacecheck.claims.contexts import facts
from pacecheck.claims.contexts.facts import Rule
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem, conjuncts
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.terms import FALSE, Term, expand, spine
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.finiteness import match
from pacecheck.steps import premises
from pacecheck.steps.premises import is_ground, points
from pacecheck.steps.selection import Selector

_MOST_PREMISES = 90
_DEEPEST = 3
_SHOWN: dict[Term, list[Theorem]] = {}  # many steps need the same side conditions


class Contradictory(Exception):
    """The premises of the proof cannot hold together, so it would prove anything."""


class Prover(Selector):
    def __init__(
        self, hypotheses: Iterable[Term], earlier: Sequence[Term] = (), depth: int = 0
    ) -> None:
        super().__init__(hypotheses, earlier, depth)
        self._failed: dict[Term, int] = {}
        self._cited: dict[object, Theorem | None] = {}

    @cached_property
    def _aside(self) -> "Prover":
        """For the conditions of a lemma."""
        return Prover(self.known, depth=self.depth + 1)

    def show(self, goal: Term, effort: int = 0) -> Theorem:
        """Raises `ProofError`."""
        if goal in self.in_hand:
            return self.in_hand[goal]
        for theorem in _SHOWN.get(goal, ()):
            if all(each in self.known for each in theorem.assumptions):
                return theorem
        if self.depth > _DEEPEST or self._failed.get(goal, -1) >= effort:
            raise ProofError("no proof was found")
        self._failed[goal] = effort  # also while it is being tried, so that it cannot cite itself
        theorem = self._apart(goal, effort)
        del self._failed[goal]
        if not effort:
            _SHOWN.setdefault(goal, []).append(theorem)
        return theorem

    def _apart(self, goal: Term, effort: int) -> Theorem:
        if not effort and (theorem := self._exists(goal)):
            return theorem
        if goal.op == "and":
            parts = [self.show(part, effort) for part in dict.fromkeys(goal.args)]
            return kernel.detach(kernel.discharge(kernel.assume(goal), goal), *parts)
        if goal.op == "forall":
            point = fresh("k", goal.args[0].sort.domain)
            return kernel.generalise(self.show(expand(goal.args[0](point)), effort), point)
        if goal.op == "implies":
            earlier = [each.formula for each in self.earlier]
            inside = Prover([*self.known, goal.args[0]], earlier, self.depth)
            return kernel.discharge(inside.show(goal.args[1], effort), goal.args[0])
        if goal.op == "not" and goal.args[0].op == "forall":
            return self._counterexample(goal, effort)
        return self._ground(goal, effort)

    def _counterexample(self, goal: Term, effort: int) -> Theorem:
        """To a "for all", among the points that the hypotheses name."""
        claim = goal.args[0]
        named = dict.fromkeys(point for each in self.known for point in points(each))
        for point in (each for each in named if each.sort == claim.args[0].sort.domain):
            with suppress(ProofError):
                fails = self.show(expand(~claim.args[0](point)), effort)
                return kernel.step(goal, [fails, kernel.instance(claim, point)], effort=0)
        opposite = Prover([*self.known, claim], depth=self.depth)
        for each in (f for f in self.known if f.op == "not" and f.args[0].op == "forall"):
            with suppress(ProofError):
                clash = kernel.discharge(opposite.show(each.args[0], effort), claim)
                return kernel.step(goal, [clash, self.known[each]], effort=0)
        raise ProofError("no counterexample was found")

    def _exists(self, goal: Term) -> Theorem | None:
        """A supremum or an expectation, by the lemma that says so."""
        is_analytic = goal.op in ("exists", "forall") or spine(goal)[0].op == "definition"
        for lemma in facts.EXISTENCE if is_analytic else ():
            if (values := match(expand(lemma.conclusion), goal)) is not None:
                with suppress(ProofError):
                    return self._detached(lemma, values, keep=False)
        return None

    def _detached(self, lemma: Statement, values: dict[Term, Term], *, keep: bool) -> Theorem:
        """With `keep`, conditions with no quantifier stay, for the solver to settle."""
        theorem = premises.specialised(lemma, values)
        if lemma.proved().theorem.formula is expand(lemma.conclusion):
            return theorem
        needs = conjuncts(theorem.formula.args[0])
        kept = [each for each in needs if keep and is_ground(each) and each not in self.in_hand]
        shown = [
            kernel.assume(each) if _among(each, kept) else self._aside.show(each) for each in needs
        ]
        return kernel.discharge(kernel.detach(theorem, *shown), *kept)

    def _cite(self, rules: Sequence[Rule], among: Iterable[Term]) -> list[Theorem]:
        found, terms = [], list(among)
        for rule in rules:
            for matched in premises.matches(rule, terms):
                key = (id(rule), *matched.values())
                if key not in self._cited:
                    self._cited[key] = None
                    self._cited[key] = self._instance(rule, matched)
                found.append(self._cited[key])
        return [theorem for theorem in found if theorem]

    def _instance(self, rule: Rule, values: dict[Term, Term]) -> Theorem | None:
        needs = premises.conditions_of(rule.lemma, values)
        if any(premises.is_about_all_bids(f) and f not in self.known for f in needs):
            return None
        try:
            return self._detached(rule.lemma, values, keep=True)
        except ProofError:
            return None

    def _ground(self, goal: Term, effort: int) -> Theorem:
        tried: set[frozenset[Term]] = set()
        for given in self._selections(goal, effort):
            formulas = frozenset(each.formula for each in given)
            if formulas not in tried and len(formulas) <= _MOST_PREMISES:
                tried.add(formulas)
                with suppress(ProofError):
                    return self._step(goal, given, effort)
        raise ProofError("no proof was found")

    def _step(self, goal: Term, given: Sequence[Theorem], effort: int) -> Theorem:
        distinct = list({each.formula: each for each in given}.values())
        theorem = kernel.step(goal, distinct, effort=0)
        if effort and distinct:
            with suppress(ProofError):
                kernel.step(FALSE, distinct, effort=0)
                raise Contradictory
        return theorem

    def _same_function(self, f: Term, g: Term) -> list[Theorem]:
        with suppress(ProofError, TypeError):
            same = kernel.extensionality(f, g)
            return [kernel.step(f == g, [same, self._aside.show(same.formula.args[1])], effort=0)]
        return []

    def certify(self, statement: Statement, proof: Theorem) -> Theorem:
        """Raises `ProofError` unless each divisor, log, supremum and expectation is defined."""
        hypotheses, conclusion = statement.hypotheses, statement.conclusion
        defined = self.show(kernel.well_defined(hypotheses, conclusion))
        finite = self.show(kernel.all_finite(hypotheses, conclusion))
        kernel.certify_finite(statement.id, hypotheses, conclusion, finite)
        return kernel.certify(statement.id, hypotheses, conclusion, proof, defined)


def _among(formula: Term, formulas: Iterable[Term]) -> bool:
    return any(formula is each for each in formulas)
