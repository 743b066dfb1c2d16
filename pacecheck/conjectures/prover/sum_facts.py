"""The instances of textbook facts that a goal's sums, maxima, logs and roots call for."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    any_of,
    exp,
    forall,
    fresh,
    implies,
    lam,
    log,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, Sort, function
from pacecheck.logic.kernel.terms import (
    Like,
    Term,
    abstract,
    as_sort,
    expand,
    free_variables,
    subterms,
)
from pacecheck.logic.tactics.instantiation import prove

_ZERO = as_sort(0, REAL)
_EXTREMES = {"greatest": "finite_maximum", "least": "finite_minimum"}


def combined(parts: Sequence[tuple[Fraction, Term]]) -> tuple[Term, list[Theorem]]:
    """The function Σ c·f, and the facts that its sum is the same combination of their sums."""
    sort = parts[0][1].sort.domain
    scaled = [lam(sort, lambda i, c=c, f=f: c * f(i)) for c, f in parts]
    facts = [_homogeneous(c, f) for c, f in parts]
    summand = scaled[0]
    for part in scaled[1:]:
        facts.append(kernel.fact("sum_additive", sort).at(summand, part))
        summand = lam(sort, lambda i, a=summand, b=part: a(i) + b(i))
    return summand, facts


def _homogeneous(factor: Like, f: Term) -> Theorem:
    return kernel.fact("sum_homogeneous", f.sort.domain).at(factor, f)


def at_least_named(f: Term, named: Sequence[Term]) -> Theorem:
    """If no other term is negative, a sum is at least its named terms, each counted once."""
    return _at_least_named(f.sort.domain, len(named)).at(f, *named)


@cache
def _at_least_named(sort: Sort, count: int) -> Theorem:
    f, named = fresh("f", function(sort, REAL)), [fresh("p", sort) for _ in range(count)]
    others = forall(sort, lambda i: any_of(*(i == point for point in named), f(i) >= 0))
    parts = [
        when(all_of(*(point != other for other in named[:k])), f(point), _ZERO)
        for k, point in enumerate(named)
    ]
    pairs = list(zip(named, parts, strict=True))
    spikes = [lam(sort, lambda i, p=p, c=c: when(i == p, c, _ZERO)) for p, c in pairs]
    rest, facts = combined([(Fraction(1), f), *((Fraction(-1), spike) for spike in spikes)])
    facts += [kernel.fact("sum_single", sort).at(*pair) for pair in pairs]
    each = prove(forall(sort, lambda i: rest(i) >= 0), [kernel.assume(others)])
    facts.append(kernel.detach(kernel.fact("sum_nonnegative", sort).at(rest), each))
    theorem = kernel.step(total(sort, lambda i: f(i)) >= sum(parts, _ZERO), facts)
    theorem = kernel.discharge(theorem, expand(others))
    for symbol in reversed([f, *named]):
        theorem = kernel.generalise(theorem, symbol)
    return theorem


def facts_about(closed: Sequence[Term], stated: Sequence[Term]) -> list[Theorem]:
    """`closed` are the terms in sight. `stated` also has those under a binder."""
    ops = {term.op for term in stated}
    facts = [_tangent(op) for op in ("log", "exp") if op in ops]
    if sum(term.op == "log" for term in stated) > 1:
        facts.append(kernel.fact("log_increasing"))
    if sum(term.op == "exp" for term in stated) > 1:
        facts.append(_exp_increasing())
    facts += [kernel.fact("square_root")] * ("sqrt" in ops)
    sums = {term: term for term in closed if term.op == "sum"}
    for term in closed:
        if term.op == "eq" and term.args[1].op == "sum":
            sums.setdefault(term.args[0], term.args[1])
    for term in closed:
        facts += _products(term, sums)
        if term.op in _EXTREMES:
            facts.append(_extreme(term))
            shares = (s.args[0] for s in sums if s.op == "sum" and _is_entry(s.args[0]))
            facts += [_homogeneous(term, f) for f in shares if f.sort == term.args[0].sort]
        if term.op == "sum":
            facts += _inside(term.args[0])
    return list({fact.formula: fact for fact in facts}.values())


@cache
def _tangent(op: str) -> Theorem:
    """The simplest bounds on log or exp, with no mention of a second one."""
    x = fresh("x", REAL)
    point = x if op == "log" else exp(x)
    tangent = kernel.fact("log_below_tangent")
    known = [tangent.at(point, 1), tangent.at(1, point), kernel.fact("log_of_one")]
    if op == "log":
        bounds = implies(x > 0, (log(x) <= x - 1) & (x - 1 <= x * log(x)))
    else:
        bounds = (point > 0) & (point >= 1 + x) & (point * (1 - x) <= 1)
        known.append(kernel.fact("exp_inverts_log").at(x))
    return kernel.generalise(kernel.step(bounds, known), x)


@cache
def _exp_increasing() -> Theorem:
    x, y = fresh("x", REAL), fresh("y", REAL)
    known = [kernel.fact("exp_inverts_log").at(z) for z in (x, y)]
    known += [kernel.fact("log_increasing").at(exp(y), exp(x))]
    order = kernel.step(implies(x < y, exp(x) < exp(y)), known)
    return kernel.generalise(kernel.generalise(order, y), x)


def _is_entry(f: Term) -> bool:
    """Whether it only looks up a row or a column of a table."""
    return f.op == "apply" or (f.op == "lambda" and f.args[0].op == "apply")


def _extreme(term: Term) -> Theorem:
    return kernel.fact(_EXTREMES[term.op], term.args[0].sort.domain).at(term.args[0])


def _products(term: Term, sums: dict[Term, Term]) -> Iterator[Theorem]:
    """A factor may go inside a sum, and so may a quotient by that sum."""
    if term.op == "mul" and term.sort == REAL and all(a.op != "number" for a in term.args):
        for factor, other in (term.args, term.args[::-1]):
            if other in sums:
                yield _homogeneous(factor, sums[other].args[0])
    if term.op == "div" and term.args[1] in sums:
        yield _homogeneous(term, sums[term.args[1]].args[0])


def _inside(f: Term) -> Iterator[Theorem]:
    """A constant factor may come out of a sum, and a maximum in it bounds its own entries."""
    point = fresh("i", f.sort.domain)
    for inner in inner_parts(f):
        if inner(point).op in _EXTREMES:
            yield kernel.generalise(_extreme(inner(point)), point)
    body = f.args[0] if f.op == "lambda" else f
    if f.op == "lambda" and not body.loose and body.op != "number":
        yield _homogeneous(body, lam(f.sort.domain, lambda i: 1))
    if body.op in ("mul", "div"):
        left, right = f(point).args
        if body.op == "div" and not body.args[1].loose and right.op != "number":
            yield _homogeneous(1 / right, lam(f.sort.domain, lambda i: f(i).args[0]))
        elif body.op == "mul" and not body.args[0].loose and left.op != "number":
            yield _homogeneous(left, lam(f.sort.domain, lambda i: f(i).args[1]))
        elif body.op == "mul" and not body.args[1].loose and right.op != "number":
            yield _homogeneous(right, lam(f.sort.domain, lambda i: f(i).args[0]))


def inner_parts(f: Term) -> list[Term]:
    """The sums and extremes that stand in f(i) and depend on i, each as a function of i."""
    point = fresh("i", f.sort.domain)
    parts = [t for t in subterms(f(point)) if t.op in ("sum", *_EXTREMES) and not t.loose]
    return [abstract(point, part) for part in parts if point in free_variables(part)]
