"""The standard ways to compare an equilibrium with multipliers that are feasible for its budgets.

They are tactics, for any set of buyers and any payment rule: each adds its steps to a proof.
"""

from dataclasses import dataclass

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    exists,
    forall,
    implies,
    lam,
    maximum,
    power,
    total,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import FALSE, Term
from pacecheck.logic.tactics.proof import Proof, Reason


@dataclass(frozen=True)
class Comparison:
    """`rival` is feasible for `budgets` under `rule`, and `settled` is an equilibrium there."""

    rule: Term
    budgets: Term
    rival: Term
    settled: Term

    @property
    def buyers(self) -> Sort:
        return self.budgets.sort.domain

    @property
    def is_feasible(self) -> Term:
        a, paid = self.rival, self.rule(self.rival)
        return forall(self.buyers, lambda i: between(0, a[i], 1) & (paid[i] <= self.budgets[i]))

    @property
    def is_settled(self) -> Term:
        b, paid, B = self.settled, self.rule(self.settled), self.budgets

        def holds(i: Term) -> Term:
            ranges = all_of(B[i] > 0, b[i] > 0, b[i] <= 1)
            return ranges & (paid[i] <= B[i]) & implies(b[i] < 1, paid[i] == B[i])

        return forall(self.buyers, holds)

    @property
    def is_below(self) -> Term:
        return forall(self.buyers, lambda i: self.rival[i] <= self.settled[i])


def largest_ratio(
    p: Proof, c: Comparison, known: Reason, A1: Theorem, A4: Theorem, kappa: Term, signs: Reason
) -> Theorem:
    """Under A1 and A4, the rival is below. `known` gives `is_feasible` and `is_settled`, and
    `signs` that the exponents `kappa` are positive."""
    N, a, b, pay, B = c.buyers, c.rival, c.settled, c.rule, c.budgets
    top = p.fact(sums.finite_maximum, N).at(lam(N, lambda i: a[i] / b[i]))
    some = exists(N, lambda h: forall(N, lambda i: a[i] / b[i] <= a[h] / b[h]))
    h, largest = p.obtain("h", p.quietly(some, top), "take the buyer h with the largest ratio")
    ratio = a[h] / b[h]
    lowered = lam(N, lambda i: a[i] / ratio)
    with p.given(ratio > 1) as above:
        lower = p.have(
            "dividing by it keeps her multiplier, and lowers those of the others",
            (lowered[h] == b[h]) & forall(N, lambda i: between(0, lowered[i], b[i])),
            by=[largest, known],
        )
        eased = p.apply("so by A1 she pays no less", A1.at(b, lowered, h), by=lower)
        spent = p.have("she is paced, so she spends her budget", pay(b)[h] == B[h], by=known)
        same = p.quietly(lam(N, lambda i: ratio * lowered[i]) == a)
        scales = p.have(
            "scaling all bids back scales her payment, by A4",
            pay(a)[h] >= power(ratio, kappa[h]) * pay(lowered)[h],
            by=[A4.at(lowered, ratio, h), lower, same],
        )
        at = {sums_and_powers.x: ratio, sums_and_powers.f: kappa[h]}
        factor = p.use(sums_and_powers.power_exceeds_one, at, by=signs)
        p.have("so she overspends, which is absurd", FALSE, [eased, spent, scales, factor, known])
    return p.have("so no ratio is above 1", c.is_below, by=[above, largest, known])


def feasible_join(p: Proof, c: Comparison, known: Reason, A1: Theorem) -> tuple[Term, Theorem]:
    """Under A1: the entrywise maximum of the two, and that it is feasible."""
    N, a, b = c.buyers, c.rival, c.settled
    join = lam(N, lambda i: maximum(a[i], b[i]))
    return join, p.have(
        "in their join each buyer has one of her two multipliers, and stronger opponents",
        forall(N, lambda i: c.rule(join)[i] <= c.budgets[i]),
        by=[A1.at(join, a), A1.at(join, b), known],
    )


def those_who_rise(p: Proof, c: Comparison, known: Reason, A1: Theorem, A2: Theorem) -> Theorem:
    """Under A1 and A2, the rival is below."""
    N, a, b = c.buyers, c.rival, c.settled
    rises = lam(N, lambda i: a[i] > b[i])
    join, within = feasible_join(p, c, known, A1)

    def paid(point: Term) -> Term:
        return total(N, lambda i: when(rises[i], c.rule(point)[i], 0))

    no_more = p.by_summing(
        "sum over those who rise in the join: they had spent their budgets, so they pay no more",
        paid(join) <= paid(b),
        by=[within, known],
    )
    (h,) = p.fix("h", N)
    with p.given(h, rises[h]) as anyone:
        pays = p.by_summing("then they pay something", paid(b) > 0, by=known)
        more = p.apply("so by A2 they pay more", A2.at(rises, join, b), by=[known, pays])
        p.note("this is absurd", kernel.step(FALSE, [more, no_more]))
    return p.have("so nobody rises", c.is_below, by=anyone)


def earns_most(p: Proof, c: Comparison, known: Reason, A1: Theorem, A3: Theorem) -> Theorem:
    """Under A1 and A3, the rival brings no more revenue."""
    join, within = feasible_join(p, c, known, A1)

    def revenue(point: Term) -> Term:
        return total(c.buyers, lambda i: c.rule(point)[i])

    no_more = p.by_summing(
        "at the join, each buyer had spent her budget or faces higher bids, so she pays no more",
        revenue(join) <= revenue(c.settled),
        by=[within, A1.at(join, c.settled), known],
    )
    no_less = p.apply("by A3, higher bids earn no less", A3.at(join, c.rival), by=known)
    most = revenue(c.rival) <= revenue(c.settled)
    return p.have("so the equilibrium earns the most", most, by=[no_more, no_less])


def leader_pays_more(
    p: Proof,
    pay: Term,
    a: Term,
    b: Term,
    i: Term,
    factor: Term,
    by: Reason,
    A1: Theorem,
    A4: Theorem,
) -> Theorem:
    """Under A1 and A4, where `by` shows that from the vector a to b, buyer i's multiplier grows
    by the factor and nobody's by more: her payment grows as A4 says."""
    scaled = lam(i.sort, lambda h: factor * a[h])
    grows = p.apply("a common step up raises her payment, by A4", A4.at(a, factor, i), by=by)
    eased = p.apply("no rival rises further than she does", A1.at(scaled, b, i), by=by)
    return p.note("combine", kernel.step(grows.formula.args[0] <= pay(b)[i], [grows, eased]))
