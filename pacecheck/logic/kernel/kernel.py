"""The only maker of theorems.

The logic is classical and higher-order, with choice. Inside a proof 1/0 and log(0) are numbers of
which nothing is known, and `certify` accepts no result that depends on one. Induction, on time and
over an index, is an instance of a fact in the library. There is no way to admit a step.

In the examples here and in the tactics, x and y are real variables.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction

from pacecheck.logic.kernel import library, solvers
from pacecheck.logic.kernel.definedness import defined, finite
from pacecheck.logic.kernel.language import all_of, bind, forall, implies
from pacecheck.logic.kernel.sorts import BOOL, Sort
from pacecheck.logic.kernel.terms import (
    Like,
    Term,
    abstract,
    as_sort,
    expand,
    free_variables,
    make,
    spine,
    variable,
)

_KEY = object()


class ProofError(Exception):
    """A rule was misused, or a step did not go through."""


class StepFailed(ProofError):
    """`false` if the model satisfies the premises and breaks the step; otherwise undecided."""

    def __init__(self, message: str, *, false: bool, model: dict[Term, Fraction | bool]) -> None:
        super().__init__(message)
        self.false = false
        self.model = model


@dataclass(frozen=True, eq=False)
class Theorem:
    """The formula holds whenever the assumptions do, whatever the free variables stand for."""

    formula: Term
    assumptions: tuple[Term, ...]
    rule: str
    parents: tuple["Theorem", ...]
    detail: str  # the name of a fact or a lemma, or the text that Z3 found unsatisfiable
    key: InitVar[object]
    terms: tuple[Term, ...] = ()  # what the rule was applied to, so that it can be replayed

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise ProofError("only the kernel makes theorems")

    def __init_subclass__(cls) -> None:
        raise ProofError("only the kernel makes theorems")

    def __repr__(self) -> str:
        # Parents are shared, so printing them all would take exponential time.
        return f"Theorem({self.formula!r}, by {self.rule})"

    def at(self, *values: Like) -> "Theorem":
        """A statement about all x, y, ..., at these values."""
        theorem = self
        for value in values:
            theorem = instantiate(theorem, value)
        return theorem

    def history(self, stop_at: Callable[[str], bool] = lambda name: False) -> Iterator["Theorem"]:
        """This theorem and each one that it was made from, short of the proofs of some lemmas."""
        seen, waiting = {self}, [self]
        while waiting:
            theorem = waiting.pop()
            yield theorem
            if theorem is self or theorem.rule != "lemma" or not stop_at(theorem.detail):
                new = [parent for parent in dict.fromkeys(theorem.parents) if parent not in seen]
                seen.update(new)
                waiting += new


def _formula(term: Term) -> Term:
    if not isinstance(term, Term) or term.sort != BOOL or term.loose:
        raise ProofError(f"{term!r} is not a formula")
    return expand(term)


def _check(*theorems: Theorem) -> None:
    for theorem in theorems:
        if not isinstance(theorem, Theorem):
            raise ProofError(f"{theorem!r} is not a theorem")


def _derive(
    formula: Term, rule: str, *parents: Theorem, detail: str = "", terms: tuple[Term, ...] = ()
) -> Theorem:
    assumptions = tuple({each: None for parent in parents for each in parent.assumptions})
    return Theorem(_formula(formula), assumptions, rule, parents, detail, _KEY, terms)


def assume(formula: Term) -> Theorem:
    """A, under the assumption A.

    >>> assume(x > 0).assumptions
    (0 < x,)
    """
    formula = _formula(formula)
    return Theorem(formula, (formula,), "assume", (), "", _KEY)


def discharge(theorem: Theorem, *assumptions: Term) -> Theorem:
    """From C under the assumption A, that A implies C.

    >>> discharge(assume(x > 0), x > 0).assumptions
    ()
    """
    _check(theorem)
    dropped = dict.fromkeys(map(_formula, assumptions))
    rest = tuple(each for each in theorem.assumptions if each not in dropped)
    formula = implies(all_of(*dropped), theorem.formula) if dropped else theorem.formula
    return Theorem(formula, rest, "discharge", (theorem,), "", _KEY, tuple(dropped))


def conjuncts(formula: Term) -> tuple[Term, ...]:
    return formula.args if formula.op == "and" else (formula,)


def detach(implication: Theorem, *premises: Theorem) -> Theorem:
    """From "A and B imply C", A and B, conclude C.

    >>> detach(assume(implies(x > 0, y > 0)), assume(x > 0)).formula
    0 < y
    """
    _check(implication, *premises)
    if implication.formula.op != "implies":
        raise ProofError(f"{implication.formula} is not an implication")
    condition, consequence = implication.formula.args
    known = {part for premise in premises for part in conjuncts(premise.formula)}
    for part in conjuncts(condition):
        if part not in known:
            raise ProofError(f"no premise says that {part}")
    return _derive(consequence, "detach", implication, *premises)


def split(theorem: Theorem) -> list[Theorem]:
    """From "A and B", each of A and B.

    >>> [part.formula for part in split(assume((x > 0) & (y > 0)))]
    [0 < x, 0 < y]
    """
    _check(theorem)
    return [_derive(part, "split", theorem) for part in conjuncts(theorem.formula)]


def generalise(theorem: Theorem, symbol: Term) -> Theorem:
    """From P(x), "for all x, P(x)", if nothing is assumed of x.

    >>> generalise(step(x * x >= 0, []), x).formula
    forall x: 0 <= x * x
    """
    _check(theorem)
    for assumption in theorem.assumptions:
        if symbol in free_variables(assumption):
            raise ProofError(f"{symbol} is not arbitrary: it is assumed that {assumption}")
    return _derive(bind("forall", symbol, theorem.formula), "generalise", theorem, terms=(symbol,))


def _predicate(quantified: Term) -> Term:
    if quantified.op not in ("forall", "exists"):
        raise ProofError(f"{quantified} does not start with a quantifier")
    return quantified.args[0]


def instantiate(theorem: Theorem, value: Like) -> Theorem:
    """From "for all z, P(z)", P of this value.

    >>> instantiate(assume(forall(REAL, lambda z: z <= y)), x).formula
    x <= y
    """
    _check(theorem)
    if theorem.formula.op != "forall":
        raise ProofError(f"{theorem.formula} does not start with 'for all'")
    predicate = _predicate(theorem.formula)
    value = as_sort(value, predicate.sort.domain)
    return _derive(predicate(value), "instantiate", theorem, terms=(value,))


def instance(quantified: Term, value: Like) -> Theorem:
    """What holds of all holds of this value; what holds of this value holds of some.

    >>> instance(exists(REAL, lambda z: z > x), y).formula
    x < y => (exists z: x < z)
    """
    quantified = _formula(quantified)
    predicate = _predicate(quantified)
    value = as_sort(value, predicate.sort.domain)
    case = predicate(value)
    pair = (quantified, case) if quantified.op == "forall" else (case, quantified)
    return _derive(implies(*pair), "instance", terms=(quantified, value))


def witness(quantified: Term) -> tuple[Term, Theorem]:
    """An example of "exists", or a counterexample to "for all", if there is one at all.

    >>> chosen, theorem = witness(exists(REAL, lambda z: z > x))
    >>> theorem.formula
    (exists z: x < z) => x < (some z: x < z)
    """
    quantified = _formula(quantified)
    predicate = _predicate(quantified)
    sort = predicate.sort.domain
    if quantified.op == "exists":
        chosen = make("choice", (predicate,), sort)
        formula = implies(quantified, predicate(chosen))
        return chosen, _derive(formula, "witness", terms=(quantified, chosen))
    point = variable("?", sort)
    if point in free_variables(predicate):
        raise ProofError("the name ? is reserved")
    chosen = make("choice", (abstract(point, ~predicate(point), predicate.name),), sort)
    return chosen, _derive(
        implies(predicate(chosen), quantified), "witness", terms=(quantified, chosen)
    )


def extensionality(f: Term, g: Term) -> Theorem:
    """Functions are equal just when their values are.

    >>> extensionality(lam(REAL, lambda z: z + z), lam(REAL, lambda z: 2 * z)).formula
    ((z -> z + z) = (z -> 2 * z)) = (forall z: z + z = 2 * z)
    """
    g = as_sort(g, f.sort)
    return _derive((f == g) == forall(f.sort.domain, lambda z: f(z) == g(z)), "extensionality")


def unfold(term: Term) -> Theorem:
    """A defined term equals what it was defined as.

    >>> double = define("2#1", REAL, opaque=True)(lambda z: 2 * z)
    >>> unfold(double(x)).formula is (double(x) == 2 * x)
    True
    """
    head, args = spine(term)
    if head.op != "definition":
        raise ProofError(f"{term} is not a defined term")
    return _derive(term == head.data.body(*args), "unfold", terms=(term,))


def fact(name: str, *sorts: Sort) -> Theorem:
    """A textbook fact, about these sorts.

    >>> fact("log_of_one").formula
    log(1) = 0
    """
    if name not in library.FACTS:
        raise ProofError(f"the library has no fact called {name!r}")
    formula = library.FACTS[name].about(*sorts)
    examples = tuple(variable("_", sort) for sort in sorts)  # only their sorts matter
    return _derive(formula, "fact", detail=name, terms=examples)


def step(goal: Term, premises: Sequence[Theorem], *, effort: int = 1) -> Theorem:
    """What Z3 confirms from these premises alone. It does not look inside a quantifier.

    >>> step(x > 0, [assume(x > 1)]).formula
    0 < x
    """
    _check(*premises)
    goal = _formula(goal)
    answer = solvers.decide([*(each.formula for each in premises), ~goal], effort=effort)
    if answer.status == "unsat":
        return _derive(goal, "step", *premises, detail=answer.query.text)
    false = answer.status == "sat" and not answer.query.forgotten
    raise StepFailed(
        f"{goal} is {'false' if false else 'undecided'}", false=false, model=answer.model
    )


def certify(
    name: str, hypotheses: Sequence[Term], conclusion: Term, proof: Theorem, definedness: Theorem
) -> Theorem:
    """The lemma that the hypotheses (those of them that the proof uses) imply the conclusion.

    `definedness` must show that each divisor in the statement is non-zero and each log's argument
    positive. A lemma is a value made from earlier ones, so none can rest on itself.

    >>> proof, definedness = step(x > 0, [assume(x > 1)]), step(well_defined([x > 1], x > 0), [])
    >>> certify("positive", [x > 1], x > 0, proof, definedness).formula
    1 < x => 0 < x
    """
    _check(proof, definedness)
    if proof.formula is not _formula(conclusion):
        raise ProofError(f"{name}: the proof ends at {proof.formula}, and not at the claim")
    if definedness.formula is not well_defined(hypotheses, conclusion):
        raise ProofError(f"{name}: the statement is not shown to be defined")
    _assume_only(name, hypotheses, proof, definedness)
    closed = discharge(proof, *proof.assumptions)
    return Theorem(closed.formula, (), "lemma", (closed, definedness), name, _KEY)


def well_defined(hypotheses: Sequence[Term], conclusion: Term) -> Term:
    return expand(all_of(*map(defined, [*hypotheses, conclusion])))


def certify_finite(
    name: str, hypotheses: Sequence[Term], conclusion: Term, finiteness: Theorem
) -> None:
    """That each supremum and expectation in a statement exists, under its hypotheses.

    A lemma does without this, as it holds whatever those numbers are. A verdict does not.

    >>> certify_finite("positive", [], x > 0, step(all_finite([], x > 0), []))
    """
    _check(finiteness)
    if finiteness.formula is not all_finite(hypotheses, conclusion):
        raise ProofError(f"{name}: its suprema and expectations are not shown to exist")
    _assume_only(name, hypotheses, finiteness)


def all_finite(hypotheses: Sequence[Term], conclusion: Term) -> Term:
    return expand(all_of(*map(finite, [*hypotheses, conclusion])))


def _assume_only(name: str, hypotheses: Sequence[Term], *theorems: Theorem) -> None:
    allowed = dict.fromkeys(map(_formula, hypotheses))
    for assumption in (each for theorem in theorems for each in theorem.assumptions):
        if assumption not in allowed:
            raise ProofError(f"{name}: the proof assumes {assumption}, and the claim does not")
