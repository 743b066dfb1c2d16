"""A bound on the move of each single buyer adds up to a bound on the move of all."""

from pacecheck.claims.model.symbols import Buyer, Vector, alpha, beta
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, forall, implies, lam, total, when
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import BOOL, REAL, function
from pacecheck.logic.kernel.terms import FALSE, TRUE, Like, Term, variable
from pacecheck.logic.tactics.proof import Block, Proof

_f = variable("F", function(Vector, REAL))
_rate = variable("c", REAL)
_costs = variable("w", Vector)
_group, _mover = variable("S", function(Buyer, BOOL)), variable("k", Buyer)


def one_step_of_the_way(a: Term, b: Term, k: Term) -> Term:
    """From a to b, buyer k goes from alpha to beta. Each of the others rests at one of the two."""
    rest = forall(
        Buyer,
        lambda j: implies(j != k, (a[j] == b[j]) & ((a[j] == alpha[j]) | (a[j] == beta[j]))),
    )
    return all_of(a[k] == alpha[k], b[k] == beta[k], rest)


_each_step = forall(
    (Vector, Vector, Buyer),
    lambda a, b, k: implies(one_step_of_the_way(a, b, k), _f(b) - _f(a) <= _rate * _costs[k]),
)


@lemma(given=~_group[_mover])
def one_more_term() -> Term:
    wider = total(Buyer, lambda j: when(_group[j] | (j == _mover), _costs[j], 0))
    return wider == total(Buyer, lambda j: when(_group[j], _costs[j], 0)) + _costs[_mover]


@one_more_term.proof
def _(p: Proof) -> None:
    single = p.fact(sums.sum_single, Buyer).at(_mover, _costs[_mover])
    p.by_summing("term by term", p.goal, by=~_group[_mover], weighted=[(single, 1)])


@lemma(given=_each_step)
def steps_add_up() -> Term:
    return _f(beta) - _f(alpha) <= _rate * total(Buyer, lambda j: _costs[j])


@steps_add_up.proof
def _(p: Proof) -> None:
    def moved(S: Term) -> Term:
        return lam(Buyer, lambda j: when(S[j], beta[j], alpha[j]))

    def cost(S: Term) -> Term:
        return total(Buyer, lambda j: when(S[j], _costs[j], 0))

    def holds(S: Term) -> Term:
        return _f(moved(S)) - _f(alpha) <= _rate * cost(S)

    nobody, everybody = lam(Buyer, lambda j: FALSE), lam(Buyer, lambda j: TRUE)
    start = [
        p.have("nobody has moved", moved(nobody) == alpha),
        p.by_summing("at no cost", cost(nobody) == 0),
    ]
    first = p.have("at the start", holds(nobody), by=start)
    (S,), (k,) = p.fix("S", function(Buyer, BOOL)), p.fix("k", Buyer)
    with p.given(S, k, holds(S), ~S[k]) as one_more:
        wider = lam(Buyer, lambda j: S[j] | (j == k))
        move = p.apply("she moves", p.hypothesis(_each_step).at(moved(S), moved(wider), k))
        added = p.use(one_more_term, {_group: S, _mover: k})
        p.have("add up", holds(wider), by=[move, added])
    each = p.induction_over("move one buyer at a time", Buyer, holds, by=[first, one_more])
    end = [
        p.have("everybody has moved", moved(everybody) == beta),
        p.by_summing("all terms", cost(everybody) == total(Buyer, lambda j: _costs[j])),
    ]
    p.have("at the end", p.goal, by=[each.at(everybody), end])


def add_up_steps(p: Proof, f: Term, rate: Like, costs: Term, each_step: Block) -> Theorem:
    """f(beta) - f(alpha) is at most rate * sum(costs), if k's step adds at most rate * costs[k]."""
    return p.use(steps_add_up, {_f: f, _rate: rate, _costs: costs}, by=each_step)
