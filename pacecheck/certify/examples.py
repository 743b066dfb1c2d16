"""A claim that there is such a case, proved in Coq by working out the case that it gives."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.certify.syntax import Glossary, Printer, sorts_in
from pacecheck.counterexamples.witness import to_case
from pacecheck.framework import Claim
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import all_of, any_of, fresh, maximum, minimum
from pacecheck.logic.kernel.sorts import BOOL, Sort
from pacecheck.logic.kernel.terms import (
    FALSE,
    TRUE,
    Term,
    expand,
    free_variables,
    number,
    rebuild,
    spine,
)

_OVER_AN_INDEX: dict[str, Callable[..., Term]] = {
    "forall": all_of,
    "exists": any_of,
    "greatest": maximum,
    "least": minimum,
    "sum": lambda *terms: sum(terms[1:], terms[0]),
}


def example_proof(claim: Claim, name: str) -> tuple[str, str]:
    """Declarations of its finite sets, in a module of this name, and the tactic that proves it.

    Raises `ProofError` if it takes more than finite sets, tables of fractions and their arithmetic.
    """
    try:
        return _Example(claim, name).proof()
    except (Undecided, Undefined) as error:
        raise ProofError(f"its example cannot be worked out for Coq: {error}") from None


class _Example:
    def __init__(self, claim: Claim, name: str) -> None:
        self.claim, self.name = claim, name
        self.sorts = sorts_in(claim.formula)
        if infinite := [sort for sort in self.sorts if sort.kind != "index"]:
            raise Undecided(f"{infinite[0]} need not be finite")
        case = to_case(claim.instance or {}, claim, claim.setting)
        self.values: dict[Term, Any] = {symbol: case[symbol] for symbol in claim.symbols}
        self.members = {s: [fresh("k", s) for _ in range(case.size(s))] for s in self.sorts}
        for members in self.members.values():
            self.values |= {member: k for k, member in enumerate(members)}
        self.world = World(size=case.size, symbol=self.values.__getitem__)
        self.printer = Printer(Glossary())
        self.printer.glossary.names = {s: f"{name}.set{k}" for k, s in enumerate(self.sorts)}

    def proof(self) -> tuple[str, str]:
        lines = [f"Module {self.name}."]
        for sort in self.sorts:
            own = self.printer.sort(sort).partition(".")[2]
            members = [f"{own}_{k}" for k in range(len(self.members[sort]))]
            lines += [
                f"Inductive {own}_member := {' | '.join(members)}.",
                f"Definition {own} : Index. refine (Build_Index {own}_member "
                f"({' :: '.join(members)} :: nil) _ _ {members[0]});\n"
                "  [repeat constructor; simpl; intuition easy | intros []; simpl; tauto]. Defined.",
            ]
        parts = [self._shown(f, True) for f in (*self.claim.hypotheses, self.claim.conclusion)]
        if None in parts:
            raise Undecided("a part of it is about infinitely many things")
        chosen = [*map(self.printer.sort, self.sorts)]
        chosen += [self._spelled(self.values[s], s.sort) for s in self.claim.symbols]
        script = [f"refine (ex_intro _ {each} _)" for each in chosen] + [_each("conj", parts)]
        lines += [f"End {self.name}.", *(f"Canonical {self.printer.sort(s)}." for s in self.sorts)]
        return "\n".join(lines), ";\n  ".join(map(str, script))

    def _spelled(self, value: Any, sort: Sort) -> str:
        if sort.kind == "index":
            return f"{self.printer.sort(sort)}_{value}"
        if sort.kind == "function" and sort.domain.kind == "index":
            cases = " | ".join(
                f"{self._spelled(k, sort.domain)} => {self._spelled(entry, sort.range)}"
                for k, entry in enumerate(value)
            )
            return f"(fun _k : {self.printer.sort(sort.domain)} => match _k with {cases} end)"
        if not isinstance(value, int | Fraction):
            raise Undecided(f"a value of the sort {sort} is no table of fractions")
        return self.printer.argument(
            (TRUE if value > 0 else FALSE) if sort == BOOL else number(value, sort)
        )

    def _shown(self, formula: Term, holds: bool) -> str | None:
        """A tactic for the formula, or for its negation. None if it finds none."""
        op, args = formula.op, formula.args
        head, arguments = spine(formula)
        if head.op == "definition":
            return self._shown(head.data.body(*arguments), holds)
        if op == "not":
            inner = self._shown(args[0], not holds)
            return inner if holds else _after("not_not", inner)
        if op == "implies" and holds:
            emptily = _after("emptily", self._shown(args[0], False))
            return emptily or _after("fun _ =>", self._shown(args[1], True))
        if op == "implies":
            return _each("not_implies", [self._shown(args[0], True), self._shown(args[1], False)])
        if op in ("and", "or") and args:
            if holds == (op == "and"):
                return _each("conj" if holds else "neither", [self._shown(a, holds) for a in args])
            left, right = ("or_introl", "or_intror") if holds else ("not_left", "not_right")
            first = _after(left, self._shown(args[0], holds))
            return first or _after(right, self._shown(rebuild(formula, args[1:]), holds))
        if op in ("forall", "exists"):
            return self._quantified(args[0], holds, every=holds == (op == "forall"))
        return (
            "evaluate"
            if self.world.truth(formula) == (Truth.TRUE if holds else Truth.FALSE)
            else None
        )

    def _quantified(self, predicate: Term, holds: bool, *, every: bool) -> str | None:
        members = self.members.get(predicate.sort.domain)
        if every:
            cases = [self._shown(predicate(member), holds) for member in members or ()]
            if not cases or None in cases:
                return None
            script = f"refine (fun _k => _); destruct _k; [{' | '.join(map(str, cases))}]"
            return script if holds else _after("not_some", script)
        for point in members or self._candidates(predicate, holds):
            if case := self._shown(predicate(point), holds):
                value = self._spelled(self.values[point], point.sort)
                return _after(f"{'ex_intro _' if holds else 'not_all'} {value}", case)
        return None

    def _candidates(self, predicate: Term, holds: bool) -> list[Term]:
        """Z3's choice of a number, or of a table of them."""
        point = fresh("y", predicate.sort.domain)
        wanted = self._written_out(expand(predicate(point)), point)
        answer = solvers.decide([wanted if holds else ~wanted])
        if answer.status != "sat":
            return []

        def value(term: Term) -> Any:
            if term.sort.kind == "function" and term.sort.domain in self.members:
                return tuple(value(term(member)) for member in self.members[term.sort.domain])
            return answer.model.get(term, Fraction(0))

        self.values[point] = value(point)
        return [point]

    def _written_out(self, term: Term, unknown: Term) -> Term:
        if unknown not in free_variables(term):
            if term.sort == BOOL:
                return TRUE if self.world.truth(term) > 0 else FALSE
            if term.sort.is_number and isinstance(value := self.world.value(term), int | Fraction):
                return number(value, term.sort)
            return (
                self.members[term.sort][self.world.value(term)]
                if term.sort in self.members
                else term
            )
        head, arguments = spine(term)
        if head.op == "definition":
            return self._written_out(expand(head.data.body(*arguments)), unknown)
        if term.op in _OVER_AN_INDEX and (members := self.members.get(term.args[0].sort.domain)):
            cases = (self._written_out(term.args[0](member), unknown) for member in members)
            return _OVER_AN_INDEX[term.op](*cases)
        if not term.args or term.op == "lambda":
            return term
        return rebuild(term, tuple(self._written_out(arg, unknown) for arg in term.args))


def _after(lemma: str, script: str | None) -> str | None:
    return script and f"refine ({lemma} _); {script}"


def _each(lemma: str, scripts: Sequence[str | None]) -> str | None:
    if None in scripts or len(scripts) == 1:
        return None if None in scripts else scripts[0]
    return f"refine ({lemma} _ _); [{scripts[0]}\n  | {_each(lemma, scripts[1:])}]"
