"""Proofs as lists of named steps. Everything here goes through the kernel."""

from __future__ import annotations

import time
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.assertion import Assertion, Condition
from pacecheck.logic.kernel.kernel import ProofError, StepFailed, Theorem
from pacecheck.logic.kernel.language import all_of, bind, fresh, lam
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import BOOL, INT, Sort, function
from pacecheck.logic.kernel.terms import Like, Term, as_term, expand, free_variables, subterms
from pacecheck.logic.printing import to_text
from pacecheck.logic.tactics.diagnosis import Attempt, Stuck
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.summation import prove_by_summing
from pacecheck.logic.tactics.vectors import prove_with_vectors

Reason: TypeAlias = "Theorem | Condition | Term | Fact | Block | Iterable[Reason]"


@dataclass(frozen=True)
class Step:
    name: str
    formula: Term
    depth: int  # how many blocks it stands in
    seconds: float
    theorem: Theorem | None = None
    block: Block | None = None  # the one that it opens


@dataclass(frozen=True)
class Proved:
    """A finished proof. What it rests on is read off the theorem, and cannot be declared."""

    theorem: Theorem
    steps: tuple[Step, ...]
    names: Mapping[Term, str]  # of its witnesses
    grounds: tuple[Theorem, ...] = ()  # what the script gave as reasons why all is defined

    def facts(self) -> list[str]:
        return sorted({each.detail for each in self.theorem.history() if each.rule == "fact"})

    def lemmas(self, *, direct: bool = False) -> list[str]:
        history = self.theorem.history(lambda name: direct)
        return sorted({t.detail for t in history if t.rule == "lemma" and t is not self.theorem})

    def solver_steps(self, *, except_lemmas: Container[str] | None = None) -> list[str]:
        """The queries of this proof alone, or with those of all lemmas but the ones named."""
        history = self.theorem.history(lambda name: except_lemmas is None or name in except_lemmas)
        return sorted({each.detail for each in history if each.rule == "step"})

    def uses(self, hypothesis: Condition) -> bool:
        closed, definedness = self.theorem.parents
        formula = expand(hypothesis.formula)
        return any(
            formula is each for each in closed.parents[0].assumptions + definedness.assumptions
        )


class Lemma(Protocol):
    """A statement that can be cited."""

    id: str
    conclusion: Term

    def proved(self) -> Proved: ...


@dataclass
class Block:
    """After its `with`: for all of its variables, its assumptions imply its last step."""

    assumed: list[Theorem] = field(default_factory=list)
    closed: Theorem | None = None
    symbols: list[Term] = field(default_factory=list)

    @property
    def theorem(self) -> Theorem:
        if self.closed is None:
            raise ProofError("a block cannot be used inside itself")
        return self.closed

    def at(self, *values: Like) -> Theorem:
        return self.theorem.at(*values)


