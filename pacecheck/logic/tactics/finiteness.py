"""A tactic: show that the suprema and expectations in a proved statement exist.

It walks down the requirement, and closes each leaf by a lemma whose conclusion has that shape.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem, conjuncts
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import TRUE, Term, expand, free_variables, spine, subterms
from pacecheck.logic.printing import to_text
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.proof import Proved, is_range


def show_finite(statement: Statement, proved: Proved, lemmas: Sequence[Statement] = ()) -> None:
    """Raises `ProofError` unless the kernel accepts that they all exist."""
    need = kernel.all_finite(statement.hypotheses, statement.conclusion)
    if need is TRUE:
        return
    hypotheses = [kernel.assume(formula) for formula in statement.hypotheses]
    given = {each.formula for each in hypotheses}
    steps = [t for t in proved.theorem.history(lambda name: True) if given >= set(t.assumptions)]
    search = _FinitenessProver(lemmas, [*hypotheses, *proved.grounds], steps)
    kernel.certify_finite(
        statement.id, statement.hypotheses, statement.conclusion, search.show(need)
    )


@dataclass(frozen=True)
class _FinitenessProver:
    lemmas: Sequence[Statement]
    known: Sequence[Theorem]  # the hypotheses, and the conditions under which a part is read
    steps: Sequence[Theorem]  # of the statement's own proof

    def show(self, need: Term) -> Theorem:
        if need.op == "and":
            parts = [self.show(part) for part in dict.fromkeys(need.args)]
            return kernel.detach(kernel.discharge(kernel.assume(need), need), *parts)
        if need.op == "forall":
            point = fresh(need.args[0].name, need.args[0].sort.domain)
            return kernel.generalise(self.show(need.args[0](point)), point)
        if need.op == "implies":
            inside = replace(self, known=[*self.known, kernel.assume(need.args[0])])
            return kernel.discharge(inside.show(need.args[1]), need.args[0])
        try:
            return self._leaf(need)
        except ProofError:
            raise ProofError(f"the statement may be undefined: {_lack(need)}") from None

    def _leaf(self, goal: Term) -> Theorem:
        in_hand = {part.formula: part for each in self.known for part in kernel.split(each)}
        if goal in in_hand:
            return in_hand[goal]
        for lemma in self.lemmas:
            if (values := match(expand(lemma.conclusion), goal)) is not None:
                with suppress(ProofError):
                    return self._apply(lemma, values)
        if spine(goal)[0].op == "definition":
            meaning = kernel.unfold(goal)
            return kernel.step(goal, [meaning, self._leaf(meaning.formula.args[1])])
        plain = list(filter(_is_plain, in_hand.values()))
        with suppress(ProofError):
            return prove(goal, plain, effort=0)
        premises = [*self.known, *(each for each in self.steps if _bounds(each.formula, goal))]
        formulas = [each.formula for each in premises]
        bounds = [t for t in subterms(*formulas) if t.sort == REAL and not t.loose]
        return prove(goal, premises, using=bounds if goal.op == "exists" else [])

    def _apply(self, lemma: Statement, values: dict[Term, Term]) -> Theorem:
        theorem = lemma.proved().theorem
        has_conditions = theorem.formula is not expand(lemma.conclusion)
        for symbol in reversed(values):
            theorem = kernel.generalise(theorem, symbol)
        theorem = theorem.at(*values.values())
        if not has_conditions:
            return theorem
        others = replace(self, lemmas=[each for each in self.lemmas if each is not lemma])
        return kernel.detach(theorem, *map(others._leaf, conjuncts(theorem.formula.args[0])))


def _is_plain(theorem: Theorem) -> bool:
    """It is about ranges, or about every entry of a sequence."""
    formula = theorem.formula
    is_sequence = formula.op == "forall" and formula.args[0].sort.domain.kind == "int"
    return is_range(formula.args[0] if is_sequence else formula)


def _bounds(formula: Term, goal: Term) -> bool:
    """Whether it speaks of every point of the set over which the goal asks for a bound."""
    domains = {t.args[0].sort.domain for t in subterms(goal) if t.op == "forall"}
    return formula.op == "forall" and formula.args[0].sort.domain in domains


def match(pattern: Term, term: Term) -> dict[Term, Term] | None:
    """Values of the pattern's free variables that make it the term."""
    values: dict[Term, Term] = {}

    def fits(part: Term, candidate: Term) -> bool:
        if part.sort != candidate.sort:
            return False
        if part.op == "variable":
            return not candidate.loose and values.setdefault(part, candidate) is candidate
        if not free_variables(part):
            return part is candidate
        same = (part.op, part.data, len(part.args)) == (
            candidate.op, candidate.data, len(candidate.args),
        )  # fmt: skip
        return same and all(map(fits, part.args, candidate.args))

    return values if fits(pattern, term) else None


def _lack(need: Term) -> str:
    """In words, for the two requirements whose formulas are long."""
    head, args = spine(need)
    if head.op == "definition":
        f, point = to_text(args[0]), to_text(args[1])
        return f"an expectation needs {f} to be measurable, and bounded near {point}"
    if need.op == "exists":
        return f"nothing bounds a supremum in it, which needs: {to_text(need)}"
    return f"nothing shows that {to_text(need)}"
