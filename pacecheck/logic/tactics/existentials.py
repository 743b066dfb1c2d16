"""Tactics for "there is": giving examples, choosing them, and opening opaque definitions."""

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import bind, fresh
from pacecheck.logic.kernel.sorts import function
from pacecheck.logic.kernel.terms import Like, Term, abstract, expand
from pacecheck.logic.tactics.proof import Proof, Reason


def exhibit(p: Proof, name: str, existence: Term, *examples: Like, by: Reason = ()) -> Theorem:
    """ "There are x, y, ... with P", by proving P of the examples, one conjunct at a time."""
    case, ways_back = expand(existence), []
    for example in examples:
        if case.op != "exists":
            raise ProofError(f"step '{name}': {case} does not start with 'exists'")
        ways_back.append(kernel.instance(case, example))
        case = ways_back[-1].formula.args[0]
    theorem = kernel.assume(case)
    for implication in reversed(ways_back):
        theorem = kernel.detach(implication, theorem)
    return p.apply(name, kernel.discharge(theorem, case), by)


def obtain_all(p: Proof, names: str, existence: Theorem) -> tuple[list[Term], list[Theorem]]:
    """From "there are x, y, ... with A and B": such things, and A and B of them."""
    examples = []
    for name in names.split():
        example, existence = p.obtain(name, existence)
        examples.append(example)
    return examples, kernel.split(existence)


def choose_each(p: Proof, name: str, theorem: Theorem) -> tuple[Term, Theorem]:
    """From "for each t there is an x with P(t, x)": a function f, and P(t, f(t)) for each t."""
    if theorem.formula.op != "forall":
        raise ProofError(f"cannot choose {name}: {theorem.formula} does not start with 'for all'")
    t = fresh("t", theorem.formula.args[0].sort.domain)
    case = theorem.at(t)
    if case.formula.op != "exists":
        raise ProofError(f"cannot choose {name}: {case.formula} does not start with 'exists'")
    chosen, property_ = kernel.witness(case.formula)
    f = fresh(name, function(t.sort, chosen.sort))
    existence = bind("exists", f, bind("forall", t, case.formula.args[0](f(t))))
    each = kernel.generalise(kernel.detach(property_, case), t)
    return p.obtain(name, kernel.detach(kernel.instance(existence, abstract(t, chosen)), each))


def for_each(theorem: Theorem) -> list[Theorem]:
    """From "for each t, A and B": "for each t, A" and "for each t, B".

    >>> both = kernel.assume(forall(REAL, lambda z: (x < z) & (z < y)))
    >>> [each.formula for each in for_each(both)]
    [forall z: x < z, forall z: z < y]
    """
    t = fresh(theorem.formula.args[0].name, theorem.formula.args[0].sort.domain)
    return [kernel.generalise(part, t) for part in kernel.split(theorem.at(t))]


def meaning(term: Term) -> Term:
    """What an opaque definition says of its arguments."""
    return kernel.unfold(term).formula.args[1]


def opened(theorem: Theorem) -> Theorem:
    """From a formula that is an opaque definition, what it says."""
    return kernel.step(meaning(theorem.formula), [theorem, kernel.unfold(theorem.formula)])


def by_definition(p: Proof, name: str, formula: Term, theorem: Theorem) -> Theorem:
    """The way back from `opened`."""
    return p.have(name, formula, by=kernel.step(formula, [theorem, kernel.unfold(formula)]))
