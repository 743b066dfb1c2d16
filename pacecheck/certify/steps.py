"""A solver step as a Coq lemma about its skeleton, applied to the step's own unknowns."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from pacecheck.certify.clauses import Clause, Literal, is_skeleton, skeleton_parts
from pacecheck.certify.refutation import Refutation, Search, Stuck, needed
from pacecheck.certify.syntax import Glossary, Printer
from pacecheck.logic.kernel.terms import Term, make


class _Skeleton(Printer):
    """Numbers the unknowns as it meets them, so that like steps have the same text."""

    def __init__(self) -> None:
        super().__init__(Glossary())

    def show(
        self, term: Term, level: int = 200, bound: tuple[str, ...] = (), scope: str = "R"
    ) -> str:
        if not is_skeleton(term):
            return self.names.setdefault(term, f"_u{len(self.names)}")
        if term.op == "div" and skeleton_parts(term)[1] is not term.args[1]:
            term = make("mul", skeleton_parts(term), term.sort)
        return super().show(term, level, bound, scope)

    def literal(self, literal: Literal) -> str:
        return self.argument(literal[0]) if literal[1] else f"(~ {self.argument(literal[0])})"

    def conflict(self, literals: Iterable[Literal]) -> str:
        return " -> ".join([*map(self.literal, literals), "False"])

    def closed(self, statement: str) -> str:
        return f"forall {self.binders(self.names)}, {statement}" if self.names else statement


class Step:
    """`lemma` takes a statement and its tactic, and gives the name under which it is proved."""

    def __init__(self, printer: Printer, lemma: Callable[[str, str], str], context: Any) -> None:
        self.printer, self.lemma, self.context = printer, lemma, context
        self.search = Search(printer, context)
        self.skeleton = _Skeleton()
        self.hypotheses: dict[tuple[int, bool], str] = {}
        self.meanings: dict[Clause, str] = {}

    def prove(self, goal: Term, premises: Sequence[Term]) -> tuple[str, list[Term]]:
        """A Coq function from the proofs of some of the premises to one of the goal."""
        used = needed(premises, goal, self.context)
        try:
            refutation = self.search.refute([*((each, True) for each in used), (goal, False)])
        except Stuck:
            script = "intros; nra"  # the last word is Coq's, and the error names the step
        else:
            needs = {atom for atom, holds in refutation.needs if holds}
            used = [each for each in used if each in needs]
            body = self._refutation(refutation)
            names = [*self.meanings.values(), *(self._name((each, True)) for each in used)]
            body = (
                f"NNPP _ (fun {self._name((goal, False))} : {self._type((goal, False))} => {body})"
            )
            script = f"intros <unknowns> {' '.join(names)}; exact ({body})"
        given = [f"({self.skeleton.conflict(clause.literals)})" for clause in self.meanings]
        statement = " -> ".join([*given, *map(self.skeleton.argument, [*used, goal])])
        script = script.replace("<unknowns>", " ".join(self.skeleton.names.values()))
        script = re.sub(r"^intros +;", "", script)
        name = self.lemma(self.skeleton.closed(statement), script)
        unknowns = map(self.printer.argument, self.skeleton.names)
        return " ".join([name, *unknowns, *map(_as_function, self.meanings)]), used

    def _name(self, literal: Literal) -> str:
        return self.hypotheses.setdefault((id(literal[0]), literal[1]), f"_h{len(self.hypotheses)}")

    def _type(self, literal: Literal) -> str:
        return self.skeleton.literal(literal)

    def _refutation(self, refutation: Refutation) -> str:
        lines = []
        for (atom, holds), reason in refutation.derived:
            opposite = (atom, not holds)
            proof = (
                f"fun {self._name(opposite)} : {self._type(opposite)} => {self._refutation(reason)}"
            )
            proof = f"NNPP {self.skeleton.argument(atom)} ({proof})" if holds else proof
            lines.append(f"let {self._name((atom, holds))} := {proof} in\n    ")
        clause = refutation.clause
        names = list(map(self._name, clause.literals))
        if clause.kind == "logic":
            return "".join(lines) + clause.proof.format(*names)
        if clause.kind == "meaning":
            head = self.meanings.setdefault(clause, f"_m{len(self.meanings)}")
        else:
            head = self._arithmetic(clause)
        return "".join(lines) + " ".join([head, *names])

    def _arithmetic(self, clause: Clause) -> str:
        own, unknowns = _Skeleton(), self.search.arithmetic.unknowns
        statement, names = own.conflict(clause.literals), _names(clause)
        script = re.sub(r"<(\d+)>", lambda v: own.names[unknowns[int(v[1])]], clause.proof)
        script = f"intros {' '.join([*own.names.values(), *names])}; {script.format(*names)}"
        name = self.lemma(own.closed(statement), script)
        return " ".join([name, *map(self.skeleton.argument, own.names)])


def _names(clause: Clause) -> list[str]:
    return [f"_l{k}" for k in range(len(clause.literals))]


def _as_function(clause: Clause) -> str:
    return f"(fun {' '.join(_names(clause))} => {clause.proof.format(*_names(clause))})"
