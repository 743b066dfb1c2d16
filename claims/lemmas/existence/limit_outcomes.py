"""As the smoothing vanishes, smoothed outcomes tend to a tie-break of the original mechanism.

Carathéodory's theorem makes each expectation a lottery over a fixed number of draws, and
Bolzano–Weierstrass makes the lotteries converge.
"""

from typing import NamedTuple

from pacecheck.claims.lemmas.existence.lotteries import (
    accumulates,
    add_up,
    are_weights,
    averages,
    count,
    lotteries_accumulate,
    points,
    weights,
)
from pacecheck.claims.lemmas.existence.sequences import are_widths
from pacecheck.claims.model.assumptions import MODEL, positive_bound
from pacecheck.claims.model.continuity import Path, at_width, path, stays_in_box
from pacecheck.claims.model.definitions import in_unit_box, nonnegative, smoothed
from pacecheck.claims.model.symbols import Buyer, V_bar, alpha, buyer, delta, pay
from pacecheck.claims.model.tie_breaking import (
    Point,
    allocation,
    bounded_outcomes,
    coordinate,
    is_limit_outcome,
    is_tie_break,
    mixture,
    p_limit,
    radius,
    smoothed_allocation,
    x_limit,
)
from pacecheck.claims.paper.existence.continuity import perturbed_allocation_bounds
from pacecheck.claims.remarks.smoothing import ceiling, perturbed_payment_bounds
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, exists, forall, lam, series, size
from pacecheck.logic.kernel.library import expectation, induction, limits
from pacecheck.logic.kernel.library.expectation import entry_of, stays_between
from pacecheck.logic.kernel.library.notions import (
    SEQUENCE,
    converges,
    each_converges,
    entries_between,
    times,
)
from pacecheck.logic.kernel.sorts import INT, function
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.convergence import (
    equal_in_the_limit,
    on_subsequence,
    squeezed,
    tends_to,
)
from pacecheck.logic.tactics.existentials import (
    by_definition,
    choose_each,
    exhibit,
    for_each,
    meaning,
    obtain_all,
)
from pacecheck.logic.tactics.proof import Proof

widths = variable("widths", SEQUENCE, r"\delta_{#1}")
draws = variable("draws", function(INT, Path), r"\epsilon^{#1, #2}")

VANISHING = (
    are_widths(widths),
    converges(widths, 0),
    stays_in_box(path),
    each_converges(path, alpha),
)
are_draws = forall(
    INT, lambda t, m: between(0, weights(t)(m), 1) & entries_between(1 - widths(t), draws(t)(m), 1)
)


def perturbed(e: Term) -> Term:
    return lam(INT, lambda t, m: times(path(t), e(t)(m)))


@lemma(given=[MODEL, bounded_outcomes, VANISHING, count >= 1, are_draws, add_up])
def draws_accumulate() -> Term:
    return accumulates(weights, perturbed(draws), count)


@draws_accumulate.proof
def _(p: Proof) -> None:
    (t, m), (k,), bids = p.fix("t m", INT), p.fix("k", Buyer), perturbed(draws)
    known = [p.hypothesis(converges(widths, 0)), p.hypothesis(each_converges(path, alpha))]
    with p.given(m, k) as approach:
        one = squeezed(p, "the draws tend to 1", lambda t: draws(t)(m)[k], 1, known[0], are_draws)
        tends_to(p, "so the drawn bids converge", lambda t: bids(t)(m)[k], alpha[k], [*known, one])
    with p.given(t, m) as inside:
        ranges = (p.hypothesis(are_draws).at(t, m), are_widths(widths), stays_in_box(path))
        p.have("they stay in the box", in_unit_box(bids(t)(m)), by=ranges)
    signs = p.have("the weights are probabilities", are_weights, by=are_draws)
    p.use(lotteries_accumulate, {points: bids}, by=[approach, inside, signs])


def smoothed_along(expected: Term) -> Term:
    """The smoothed payments or allocation, as the width and the multipliers move together."""
    return lam(INT, lambda t: at_width(expected, widths(t))(path(t)))


class Half(NamedTuple):
    """The allocation or the payments: the argument is the same for both."""

    rule: Term
    expected: Term
    limit: Term
    entry: Term
    bounds: Statement

    @property
    def converges(self) -> Term:
        return each_converges(smoothed_along(self.expected), self.limit)


ALLOCATION = Half(allocation, smoothed_allocation, x_limit, coordinate, perturbed_allocation_bounds)
PAYMENTS = Half(pay, smoothed, p_limit, buyer, perturbed_payment_bounds)
payments_converge = PAYMENTS.converges
_BOUND = V_bar + abs(radius)


