"""What the words around a formula add to it. Each raises `Unreadable` where they no longer fit."""

from pacecheck.audit.notation.rows import Unreadable
from pacecheck.claims.model.dynamics import R_B
from pacecheck.claims.model.symbols import buyer, eta, t
from pacecheck.claims.paper.bid_maximizing.tightness import m
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import all_of, bind, implies
from pacecheck.logic.kernel.terms import Term, expand, free_variables, subterms


def range_of_goods(formula: Term) -> Term:
    """The paper's m is any integer in the range. The claims count goods with it, so from 1."""

    def keeps_positive(bound: Term) -> bool:
        if bound.op not in ("le", "lt", "eq"):
            return False
        low, high = bound.args[:: -1 if bound.op == "eq" and bound.args[1].op == "number" else 1]
        is_lower = high is expand(m) and low.op == "number"
        return is_lower and (low.data >= 0 if bound.op == "lt" else low.data > 0)

    if not any(map(keeps_positive, conjuncts(expand(formula)))):
        raise Unreadable("it may let m be 0 or less, and the claims speak of m goods")
    return formula


def from_that_round_on(formula: Term) -> Term:
    """A horizon that one may take: what is said holds from that round on."""
    if formula.op not in ("le", "lt", "ge", "gt", "eq"):
        raise Unreadable("it is no bound on the horizon")
    later, earlier = formula.args[:: -1 if formula.op in ("le", "lt") else 1]
    if later.op != "real" or later.args[0] is not t or t in free_variables(earlier):
        raise Unreadable("it no longer bounds the horizon from below")
    return later >= earlier if formula.op == "eq" else formula


def never_negative(value: Term) -> Term:
    """The claims apply the rivals' bound on the step only where R_B is positive."""
    for part in subterms(expand(value)):
        if part.op in ("sub", "neg", "log") or (part.op == "number" and part.data < 0):
            raise Unreadable("it may now be negative, and the claims take it not to be")
    return value


def _factors(term: Term) -> tuple[list[Term], list[Term]]:
    """What a product multiplies, and what it divides by."""
    if term.op not in ("mul", "div"):
        return [term], []
    above, below = _factors(term.args[0])
    more, less = _factors(term.args[1]) if term.op == "mul" else ([], [term.args[1]])
    return above + more, below + less


def _is_finite(bound: Term) -> list[Term]:
    """That no divisor with R_B in it is zero. R_B is never negative."""
    above, below = _factors(bound)
    inner = [part.args[1] for part in subterms(*above, *below) if part.op == "div"]
    multiples = {each for each in below if R_B in set(_factors(each)[0])}
    if R_B in set(subterms(*inner)) or (multiples and R_B in set(above)):
        raise Unreadable("it is not clear what the bound is for a lone buyer, whose R_B is 0")
    divisors = [each for each in below if R_B in set(subterms(each))]
    return [R_B > 0 if each in multiples else each != 0 for each in divisors]


def step_interval(formula: Term) -> Term:
    """One bound at a time. An upper bound whose divisor vanishes with R_B is infinite."""

    def bounds(each: Term) -> list[Term]:
        if each.op in ("ge", "gt"):
            larger, smaller = each.args
            return bounds(smaller <= larger if each.op == "ge" else smaller < larger)
        if each.op not in ("le", "lt") or each.args[0] is not eta:
            return [each]
        upper = each.args[1]
        if upper.op == "min":
            return [b for u in upper.args for b in bounds(eta <= u if each.op == "le" else eta < u)]
        guards = _is_finite(upper)
        return [implies(all_of(*guards), each) if guards else each]

    return all_of(*(bound for each in conjuncts(formula) for bound in bounds(each)))


def in_every_round(formula: Term) -> Term:
    return bind("forall", t, bind("forall", buyer, implies(t >= 0, formula)))
