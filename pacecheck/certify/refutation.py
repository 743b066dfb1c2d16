"""A solver step, proved again by cases.

This is DPLL(T): propagate, ask the theories, split. A case that a contradiction does not depend on
is dropped, so the proof keeps only what it needs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import z3

from pacecheck.certify.arithmetic import Arithmetic
from pacecheck.certify.clauses import Clause, Literal, clauses_of, is_comparison, skeleton_parts
from pacecheck.certify.equality import Classes, as_call, broken_congruences, fractional
from pacecheck.certify.syntax import Printer
from pacecheck.logic.kernel.language import implies
from pacecheck.logic.kernel.smtlib import to_query
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, variable

MOST_CASES = 5000


class Stuck(Exception):
    """The step is false, or beyond this search."""


@dataclass(frozen=True)
class Refutation:
    """`needs` cannot all hold. Each of `derived` follows from a refutation of its opposite, and
    then the literals of the clause all hold."""

    derived: tuple[tuple[Literal, "Refutation"], ...]
    clause: Clause
    needs: tuple[Literal, ...]


def needed(premises: Sequence[Term], goal: Term, context: Any) -> list[Term]:
    """Z3's unsatisfiable core. Most premises of a step are instances that were tried in vain."""
    if len(premises) < 3:
        return list(premises)
    markers = [variable(f"premise#{k}#", BOOL) for k in range(len(premises))]
    query = to_query([*map(implies, markers, premises), ~goal])
    solver = z3.SimpleSolver(ctx=context)
    solver.set("core.minimize", True, rlimit=150_000, timeout=30_000, ctrl_c=False)
    solver.from_string(query.text)
    names = [query.unknowns[marker] for marker in markers]
    if solver.check([z3.Bool(name, context) for name in names]) != z3.unsat:
        return list(premises)
    core = {each.decl().name() for each in solver.unsat_core()}
    return [premise for premise, name in zip(premises, names, strict=True) if name in core]


class Search:
    def __init__(self, printer: Printer, context: Any) -> None:
        self.printer = printer
        self.arithmetic = Arithmetic(context)
        self.terms: dict[Term, None] = {}
        self.clauses: dict[tuple[tuple[int, bool], ...], Clause] = {}
        self.cases = 0

    def refute(self, given: Sequence[Literal]) -> Refutation:
        """Raises `Stuck` if they may all hold."""
        truth: dict[Term, bool] = {}
        for formula, holds in given:
            self._note(formula)
            if truth.setdefault(formula, holds) != holds:
                return _direct(Clause(((formula, True), (formula, False)), "{1} {0}", "logic"))
        return self._search(truth)

    def _note(self, term: Term) -> None:
        if term not in self.terms:
            self.terms[term] = None
            for part in skeleton_parts(term) if term.op == "div" else as_call(term)[1]:
                self._note(part)
            for clause in clauses_of(term):
                self._learn(clause)

    def _learn(self, clause: Clause) -> bool:
        key = tuple((id(atom), holds) for atom, holds in clause.literals)
        if key in self.clauses:
            return False
        self.clauses[key] = clause
        for atom, _ in clause.literals:
            self._note(atom)
        return True

    def _search(self, truth: dict[Term, bool]) -> Refutation:
        derived: list[tuple[Literal, Refutation]] = []
        while True:
            self.cases += 1
            if self.cases > MOST_CASES:
                raise Stuck
            conflict, open_ = self._propagate(truth, derived)
            if conflict:
                return _pruned(derived, _direct(conflict))
            if self._theories_object(truth, complete=open_ is None):
                continue
            if open_ is None:
                raise Stuck
            atom, holds = open_
            case = self._search(truth | {atom: not holds})
            if all(each is not atom for each, _ in case.needs):
                return _pruned(derived, case)
            truth[atom] = holds
            derived.append((open_, case))

    def _propagate(
        self, truth: dict[Term, bool], derived: list[tuple[Literal, Refutation]]
    ) -> tuple[Clause | None, Literal | None]:
        """A clause whose literals all hold, or else an open literal of one that still might."""
        while True:
            count, choices = len(truth), list[tuple[bool, int, int, Literal]]()
            for clause in self.clauses.values():
                if any(truth.get(atom, holds) != holds for atom, holds in clause.literals):
                    continue
                open_ = [literal for literal in clause.literals if literal[0] not in truth]
                if not open_:
                    return clause, None
                atom, holds = open_[0]
                if len({(id(other), way) for other, way in open_}) == 1:
                    truth[atom] = not holds
                    derived.append(((atom, not holds), _direct(clause)))
                elif not clause.guarded or clause.literals[0][0] in truth:
                    choices.append((not clause.guarded, len(open_), len(choices), open_[0]))
            if len(truth) == count:
                return None, min(choices)[-1] if choices else None

    def _theories_object(self, truth: dict[Term, bool], *, complete: bool) -> bool:
        comparisons = [literal for literal in truth.items() if is_comparison(literal[0])]
        if conflict := Classes(truth).conflict() or self.arithmetic.linear_conflict(comparisons):
            return self._learn(conflict)
        if not complete:
            return False
        found = self.arithmetic.settle(comparisons)
        if isinstance(found, Clause):
            return self._learn(found)
        terms = list(self.terms)
        news = list(map(self._learn, broken_congruences(terms, truth, found, self.printer)))
        return any(news) or any(map(self._learn, fractional(terms, found)))


def _direct(clause: Clause) -> Refutation:
    return Refutation((), clause, clause.literals)


def _pruned(derived: Sequence[tuple[Literal, Refutation]], last: Refutation) -> Refutation:
    needs, kept = dict(last.needs), []
    for (atom, holds), reason in reversed(derived):
        if atom in needs:
            kept.append(((atom, holds), reason))
            needs.update(reason.needs)
            del needs[atom]
    return Refutation((*reversed(kept), *last.derived), last.clause, tuple(needs.items()))
