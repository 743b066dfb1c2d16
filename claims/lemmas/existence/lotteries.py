"""Lotteries over a fixed number of bids that approach a profile: in the limit, a tie-break."""

from pacecheck.claims.model.assumptions import MODEL, positive_bound
from pacecheck.claims.model.continuity import Path
from pacecheck.claims.model.definitions import in_unit_box, nonnegative
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, buyer, pay
from pacecheck.claims.model.tie_breaking import (
    Point,
    allocation,
    bounded_outcomes,
    is_limit_outcome,
    is_tie_break,
    mixture,
    radius,
)
from pacecheck.claims.remarks.smoothing import payment_bounds
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import all_of, between, exists, forall, lam, series
from pacecheck.logic.kernel.library import limits
from pacecheck.logic.kernel.library.notions import (
    INDICES,
    SEQUENCE,
    along,
    each_converges,
    picks_subsequence,
)
from pacecheck.logic.kernel.sorts import INT, function
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.tactics.convergence import (
    at_most_in_the_limit,
    equal_in_the_limit,
    on_subsequence,
    tends_to,
)
from pacecheck.logic.tactics.existentials import by_definition, exhibit, meaning, obtain_all
from pacecheck.logic.tactics.proof import Proof, Reason

# The t-th lottery has N tickets. Ticket m has the weight w(t)(m) and the multipliers b(t)(m).
count = variable("N", INT)
weights = variable("w", function(INT, SEQUENCE))
points = variable("points", function(INT, Path), r"b^{#1, #2}")
final_weights = variable("w_star", SEQUENCE)
final_allocations = variable("xs", function(INT, Point), r"x^{*, #1}")
final_payments = variable("qs", Path, r"p^{*, #1}")


def on_tickets(rule: Term, bids: Term) -> Term:
    """What the allocation rule or the payment rule gives, for each lottery and ticket."""
    return lam(INT, lambda t, m: rule(bids(t)(m)))


def averages(rule: Term, w: Term, bids: Term, N: Term) -> Term:
    """What it gives on average, in each lottery."""
    return lam(INT, lambda t: mixture(N, w(t), on_tickets(rule, bids)(t)))


def tickets_converge(family: Term, limit: Term) -> Term:
    return forall(INT, lambda m: each_converges(lam(INT, lambda t: family(t)(m)), limit(m)))


def tends_to_tie_break(w: Term, bids: Term, N: Term, x: Term, q: Term) -> Term:
    return all_of(
        is_tie_break(alpha, x, q),
        each_converges(averages(allocation, w, bids, N), x),
        each_converges(averages(pay, w, bids, N), q),
    )


def accumulates(w: Term, bids: Term, N: Term) -> Term:
    """Along a subsequence, the average outcomes of the lotteries converge to a tie-break."""
    return exists(
        (INDICES, Point, Vector),
        lambda phi, x, q: (
            picks_subsequence(phi) & tends_to_tie_break(along(w, phi), along(bids, phi), N, x, q)
        ),
    )


are_weights = forall(INT, lambda t, m: between(0, weights(t)(m), 1))
add_up = forall(INT, lambda t: series(count, lambda m: weights(t)(m)) == 1)
points_in_box = forall(INT, lambda t, m: in_unit_box(points(t)(m)))
points_converge = tickets_converge(points, lam(INT, lambda m: alpha))
LOTTERIES = (count >= 1, are_weights, add_up, points_in_box, points_converge)
outcomes_converge = (
    tickets_converge(on_tickets(allocation, points), final_allocations),
    tickets_converge(on_tickets(pay, points), final_payments),
)
weights_converge = each_converges(weights, final_weights)
mixed = [mixture(count, final_weights, each) for each in (final_allocations, final_payments)]


@lemma(given=[LOTTERIES, outcomes_converge, weights_converge])
def limit_of_lotteries() -> Term:
    return tends_to_tie_break(weights, points, count, *mixed)


