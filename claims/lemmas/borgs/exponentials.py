"""Small facts about exponentials and minima that the proofs about both dynamics use."""

from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, exp, forall, implies, least, log
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.tactics.proof import Proof, Reason

x, s, r = (variable(name, REAL) for name in "xsr")
entries = variable("f", Vector)
LOG_ORDER = (logarithms.log_increasing, logarithms.log_of_one)


@lemma()
def exp_above_tangent() -> Term:
    return (exp(s) > 0) & (exp(s) >= 1 + s) & implies(s <= 0, exp(s) <= 1)


@exp_above_tangent.proof
def _(p: Proof) -> None:
    tangent = p.fact(logarithms.log_below_tangent).at(exp(s), 1)
    p.have("take logs", p.goal, by=[tangent, logarithms.exp_inverts_log, LOG_ORDER])


@lemma(given=s + r == 0)
def exp_cancels() -> Term:
    return (exp(s) * exp(r) == 1) & (exp(s) > 0) & (exp(r) > 0)


@exp_cancels.proof
def _(p: Proof) -> None:
    product = p.fact(logarithms.log_of_product).at(exp(s), exp(r))
    p.have("take logs", p.goal, by=[product, logarithms.exp_inverts_log, LOG_ORDER, s + r == 0])


@lemma(given=x > 0)
def step_in_logs() -> Term:
    moved = x * exp(s)
    return all_of(
        moved > 0,
        log(moved) == log(x) + s,
        implies(s >= 0, moved >= x),
        implies(s <= 0, moved <= x),
    )


@step_in_logs.proof
def _(p: Proof) -> None:
    product = p.fact(logarithms.log_of_product).at(x, exp(s))
    inverse = p.fact(logarithms.exp_inverts_log).at(s)
    p.have("take logs", p.goal, by=[product, inverse, p.use(exp_above_tangent), x > 0])


def stepped(p: Proof, start: Like, exponent: Like, by: Reason = ()) -> Theorem:
    """The sign and the log of start * exp(exponent), where `by` shows that start is positive."""
    return p.use(step_in_logs, {x: start, s: exponent}, by=by)


@lemma(given=[x > 0, r > 0])
def log_of_ratio() -> Term:
    return (x / r > 0) & (log(x / r) == log(x) - log(r))


@log_of_ratio.proof
def _(p: Proof) -> None:
    ratio = p.have("the ratio is positive", (x / r > 0) & (x / r * r == x), by=[x > 0, r > 0])
    product = p.fact(logarithms.log_of_product).at(x / r, r)
    p.have("the log of a product", p.goal, by=[ratio, product, r > 0])


def divided(p: Proof, top: Like, bottom: Like, by: Reason = ()) -> Theorem:
    """The sign and the log of top / bottom, where `by` shows that both are positive."""
    return p.use(log_of_ratio, {x: top, r: bottom}, by=by)


@lemma(given=forall(Buyer, lambda i: entries[i] > 0))
def least_is_positive() -> Term:
    bottom = least(Buyer, lambda i: entries[i])
    return (bottom > 0) & forall(Buyer, lambda i: entries[i] >= bottom)


@least_is_positive.proof
def _(p: Proof) -> None:
    attained = p.fact(sums.finite_minimum, Buyer).at(entries)
    p.have("it is one of the entries", p.goal, by=[attained, *p.statement.given])


def smallest(p: Proof, vector: Term, by: Reason) -> Theorem:
    """The least entry is a positive lower bound, where `by` shows that all are positive."""
    return p.use(least_is_positive, {entries: vector}, by=by)
