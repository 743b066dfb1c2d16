"""When a term has a value: each partial operation in it is used inside its domain.

Formulas are read from left to right, so that `x > 0 and log(x) < 1` is always defined.
"""

from collections.abc import Callable
from functools import cache

from pacecheck.logic.kernel.language import (
    all_of,
    bind,
    define,
    exists,
    forall,
    fresh,
    implies,
    iterate,
)
from pacecheck.logic.kernel.library.expectation import stays_between
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, expand, spine, substitute

Domain = Callable[[Term], Term]  # what an operation asks of its arguments


def defined(term: Term) -> Term:
    """No divisor is zero, and no log or root is taken outside its domain."""
    return _inside(_arithmetic_domain, expand(term))


def finite(term: Term) -> Term:
    """Each supremum is of a bounded function, and each expectation of a bounded measurable one.
    No sum or iteration has a negative length."""
    return _inside(_analytic_domain, expand(term))


def bounded_above(f: Term) -> Term:
    return expand(exists(REAL, lambda c: forall(f.sort.domain, lambda x: f(x) <= c)))


def integrable(f: Term, point: Term, low: Term) -> Term:
    return _integrable(point.sort)(f, point, low)


@cache
def _integrable(vector: Sort) -> Term:
    @define(r"\mathbb E[#1(#2)] \text{ exists}", function(vector, REAL), vector, REAL, opaque=True)
    def is_integrable(f: Term, point: Term, low: Term) -> Term:
        """It is measurable, and bounded wherever the scaled point can fall."""
        return exists(REAL, lambda bottom, top: stays_between(bottom, top, f, point, low))

    return is_integrable


def _arithmetic_domain(term: Term) -> Term:
    op, args = term.op, term.args
    if op in ("derivative", "integral"):  # no claim needs one, so none is taken to exist
        return FALSE
    if op == "div" and not (args[1].op == "number" and args[1].data):
        return args[1] != 0
    if op == "log":
        return expand(args[0] > 0)
    return expand(args[0] >= 0) if op == "sqrt" else TRUE


def _analytic_domain(term: Term) -> Term:
    op, args = term.op, term.args
    if op == "greatest" and args[0].sort.domain.kind != "index":
        return bounded_above(args[0])
    if op == "mean":
        return integrable(*args)
    if op == "choice":
        return exists(term.sort, lambda x: args[0](x))
    return expand(args[-1] >= 0) if op in ("series", "iterate") else TRUE


@cache
def _inside(domain: Domain, term: Term) -> Term:
    op, args = term.op, term.args
    head, arguments = spine(term)
    if head.op == "definition":
        return _inside(domain, expand(head.data.body(*arguments)))
    if op == "lambda":
        point = fresh(term.name, term.sort.domain)
        return _for_all(point, _inside(domain, term(point)))
    if op in ("series", "iterate") and domain is _analytic_domain:
        return all_of(*(_inside(domain, arg) for arg in args[1:]), domain(term), _each_round(term))
    needs = [_inside(domain, arg) for arg in args]
    if op == "implies":
        return needs[0] & _guarded(args[0], needs[1])
    if op == "if":
        return needs[0] & _guarded(args[0], needs[1]) & _guarded(~args[0], needs[2])
    if op in ("and", "or"):
        reached = [arg if op == "and" else ~arg for arg in args]
        return all_of(*(_after(reached[:k], need) for k, need in enumerate(needs)))
    return all_of(*dict.fromkeys([*needs, domain(term)]))


def _each_round(term: Term) -> Term:
    """A summand, or the step of an iteration, is needed only where it is reached."""
    f, s = term.args[0], fresh("s", INT)
    point = fresh("x", f.sort.domain)
    reached = s if term.op == "series" else iterate(f, term.args[1], s)
    need = substitute(_inside(_analytic_domain, f(point)), {point: reached})
    return _for_all(s, _guarded(expand((s >= 0) & (s < term.args[-1])), need))


def _for_all(point: Term, need: Term) -> Term:
    return TRUE if need is TRUE else bind("forall", point, need)


def _guarded(condition: Term, need: Term) -> Term:
    return TRUE if need is TRUE else implies(condition, need)


def _after(earlier: list[Term], need: Term) -> Term:
    return _guarded(all_of(*earlier), need) if earlier else need