@limit_of_lotteries.proof
def _(p: Proof) -> None:
    tickets = [p.hypothesis(each) for each in (points_converge, *outcomes_converge)]
    known = [*tickets, p.hypothesis(weights_converge), p.hypothesis(count >= 1)]
    (m,) = p.fix("m", INT)
    with p.given(m) as are_limit_outcomes:
        bids = lam(INT, lambda t: points(t)(m))
        signs = forall(INT, lambda t: nonnegative(bids(t)))
        approach = [p.have("no bid is negative", signs, points_in_box), *(k.at(m) for k in tickets)]
        outcome = is_limit_outcome(alpha, final_allocations(m), final_payments(m))
        exhibit(p, "follow one ticket", meaning(outcome), bids, by=approach)
        by_definition(p, "so its limit is a limit outcome", outcome, p.last_step)
    with p.given(m) as not_negative:
        weight = lam(INT, lambda t: weights(t)(m))
        at_most_in_the_limit(p, "no weight is negative", lambda t: 0, weight, known, are_weights)
    all_weights = lam(INT, lambda t: series(count, lambda m: weights(t)(m)))
    one = equal_in_the_limit(p, "they add up to 1", all_weights, lambda t: 1, known, by=add_up)
    lottery = (count, final_weights, final_allocations, final_payments)
    needs = (count >= 1, not_negative, one, are_limit_outcomes)
    tie_break = is_tie_break(alpha, *mixed)
    exhibit(p, "mix the limit outcomes", meaning(tie_break), *lottery, by=needs)
    parts = [by_definition(p, "that is a tie-break", tie_break, p.last_step)]

    def converge(rule: Term, limit: Term) -> Theorem:
        (k,), average = p.fix("k", limit.sort.domain), averages(rule, weights, points, count)
        with p.given(k) as entries:
            tends_to(p, "the averages converge to it", lambda t: average(t)[k], limit[k], known)
        return entries.theorem

    p.have("combine", p.goal, by=[parts, *map(converge, (allocation, pay), mixed)])


class _Subsequence:
    """One that is thinned out again and again, and the limits that are known along it."""

    def __init__(self, p: Proof, known: list[Theorem]) -> None:
        self.p, self.known = p, known
        self.phi = lam(INT, lambda t: t)
        self.picks = p.have("start from the whole sequence", picks_subsequence(self.phi))

    def converge(self, name: str, family: Term, bound: Like, by: Reason) -> Term:
        """Thins it until family(t)(m) converges for each m, and gives the limits."""
        p = self.p
        fact = p.fact(limits.diagonal_subsequence, family.sort.range.range.domain)
        found = p.apply("Bolzano–Weierstrass", fact.at(along(family, self.phi), bound), by)
        (psi, limit), (picks, convergence) = obtain_all(p, f"{name}_places {name}", found)
        self.known = [*(on_subsequence(each, psi, picks) for each in self.known), convergence]
        self.phi = along(self.phi, psi)
        self.picks = p.have("thin it out", picks_subsequence(self.phi), by=[self.picks, picks])
        return limit


@lemma(given=[MODEL, bounded_outcomes, LOTTERIES])
def lotteries_accumulate() -> Term:
    return accumulates(weights, points, count)


@lotteries_accumulate.proof
def _(p: Proof) -> None:
    (t, m), (i,) = p.fix("t m", INT), p.fix("i", Buyer)
    with p.given(t, m, i) as bounded:
        inside = p.hypothesis(points_in_box).at(t, m)
        bounds = p.use(payment_bounds, {alpha: points(t)(m), buyer: i}, by=inside)
        paid = pay(points(t)(m))[i]
        p.have("payments are bounded", abs(paid) <= V_bar, by=[bounds, inside, positive_bound])
    thin = _Subsequence(p, [p.hypothesis(points_converge)])
    xs = thin.converge("x", on_tickets(allocation, points), radius, bounded_outcomes)
    qs = thin.converge("q", on_tickets(pay, points), V_bar, bounded)
    # The fact is about vectors, so each weight stands as a vector with equal entries.
    as_vectors = lam((INT, INT, Buyer), lambda t, m, k: weights(t)(m))
    vectors = thin.converge("w", as_vectors, 1, are_weights)
    w = lam(INT, lambda m: vectors(m)[i])
    known = [*thin.known[:-1], kernel.generalise(thin.known[-1].at(m, i), m)]
    at = {weights: along(weights, thin.phi), points: along(points, thin.phi)}
    at |= {final_weights: w, final_allocations: xs, final_payments: qs}
    limit = p.use(limit_of_lotteries, at, by=[known, are_weights, add_up, points_in_box])
    outcome = (mixture(count, w, xs), mixture(count, w, qs))
    exhibit(p, "take this subsequence", p.goal, thin.phi, *outcome, by=[thin.picks, limit])
