"""Tactics for limits: the limit of a formula follows from those of its parts.

`known` are theorems that sequences converge, perhaps for all values of some indices.
"""

from collections.abc import Callable, Iterator, Sequence

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of, bind, definition_of, fresh, implies, lam, when
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import (
    Like,
    Term,
    abstract,
    as_sort,
    expand,
    free_variables,
    spine,
)
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.proof import Proof, Reason

Formula = Callable[[Term], Like]
_LAWS = ("add", "sub", "mul", "abs")  # in the order of the fact `limit_laws`


def tends_to(
    p: Proof, name: str, term: Formula, limit: Like, known: Sequence[Theorem], by: Reason = ()
) -> Theorem:
    """`term(t)` converges to `limit`, where `by` shows that this is what the limit laws give."""
    found = limit_of(term, known)
    sequence, value = _parts(found)
    with_limit = converges(sequence, limit)
    if expand(with_limit) is found.formula:
        return p.have(name, with_limit, by=found)
    same = value == limit
    rewritten = kernel.step(with_limit, [found, kernel.assume(same)])
    return p.apply(name, kernel.discharge(rewritten, same), by)


def at_most_in_the_limit(
    p: Proof, name: str, lower: Formula, upper: Formula, known: Sequence[Theorem], by: Reason = ()
) -> Theorem:
    """Where `by` shows lower(t) <= upper(t) for all t, the same of their limits."""
    return p.apply(name, _order(limit_of(lower, known), limit_of(upper, known)), by)


def in_the_limit(
    p: Proof, name: str, each: Formula, known: Sequence[Theorem], always: Theorem
) -> Theorem:
    """Weak inequalities that hold of every term hold of the limits.

    `always` says that something holds for all t, and is read at the places `each(t)`.
    """
    t = fresh("t", INT)

    def limits(theorem: Theorem) -> list[Theorem]:
        formula = theorem.formula
        if formula.op == "and":
            return [found for part in kernel.split(theorem) for found in limits(part)]
        if formula.op == "forall":
            k = fresh(formula.args[0].name, formula.args[0].sort.domain)
            return [kernel.generalise(found, k) for found in limits(theorem.at(k))]
        if formula.op != "le":
            raise ProofError(f"step '{name}': {formula} need not hold in the limit")
        order = _order(*(_limit(side, t, known) for side in formula.args))
        return [kernel.detach(order, kernel.generalise(theorem, t))]

    found = limits(always.at(each(t)))
    return p.have(name, all_of(*(theorem.formula for theorem in found)), by=found)


def equal_in_the_limit(
    p: Proof, name: str, left: Formula, right: Formula, known: Sequence[Theorem], by: Reason = ()
) -> Theorem:
    """Where `by` shows left(t) = right(t) for all t, the same of their limits."""
    one, other = limit_of(left, known), limit_of(right, known)
    (s, a), (u, b) = _parts(one), _parts(other)
    t = fresh("t", INT)
    same = kernel.assume(bind("forall", t, s(t) == u(t)))
    orders = [
        kernel.detach(_order(*pair), kernel.generalise(kernel.step(goal, [same.at(t)]), t))
        for pair, goal in (((one, other), s(t) <= u(t)), ((other, one), u(t) <= s(t)))
    ]
    return p.apply(name, kernel.discharge(kernel.step(a == b, orders), same.formula), by)


def squeezed(
    p: Proof, name: str, term: Formula, limit: Like, bound: Theorem, by: Reason = ()
) -> Theorem:
    """`bound` says that u converges to 0, and `by` shows |term(t) - limit| <= u(t) for all t."""
    fact = kernel.fact("squeeze").at(_sequence(term), _parts(bound)[0], limit)
    return p.apply(name, _given(fact, bound), by)


def on_subsequence(theorem: Theorem, phi: Term, picks: Theorem) -> Theorem:
    """The same limits along phi, where `picks` says that phi picks a subsequence."""
    if theorem.formula.op == "forall":
        k = fresh(theorem.formula.args[0].name, theorem.formula.args[0].sort.domain)
        return kernel.generalise(on_subsequence(theorem.at(k), phi, picks), k)
    fact = kernel.fact("limit_of_subsequence").at(*_parts(theorem), phi)
    return kernel.detach(fact, theorem, picks)


