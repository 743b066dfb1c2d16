"""In a queue by bid, those whose bids rise get no less, however ties are broken at either point.

A lot is served when there is a cutoff: bids above it get their request, bids below it get nothing,
and the lot runs out unless the cutoff is the reserve. Each lemma is about one lot; a mechanism's
lots add up. Automatic proofs cite them for every mechanism of this form.
"""

from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    forall,
    implies,
    operations_in,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import BOOL, REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

a, b, x, y, request = (variable(name, Vector) for name in ("a", "b", "xi", "zeta", "s"))
cut_a, cut_b, reserve, capacity = (variable(name, REAL) for name in ("sigma", "tau", "r", "C"))
group = variable("G", function(Buyer, BOOL))


def _served(bids: Term, shares: Term, cutoff: Term) -> Term:
    def holds(i: Term) -> Term:
        return all_of(
            (bids[i] >= 0) & between(0, shares[i], request[i]),
            implies(shares[i] > 0, bids[i] >= cutoff),
            implies(shares[i] < request[i], bids[i] <= cutoff),
        )

    return forall(Buyer, holds)


def _sold(shares: Term) -> Term:
    return total(Buyer, lambda i: shares[i])


def _bid_for(shares: Term) -> Term:
    return total(Buyer, lambda i: when(group[i], a[i] * shares[i], 0))


_SERVED = (_served(a, x, cut_a), _served(b, y, cut_b))
# The reserve is that at the bids `a`. At `b` it may be higher.
_SUPPLY = (
    reserve >= 0,
    cut_b >= reserve,
    _sold(y) <= capacity,
    implies(cut_a > reserve, _sold(x) == capacity),
)
_RISE = forall(Buyer, lambda i: when(group[i], (a[i] > b[i]) | (a[i] == 0), a[i] <= b[i]))
_STAY = forall(Buyer, lambda i: when(group[i], a[i] >= b[i], (a[i] < b[i]) | (a[i] == 0)))


@lemma(given=[_SERVED, _SUPPLY, _RISE])
def rising_bidders_gain() -> Term:
    return _bid_for(y) <= _bid_for(x)


@lemma(given=[_SERVED, _SUPPLY, _STAY, reserve == 0])
def unmoved_bidders_gain() -> Term:
    return _bid_for(y) <= _bid_for(x)


def _by_cases(p: Proof, higher_cutoff: Term) -> None:
    signs = [each for each in p.statement.hypotheses if "sum" not in operations_in(each)]
    with p.given(~higher_cutoff) as low:
        p.by_summing("each of the group who was served is now served in full", p.goal, by=signs)
    with p.given(higher_cutoff) as high:
        more = p.have("the lot runs out", _sold(y) <= _sold(x), by=[_SUPPLY, signs])
        words = "the rest get no more, and what the group gains is bid at least the cutoff"
        p.by_summing(words, p.goal, by=signs, weighted=[(more, cut_a)])
    p.have("in either case", p.goal, by=[low, high])


rising_bidders_gain.proof(lambda p: _by_cases(p, cut_a > cut_b))
unmoved_bidders_gain.proof(lambda p: _by_cases(p, (cut_a >= cut_b) & (cut_a > 0)))