def _bounded_on_draws(p: Proof, half: Half, t: Term) -> Theorem:
    (k,) = p.fix("k", half.entry.sort)
    ranges = [p.hypothesis(each).at(t) for each in (are_widths(widths), stays_in_box(path))]
    with p.given(k) as bounded:
        at = {alpha: path(t), delta: widths(t), half.entry: k, ceiling: V_bar}
        bounds = p.use(half.bounds, at, by=[ranges, positive_bound])
        wider = stays_between(-_BOUND, _BOUND, entry_of(half.rule, k), path(t), 1 - widths(t))
        p.have("it is bounded", wider, by=[bounds, positive_bound])
    return bounded.theorem


def limits_break_ties(p: Proof, *halves: Half) -> tuple[Term, list[Theorem]]:
    """An x, that it is a tie-break with some q, and that the halves' limits are this x and q."""
    first, last = halves[0], halves[-1]
    indices = (first.entry.sort, last.entry.sort)
    dimension = size(indices[0]) + size(indices[1])
    N, enough = p.obtain("N", p.fact(induction.archimedean).at(abs(dimension) + 1))
    (t,) = p.fix("t", INT)
    with p.given(t) as lotteries:
        bounded = [_bounded_on_draws(p, half, t) for half in halves]
        fact = p.fact(expectation.caratheodory, Buyer, *indices)
        p.apply(
            "by Carathéodory, each expectation is an average over N draws",
            fact.at(first.rule, last.rule, path(t), 1 - widths(t), _BOUND, N),
            by=[bounded, enough],
        )
    w, chosen = choose_each(p, "w", lotteries.theorem)
    e, chosen = choose_each(p, "epsilon", chosen)
    ranges, one, *are_averages = for_each(chosen)
    found = p.use(draws_accumulate, {weights: w, draws: e, count: N}, by=[ranges, one, enough])
    (phi, x, q), (picks, tie_break, *convergence) = obtain_all(p, "phi x q", found)

    def same_limit(half: Half, is_average: Theorem) -> Theorem:
        (k,) = p.fix("k", half.entry.sort)
        expected = lam(INT, lambda t: smoothed_along(half.expected)(phi(t))[k])
        average = lam(INT, lambda t: averages(half.rule, w, perturbed(e), N)(phi(t))[k])
        known = [*convergence, on_subsequence(p.hypothesis(half.converges), phi, picks)]
        with p.given(k) as entries:
            with p.given(t) as each:
                reasons = [is_average.at(phi(t), k), p.unfold(expected(t))]
                p.have("the expectation is the average", expected(t) == average(t), by=reasons)
            equal_in_the_limit(p, "so their limits agree", expected, average, known, by=each)
        return p.have("in each entry", half.limit == (q if half is PAYMENTS else x), by=entries)

    return x, [tie_break, *map(same_limit, halves, are_averages)]


# Only the payments are averaged here, so the allocation need not be measurable.
@lemma(given=[MODEL, bounded_outcomes, VANISHING, payments_converge])
def limit_payments_break_ties() -> Term:
    return exists(Point, lambda x: is_tie_break(alpha, x, p_limit))


@limit_payments_break_ties.proof
def _(p: Proof) -> None:
    x, facts = limits_break_ties(p, PAYMENTS)
    exhibit(p, "take the allocation of the limiting lottery", p.goal, x, by=facts)


@lemma(given=nonnegative(alpha))
def own_outcome_breaks_ties() -> Term:
    return is_tie_break(alpha, allocation(alpha), pay(alpha))


@own_outcome_breaks_ties.proof
def _(p: Proof) -> None:
    def always(value: Like) -> Term:
        return lam(INT, lambda t: value)

    def is_constant(vector: Term) -> Theorem:
        (k,) = p.fix("k", vector.sort.domain)
        return kernel.generalise(p.fact(limits.limit_of_constant).at(vector[k]), k)

    def single_term(value: Like) -> Theorem:
        empty, one_more = kernel.split(p.fact(induction.partial_sums).at(always(value)))
        return kernel.step(series(1, lambda m: value) == value, [empty, one_more.at(0)])

    def is_sure(vector: Term) -> Theorem:
        (k,) = p.fix("k", vector.sort.domain)
        sure = vector == mixture(1, always(1), always(vector))
        entries = kernel.generalise(single_term(1 * vector[k]), k)
        return p.have("a lottery of one ticket gives it back", sure, by=entries)

    x, q = allocation(alpha), pay(alpha)
    outcome, stay = is_limit_outcome(alpha, x, q), [*map(is_constant, (alpha, x, q))]
    exhibit(
        p, "let the bids stay put", meaning(outcome), always(alpha), by=[stay, nonnegative(alpha)]
    )
    is_limit = by_definition(p, "so it is a limit outcome", outcome, p.last_step)
    facts = [is_limit, is_sure(x), is_sure(q), single_term(1)]
    lottery = (always(1), always(x), always(q))
    exhibit(p, "take it for sure", meaning(p.goal), 1, *lottery, by=facts)
    by_definition(p, "that is a tie-break", p.goal, p.last_step)