def limit_of(term: Formula, known: Sequence[Theorem]) -> Theorem:
    """That `term(t)` converges to the same formula of the known limits.

    >>> s = variable("s", function(INT, REAL))
    >>> limit_of(lambda t: s(t) + y, [kernel.assume(converges(s, x))]).formula
    converges(t -> s(t) + y, x + y)
    """
    t = fresh("t", INT)
    return _limit(expand(as_sort(term(t), REAL)), t, known)


def _limit(term: Term, t: Term, known: Sequence[Theorem]) -> Theorem:
    if t not in free_variables(term):
        return kernel.fact("limit_of_constant").at(term)
    for theorem in known:
        for instance in _instances(theorem, abstract(t, term)):
            return instance
    op, args = term.op, term.args
    if op in _LAWS:
        parts = [_limit(arg, t, known) for arg in args]
        (s, a), (u, b) = _parts(parts[0]), _parts(parts[-1])
        laws = kernel.detach(kernel.fact("limit_laws").at(s, u, a, b), *parts)
        return kernel.split(laws)[_LAWS.index(op)]
    if op == "if" and t not in free_variables(args[0]):
        return _by_cases(args[0], _limit(args[1], t, known), _limit(args[2], t, known))
    if op in ("sum", "series") and not any(t in free_variables(arg) for arg in args[1:]):
        k = fresh("k", args[0].sort.domain)
        entry = _limit(args[0](k), t, known)
        terms, limits = abstract(t, args[0]), abstract(k, _parts(entry)[1])
        each = kernel.generalise(entry, k)
        if op == "sum":
            return kernel.detach(kernel.fact("limit_of_sum", k.sort).at(terms, limits), each)
        length = prove(args[1] >= 0, [fact for fact in known if fact.formula.op in ("le", "lt")])
        return kernel.detach(
            kernel.fact("limit_of_series").at(terms, limits, args[1]), length, each
        )
    raise ProofError(f"no limit is known of {term}")


def _by_cases(test: Term, then: Theorem, otherwise: Theorem) -> Theorem:
    (s, a), (u, b) = _parts(then), _parts(otherwise)
    whole = lam(INT, lambda t: when(test, s(t), u(t)))
    cases = prove(implies(test, whole == s) & implies(~test, whole == u), [])
    return kernel.step(converges(whole, when(test, a, b)), [cases, then, otherwise])


def _instances(theorem: Theorem, sequence: Term) -> Iterator[Theorem]:
    """The theorem at the indices, if any, that make it speak of this sequence."""
    indices, formula = [], theorem.formula
    while formula.op == "forall":
        indices.append(fresh("k", formula.args[0].sort.domain))
        formula = formula.args[0](indices[-1])
    head, args = spine(formula)
    values = {index: index for index in indices}
    if head.data is definition_of(converges) and _fits(args[0], sequence, values):
        instance = theorem.at(*values.values())
        if _parts(instance)[0] is sequence:
            yield instance


def _fits(pattern: Term, term: Term, values: dict[Term, Term]) -> bool:
    if pattern in values and pattern.sort == term.sort and not term.loose:
        values[pattern] = term
        return True
    if not any(index in free_variables(pattern) for index in values):
        return pattern is term
    same = pattern.op == term.op != "variable" and len(pattern.args) == len(term.args)
    return same and all(_fits(*pair, values) for pair in zip(pattern.args, term.args, strict=True))


def _order(lower: Theorem, upper: Theorem) -> Theorem:
    (s, a), (u, b) = _parts(lower), _parts(upper)
    return _given(kernel.fact("limits_keep_order").at(s, u, a, b), lower, upper)


def _given(implication: Theorem, *premises: Theorem) -> Theorem:
    """From "A and B imply C" and A, that B implies C."""
    rest = kernel.conjuncts(implication.formula.args[0])[-1]
    return kernel.discharge(kernel.detach(implication, *premises, kernel.assume(rest)), rest)


def _parts(convergence: Theorem) -> tuple[Term, Term]:
    head, args = spine(convergence.formula)
    if head.data is not definition_of(converges):
        raise ProofError(f"{convergence.formula} does not say that a sequence converges")
    return args[0], args[1]


def _sequence(term: Formula) -> Term:
    return lam(INT, lambda t: as_sort(term(t), REAL))
