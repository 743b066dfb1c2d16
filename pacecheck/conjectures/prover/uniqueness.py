"""A bid-maximizing rule has one vector of equilibrium multipliers, also once a buyer is split."""

from pacecheck.conjectures.prover.links import NEWCOMER, N
from pacecheck.conjectures.prover.pair import Pair
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    forall,
    lam,
    maximum,
    total,
    when,
)
from pacecheck.logic.kernel.terms import FALSE, Term

_GETS_LESS = "whoever is paced more spends her budget, and so gets more"


def same_multipliers(pair: Pair) -> list[Theorem]:
    """Each outcome is best at its own bids, yet whoever bids more gets less, by her budget."""
    link, p, new, k = pair.link, pair.p, pair.link.after, pair.link.k
    a, b, u, w = (link.read(each, name) for name in ("alpha", "value") for each in pair.sides)
    gap, agree = lam(N, lambda i: (a[i] - b[i]) * (u[i] - w[i])), lam(N, lambda i: a[i] == b[i])
    parts = []
    if k is not None:  # she is split, and her halves count as one
        other, got = new["alpha"][NEWCOMER], new["value"][NEWCOMER]
        both = gap[k] + (other - a[k]) * got - maximum(other - b[k], 0) * u[k]
        halves = agree[k] & (other == a[k])
        words = "the two halves share her budget"
        parts = [p.have(words, (both <= 0) & (halves | (both < 0)), pair.buyers, effort=3)]
        parts += [
            p.have(
                _GETS_LESS,
                forall(N, lambda i: (i == k) | _falls(gap[i], agree[i])),
                pair.buyers,
            )
        ]
        gap = lam(N, lambda i, rest=gap: when(i == k, both, rest[i]))
        agree = lam(N, lambda i, rest=agree: when(i == k, halves, rest[i]))
    gap, meaning = p.let("D", gap)
    each = forall(N, lambda i: _falls(gap[i], agree[i]))
    falls = p.have("together" if parts else _GETS_LESS, each, by=[meaning, parts or pair.buyers])
    best = pair.within("alpha", "value", sums=True)
    words, whole = "each outcome is best at its own bids", total(N, lambda i: gap[i])
    summed = pair.bench.show(words, whole >= 0, [meaning, *best])
    (h,) = p.fix("h", N)
    with p.given(h, ~agree[h]) as anyone:
        less = p.by_summing("sum over the buyers", whole < 0, by=falls, using=[h])
        p.have("this is absurd", FALSE, by=[summed, less])
    same = forall(N, lambda i: a[i] == b[i])
    same = same if k is None else same & (new["alpha"][NEWCOMER] == a[k])
    found = [p.have("so the multipliers agree", same, by=anyone)]
    if pair.wants_revenue:
        equal = link.old.side["revenue"] == new["revenue"]
        known = found + pair.about_revenue(with_bids=True)
        found.append(pair.bench.show("so do the best total bids", equal, known))
    return found


def _falls(gap: Term, agrees: Term) -> Term:
    return (gap <= 0) & (agrees | (gap < 0))