class Proof:
    """What a proof script is handed. The script's last step must be the claim's conclusion.

    >>> p = Proof(Assertion(id="half", given=(), conclusion=implies(x > 0, x / 2 < x)))
    >>> with p.given(x > 0) as block:
    ...     _ = p.have("halving shrinks it", x / 2 < x)
    >>> block.theorem.formula
    0 < x => x / 2 < x
    """

    def __init__(self, statement: Assertion) -> None:
        self.statement = statement
        self.steps: list[Step] = []
        self.names: dict[Term, str] = {}
        self.blocks: list[Block] = []
        self.last: Theorem | None = None
        self.definedness: Theorem | None = None
        self.grounds: list[Theorem] = []

    @property
    def goal(self) -> Term:
        return self.statement.conclusion

    def have(
        self,
        name: str,
        formula: Term | Condition,
        by: Reason = (),
        using: Sequence[Like] = (),
        effort: int = 1,
    ) -> Theorem:
        """A step from the premises `by` and the open blocks' assumptions.

        Quantifiers are tried at the terms in sight, and at those named in `using`.
        """
        goal, terms = formula_of(formula), [as_term(term) for term in using]

        def attempt(premises: list[Theorem], effort: int) -> Theorem:
            return prove_with_vectors(goal, premises, using=terms, effort=effort)

        return self._step(name, goal, attempt, self._premises(by), effort)

    def by_summing(
        self,
        name: str,
        comparison: Term,
        by: Reason = (),
        *,
        over: Sort | None = None,
        weighted: Sequence[tuple[Theorem, Like]] = (),
        using: Sequence[Term] = (),
    ) -> Theorem:
        """A comparison of sums, from facts about each index and other comparisons of sums."""

        def attempt(premises: list[Theorem], effort: int) -> Theorem:
            return prove_by_summing(
                comparison, premises, over=over, weighted=weighted, using=using, effort=effort
            )

        return self._step(name, comparison, attempt, self._premises(by))

    def quietly(self, formula: Term, by: Reason = ()) -> Theorem:
        """As `have`, for a step too small to be listed."""
        theorem = self.have("a small step", formula, by)
        self.steps.pop()
        return theorem

    def note(self, name: str, theorem: Theorem) -> Theorem:
        """Lists a theorem that is in hand as a step of its own, for the reader."""
        return self._step(name, theorem.formula, lambda premises, effort: theorem, [])

    def fix(self, names: str, sort: Sort) -> list[Term]:
        """New variables: `i, k = p.fix("i k", Buyer)`."""
        return [fresh(name, sort) for name in names.split()]

    @contextmanager
    def given(self, *things: Term | Condition) -> Iterator[Block]:
        """Opens a block, for arbitrary values of some variables and under some assumptions."""
        items = list(map(formula_of, things))
        symbols = [item for item in items if item.op == "variable" and item.sort != BOOL]
        formulas = [item for item in items if item.sort == BOOL]
        if len(symbols) + len(formulas) < len(items):
            raise ProofError("a block takes variables and formulas")
        block = Block([kernel.assume(formula) for formula in formulas], None, symbols)
        title = "suppose" if formulas else "take any " + ", ".join(map(to_text, symbols))
        self.steps.append(Step(title, all_of(*formulas), len(self.blocks), 0, None, block))
        self.blocks.append(block)
        self.last = None
        try:
            yield block
        finally:
            self.blocks.pop()
        if self.last is None:
            raise ProofError("a block has no step")
        theorem = kernel.discharge(self.last, *formulas)
        for symbol in reversed(symbols):
            theorem = kernel.generalise(theorem, symbol)
        self.last = block.closed = theorem

    def obtain(
        self, name: str, existence: Theorem | Block, words: str = ""
    ) -> tuple[Term, Theorem]:
        """From "there is an x with P(x)": such an x, and P of it."""
        (theorem,) = self._theorems(existence)
        if theorem.formula.op != "exists":
            raise ProofError(
                f"cannot obtain {name}: {theorem.formula} does not start with 'exists'"
            )
        chosen, property_ = kernel.witness(theorem.formula)
        self.names.setdefault(chosen, name)
        return chosen, self.note(words or f"obtain {name}", kernel.detach(property_, theorem))

    def let(self, name: str, value: Term) -> tuple[Term, Theorem]:
        """A name that hides a term from the solver, and the equation that reveals it."""
        symbol = fresh(name, value.sort)
        equation = bind("exists", symbol, symbol == value)
        cases = [kernel.instance(equation, value)]
        return self.obtain(name, kernel.step(equation, cases))

    def fact(self, fact: Fact, *sorts: Sort) -> Theorem:
        """A fact of the library, about these sorts."""
        return kernel.fact(fact.name, *sorts)

    def unfold(self, term: Term) -> Theorem:
        """An opaque definition, applied to arguments, equals its body."""
        return kernel.unfold(term)

    def hypothesis(self, hypothesis: Condition | Term) -> Theorem:
        """One of the claim's hypotheses, or of an open block's assumptions."""
        formula = formula_of(hypothesis)
        assumed = [each.formula for block in self.blocks for each in block.assumed]
        if expand(formula) not in {*map(expand, self.statement.hypotheses), *assumed}:
            raise ProofError(f"{self.statement.id} does not assume {formula}")
        return kernel.assume(formula)

    @property
    def last_step(self) -> Theorem:
        if self.last is None:
            raise ProofError("there is no step yet")
        return self.last

    def apply(self, name: str, implication: Theorem, by: Reason = ()) -> Theorem:
        """From "A and B imply C": proves A and B one at a time, and gives C."""
        if implication.formula.op != "implies":
            raise ProofError(f"step '{name}': {implication.formula} is not an implication")
        condition, consequence = implication.formula.args

        def attempt(premises: list[Theorem], effort: int) -> Theorem:
            shown = self._show(kernel.conjuncts(condition), premises, [], effort)
            return kernel.detach(implication, *shown)

        return self._step(name, consequence, attempt, self._premises(by))

    def use(
        self,
        lemma: Lemma,
        at: Mapping[Term, Like] | None = None,
        *,
        every: Sequence[Term] = (),
        by: Reason = (),
    ) -> Theorem:
        """An earlier result's conclusion, with some symbols replaced as in `at`.

        Its hypotheses must be ours, or follow from `by`. With `every`, the result is about all
        values of those symbols, and hypotheses that mention them stay as conditions.
        """
        try:
            theorem = lemma.proved().theorem
        except ProofError as error:
            raise ProofError(f"it rests on {lemma.id}, which is not proved: {error}") from None
        has_conditions = theorem.formula is not expand(lemma.conclusion)
        arbitrary = [fresh(symbol.data.partition("#")[0], symbol.sort) for symbol in every]
        values = {**(at or {}), **dict(zip(every, arbitrary, strict=True))}
        for symbol in reversed(values):
            theorem = kernel.generalise(theorem, symbol)
        theorem = theorem.at(*values.values())

        def attempt(premises: list[Theorem], effort: int) -> Theorem:
            result = theorem
            if has_conditions:
                parts = kernel.conjuncts(theorem.formula.args[0])
                kept = [p for p in parts if any(s in free_variables(p) for s in arbitrary)]
                ours = [kernel.assume(formula) for formula in self.statement.hypotheses]
                assumed = [kernel.assume(part) for part in kept]
                shown = self._show(parts, premises, assumed + ours, effort)
                result = kernel.discharge(kernel.detach(theorem, *shown), *kept)
            for symbol in reversed(arbitrary):
                result = kernel.generalise(result, symbol)
            return result

        shown = theorem.formula.args[1] if has_conditions else theorem.formula
        return self._step(f"by {lemma.id}", shown, attempt, self._premises(by))

    def induction(
        self, name: str, holds: Callable[[Term], Term], by: Reason, *, start: Like = 0
    ) -> Theorem:
        """`holds(t)` for all t >= start, where `by` gives the first case and the next one."""
        principle = kernel.fact("induction_on_integers").at(lam(INT, holds), start)
        return self.apply(name, principle, by)

    def induction_over(
        self, name: str, index: Sort, holds: Callable[[Term], Term], by: Reason
    ) -> Theorem:
        """`holds(S)` for all subsets S, where `by` gives the empty set and adding an element."""
        principle = kernel.fact("induction_on_subsets", index)
        return self.apply(name, principle.at(lam(function(index, BOOL), holds)), by)

    def well_defined(self, by: Reason) -> None:
        """Says why the claim's divisors are non-zero, its logs' arguments positive, and its suprema
        and expectations bounded.

        Needed only where the hypotheses do not plainly give it.
        """
        self.grounds = self._theorems(by)
        self.definedness = self._definedness([self.grounds])

    def _definedness(self, attempts: Sequence[list[Theorem]]) -> Theorem:
        need = kernel.well_defined(self.statement.hypotheses, self.goal)
        shown = []
        for part in dict.fromkeys(kernel.conjuncts(need)):
            for premises in attempts:
                try:
                    shown.append(prove(part, premises, effort=int(premises is attempts[-1])))
                    break
                except StepFailed:
                    continue
            else:
                raise ProofError(f"the statement may be undefined: nothing shows that {part}")
        return kernel.detach(kernel.discharge(kernel.assume(need), need), *shown)

    def plainly_defined(self) -> Theorem:
        """From no hypothesis if it can be, then from those about ranges, then from all."""
        ours = [kernel.assume(formula) for formula in self.statement.hypotheses]
        ranges = [each for each in ours if is_range(each.formula)]
        return self._definedness([[], ranges, ours])

    def _show(
        self, parts: Sequence[Term], premises: list[Theorem], spare: list[Theorem], effort: int
    ) -> list[Theorem]:
        ready = {
            p: each for each in (*spare[::-1], *premises) for p in kernel.conjuncts(each.formula)
        }
        shown = []
        for part in parts:
            try:
                shown.append(ready.get(part) or prove_with_vectors(part, premises, effort=effort))
            except StepFailed as error:
                message = f"{error}, in showing {to_text(part, self.names)}"
                raise StepFailed(message, false=error.false, model=error.model) from None
        return shown

    def _premises(self, by: Reason) -> list[Theorem]:
        return self._theorems(by) + [each for block in self.blocks for each in block.assumed]

    def _theorems(self, reason: Reason) -> list[Theorem]:
        if isinstance(reason, Theorem):
            return [reason]
        if isinstance(reason, Block):
            return [reason.theorem]
        if isinstance(reason, Condition | Term):
            return [self.hypothesis(reason)]
        if isinstance(reason, Fact):
            return [self.fact(reason)]
        if isinstance(reason, Assertion):
            raise ProofError(f"{reason.id} is a statement: p.use gives its theorem")
        if isinstance(reason, str) or not isinstance(reason, Iterable):
            raise ProofError(f"{reason} is not a theorem, a hypothesis or a fact")
        return [theorem for each in reason for theorem in self._theorems(each)]

    def _step(
        self, name: str, formula: Term, attempt: Attempt, premises: list[Theorem], effort: int = 1
    ) -> Theorem:
        started = time.process_time()
        try:
            self.last = attempt(premises, effort)
        except StepFailed as error:
            raise Stuck(
                name, error, formula, attempt, premises, self._at_hand(), self.names
            ) from None
        seconds = time.process_time() - started
        self.steps.append(Step(name, formula, len(self.blocks), seconds, self.last))
        return self.last

    def _at_hand(self) -> dict[Theorem, str]:
        """All that a step could cite here, each with the words for it."""
        found = {kernel.assume(c.formula): f"the hypothesis {c.name}" for c in self.statement.given}
        found |= {each: "the block's assumption" for b in self.blocks for each in b.assumed}
        allowed = {each.formula for each in found}
        for step in self.steps:
            opened = f"suppose {step.formula}" if step.name == "suppose" else step.name
            theorem = step.block.closed if step.block else step.theorem
            if theorem and allowed.issuperset(theorem.assumptions):
                found.setdefault(theorem, f"the {'block' if step.block else 'step'} '{opened}'")
        return found


def formula_of(item: Term | Condition) -> Term:
    return item.formula if isinstance(item, Condition) else item


def is_range(formula: Term) -> bool:
    """Whether it quantifies over finite sorts alone."""
    quantified = [t for t in subterms(formula) if t.op in ("forall", "exists")]
    return all(t.args[0].sort.domain.kind == "index" for t in quantified)


def replay(statement: Assertion, script: Callable[[Proof], object] | None) -> Proved:
    if script is None:
        raise ProofError(f"{statement.id} has no proof")
    proof, goal = Proof(statement), statement.conclusion

    def run(claimed: Assertion) -> tuple[Theorem, Theorem]:
        proof.statement = claimed
        script(proof)
        theorem = proof.last_step
        if theorem.formula is not expand(goal):
            theorem = proof.have("so the claim holds", goal, by=theorem)
        return theorem, proof.definedness or proof.plainly_defined()

    lemma = statement.certified(run)
    return Proved(lemma, tuple(proof.steps), proof.names, tuple(proof.grounds))
