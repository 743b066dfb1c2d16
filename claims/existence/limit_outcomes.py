"""As the smoothing vanishes, smoothed outcomes tend to a tie-break of the original mechanism.

A limit of convex hulls need not lie in the hull of the limits, unless the number of points is
bounded. Carathéodory's theorem bounds it, and Bolzano–Weierstrass makes each point converge.
"""

from claims.existence.continuity import perturbed_allocation_bounds
from claims.existence.sequences import are_widths
from claims.existence.smoothing import ceiling, payment_bounds, perturbed_payment_bounds
from claims.framework import lemma
from claims.model.assumptions import MODEL, positive_bound
from claims.model.continuity import Path, at_width, path, stays_in_box
from claims.model.definitions import in_unit_box, nonnegative, smoothed
from claims.model.symbols import Buyer, V_bar, Vector, alpha, buyer, delta, pay
from claims.model.tie_breaking import (
    Point,
    allocation,
    bounded_outcomes,
    coordinate,
    is_limit_outcome,
    is_tie_break,
    mixture,
    p_limit,
    radius,
)
from logic import kernel
from logic.converging import (
    at_most_in_the_limit,
    equal_in_the_limit,
    on_subsequence,
    squeezed,
    tends_to,
)
from logic.kernel import Theorem
from logic.language import all_of, between, exists, forall, lam, series, size
from logic.library import expectation, induction, limits
from logic.library.notions import (
    INDICES,
    SEQUENCE,
    along,
    converges,
    each_converges,
    entries_between,
    picks_subsequence,
    times,
)
from logic.proof import Proof, Reason
from logic.sorts import INT, function
from logic.terms import Like, Term, variable
from logic.witnesses import by_definition, choose_each, exhibit, for_each, meaning, obtain_all

widths = variable("widths", SEQUENCE, r"\delta_{#1}")
count = variable("N", INT)
weights = variable("w", function(INT, SEQUENCE))
draws = variable("draws", function(INT, Path), r"\epsilon^{#1, #2}")
points = variable("points", function(INT, Path), r"b^{#1, #2}")

VANISHING = (
    are_widths(widths),
    converges(widths, 0),
    stays_in_box(path),
    each_converges(path, alpha),
)
are_weights = forall(INT, lambda t, m: between(0, weights(t)(m), 1))
add_up = forall(INT, lambda t: series(count, lambda m: weights(t)(m)) == 1)
points_in_box = forall(INT, lambda t, m: in_unit_box(points(t)(m)))
points_converge = forall(INT, lambda m: each_converges(lam(INT, lambda t: points(t)(m)), alpha))


def average(rule: Term, w: Term, bids: Term, N: Term) -> Term:
    """What the allocation rule or the payment rule gives, on average over a lottery of bids."""
    return mixture(N, w, lam(INT, lambda m: rule(bids(m))))


def accumulates(w: Term, bids: Term, N: Term) -> Term:
    """Along a subsequence, the average outcomes of the lotteries converge to a tie-break."""

    def holds(phi: Term, x: Term, q: Term) -> Term:
        averages = [
            each_converges(
                lam(INT, lambda t, f=rule: average(f, w(phi(t)), bids(phi(t)), N)), limit
            )
            for rule, limit in ((allocation, x), (pay, q))
        ]
        return all_of(picks_subsequence(phi), is_tie_break(alpha, x, q), *averages)

    return exists((INDICES, Point, Vector), holds)


class _Extraction:
    """A subsequence that is thinned out again and again, and the limits known along it."""

    def __init__(self, p: Proof, known: list[Theorem]) -> None:
        self.p, self.known = p, known
        self.phi = lam(INT, lambda t: t)
        self.picks = p.have("start from the whole sequence", picks_subsequence(self.phi))

    def converge(self, name: str, family: Term, bound: Like, by: Reason) -> Term:
        """Thins it until each family(t)(m) converges, and gives the limits."""
        p = self.p
        fact = p.fact(limits.diagonal_subsequence, family.sort.range.range.domain)
        found = p.apply("Bolzano–Weierstrass", fact.at(along(family, self.phi), bound), by)
        (psi, limit), (picks, convergence) = obtain_all(p, f"{name}_places {name}", found)
        self.known = [*(on_subsequence(each, psi, picks) for each in self.known), convergence]
        self.phi = along(self.phi, psi)
        self.picks = p.have("thin it out", picks_subsequence(self.phi), by=[self.picks, picks])
        return limit


@lemma(
    given=[MODEL, bounded_outcomes, count >= 1, are_weights, add_up, points_in_box, points_converge]
)
def lotteries_accumulate() -> Term:
    return accumulates(weights, points, count)


@lotteries_accumulate.proof
def _(p: Proof) -> None:
    (t, m), (i,) = p.fix("t m", INT), p.fix("i", Buyer)
    with p.given(t, m, i) as payments_bounded:
        inside = p.hypothesis(points_in_box).at(t, m)
        bounds = p.use(payment_bounds, {alpha: points(t)(m), buyer: i}, by=inside)
        p.have(
            "payments are bounded",
            abs(pay(points(t)(m))[i]) <= V_bar,
            by=[bounds, inside, positive_bound],
        )
    extraction = _Extraction(p, [p.hypothesis(points_converge)])
    xs, qs = (
        extraction.converge(name, lam(INT, lambda t, m, f=rule: f(points(t)(m))), bound, by)
        for name, rule, bound, by in (
            ("x", allocation, radius, bounded_outcomes),
            ("q", pay, V_bar, payments_bounded),
        )
    )
    # The fact is about vectors, so each weight stands as a vector with equal entries.
    as_vectors = lam((INT, INT, Buyer), lambda t, m, k: weights(t)(m))
    vectors = extraction.converge("w", as_vectors, 1, are_weights)
    phi, w = extraction.phi, lam(INT, lambda m: vectors(m)[i])
    weights_converge = kernel.generalise(extraction.known[-1].at(m, i), m)
    known = [*extraction.known[:-1], weights_converge, p.hypothesis(count >= 1)]
    with p.given(m) as limit_outcomes:
        outcome = is_limit_outcome(alpha, xs(m), qs(m))
        bids = lam(INT, lambda t: points(phi(t))(m))
        signs = p.have(
            "no bid is negative", forall(INT, lambda t: nonnegative(bids(t))), by=points_in_box
        )
        exhibit(
            p,
            "follow one point of the lottery",
            meaning(outcome),
            bids,
            by=[signs, [each.at(m) for each in known[:3]]],
        )
        by_definition(p, "so its limit is a limit outcome", outcome, p.last_step)
    with p.given(m) as signs_of_weights:
        at_most_in_the_limit(
            p,
            "no weight is negative",
            lambda t: 0,
            lambda t: weights(phi(t))(m),
            known,
            by=are_weights,
        )
    one = equal_in_the_limit(
        p,
        "the weights add up to 1",
        lambda t: series(count, lambda m: weights(phi(t))(m)),
        lambda t: 1,
        known,
        by=add_up,
    )
    x, q = mixture(count, w, xs), mixture(count, w, qs)
    tie_break = is_tie_break(alpha, x, q)
    exhibit(
        p,
        "mix the limit outcomes",
        meaning(tie_break),
        count,
        w,
        xs,
        qs,
        by=[count >= 1, signs_of_weights, one, limit_outcomes],
    )
    facts: list[Reason] = [
        extraction.picks,
        by_definition(p, "that is a tie-break", tie_break, p.last_step),
    ]
    for rule, limit in ((allocation, x), (pay, q)):
        (k,) = p.fix("k", limit.sort.domain)
        with p.given(k) as entries:
            averages = lam(
                INT, lambda t, f=rule, k=k: average(f, weights(phi(t)), points(phi(t)), count)[k]
            )
            tends_to(p, "the averages converge to it", averages, limit[k], known)
        facts.append(entries)
    exhibit(p, "take this subsequence", p.goal, phi, x, q, by=facts)


are_draws = forall(
    INT, lambda t, m: between(0, weights(t)(m), 1) & entries_between(1 - widths(t), draws(t)(m), 1)
)
drawn = lam(INT, lambda t, m: times(path(t), draws(t)(m)))


@lemma(given=[MODEL, bounded_outcomes, VANISHING, count >= 1, are_draws, add_up])
def draws_accumulate() -> Term:
    return accumulates(weights, drawn, count)


@draws_accumulate.proof
def _(p: Proof) -> None:
    (t, m), (k,) = p.fix("t m", INT), p.fix("k", Buyer)
    known = [p.hypothesis(converges(widths, 0)), p.hypothesis(each_converges(path, alpha))]
    with p.given(m, k) as approach:
        narrow = tends_to(p, "the width vanishes", widths, 0, known)
        one = squeezed(
            p, "so the draws tend to 1", lambda t: draws(t)(m)[k], 1, narrow, by=are_draws
        )
        tends_to(
            p, "and the drawn bids converge", lambda t: drawn(t)(m)[k], alpha[k], [*known, one]
        )
    with p.given(t, m) as inside:
        ranges = [p.hypothesis(are_draws).at(t, m), are_widths(widths), stays_in_box(path)]
        p.have("they stay in the box", in_unit_box(drawn(t)(m)), by=ranges)
    signs = p.have("the weights are probabilities", are_weights, by=are_draws)
    p.use(lotteries_accumulate, {points: drawn}, by=[approach, inside, signs])


def smoothed_along(expected: Term) -> Term:
    """The smoothed payments or allocation, as the width and the multipliers move together."""
    return lam(INT, lambda t: at_width(expected, widths(t))(path(t)))


def bounded_on_draws(p: Proof, rule: Term, t: Term, bound: Term) -> Theorem:
    (k,) = p.fix("k", rule.sort.range.domain)
    at = {alpha: path(t), delta: widths(t)}
    ranges = [
        p.hypothesis(are_widths(widths)).at(t),
        p.hypothesis(stays_in_box(path)).at(t),
        positive_bound,
    ]
    with p.given(k) as bounded:
        if rule is pay:
            known = p.use(perturbed_payment_bounds, {**at, buyer: k, ceiling: V_bar}, by=ranges)
        else:
            known = p.use(perturbed_allocation_bounds, {**at, coordinate: k}, by=ranges)
        entry = expectation.entry_of(rule, k)
        p.have(
            "it is bounded",
            expectation.stays_between(-bound, bound, entry, path(t), 1 - widths(t)),
            by=[known, positive_bound],
        )
    return bounded.theorem


def limits_of_expectations(p: Proof, *parts: tuple[Term, Term, Term]) -> tuple[Term, Theorem]:
    """Each part is the allocation rule or the payment rule, its expectation, and that one's limit,
    as a hypothesis has it. Gives an x, and that x with the limit of the payments is a tie-break."""
    first, last = parts[0][0], parts[-1][0]
    indices = (first.sort.range.domain, last.sort.range.domain)
    dimension = size(indices[0]) + size(indices[1])
    N, enough = p.obtain("N", p.fact(induction.archimedean).at(abs(dimension) + 1))
    (t,), bound = p.fix("t", INT), V_bar + abs(radius)
    with p.given(t) as lotteries:
        bounded = [bounded_on_draws(p, rule, t, bound) for rule, _, _ in parts]
        fact = p.fact(expectation.caratheodory, Buyer, *indices)
        p.apply(
            "by Carathéodory, each expectation is an average of N outcomes",
            fact.at(first, last, path(t), 1 - widths(t), bound, N),
            by=[bounded, enough],
        )
    w, chosen = choose_each(p, "w", lotteries.theorem)
    e, chosen = choose_each(p, "epsilon", chosen)
    ranges, one, *averages = for_each(chosen)
    found = p.use(draws_accumulate, {weights: w, draws: e, count: N}, by=[ranges, one, enough])
    (phi, x, q), (picks, tie_break, *convergence) = obtain_all(p, "phi x q", found)
    same = []
    for (rule, expected, limit), as_average in zip(parts, averages, strict=False):
        sequence, (k,) = smoothed_along(expected), p.fix("k", limit.sort.domain)
        known = [
            *convergence,
            on_subsequence(p.hypothesis(each_converges(sequence, limit)), phi, picks),
        ]
        left = lam(INT, lambda t, s=sequence, k=k: s(phi(t))[k])
        right = lam(
            INT,
            lambda t, f=rule, k=k: average(
                f, w(phi(t)), lam(INT, lambda m: times(path(phi(t)), e(phi(t))(m))), N
            )[k],
        )
        with p.given(k) as entries:
            with p.given(t) as each:
                p.have(
                    "the expectation is the average",
                    left(t) == right(t),
                    by=[as_average.at(phi(t), k), p.unfold(left(t))],
                )
            equal_in_the_limit(p, "so their limits agree", left, right, known, by=each)
        same.append(p.have("in each entry", limit == (q if rule is pay else x), by=entries))
    x = parts[0][2] if first is allocation else x
    return x, p.have(
        "so the limit is a tie-break", is_tie_break(alpha, x, parts[-1][2]), by=[tie_break, same]
    )


payments_converge = each_converges(smoothed_along(smoothed), p_limit)


@lemma(given=[MODEL, bounded_outcomes, VANISHING, payments_converge])
def limit_payments_break_ties() -> Term:
    return exists(Point, lambda x: is_tie_break(alpha, x, p_limit))


@limit_payments_break_ties.proof
def _(p: Proof) -> None:
    x, tie_break = limits_of_expectations(p, (pay, smoothed, p_limit))
    exhibit(p, "take its allocation", p.goal, x, by=tie_break)


@lemma(given=nonnegative(alpha))
def own_outcome_breaks_ties() -> Term:
    return is_tie_break(alpha, allocation(alpha), pay(alpha))


@own_outcome_breaks_ties.proof
def _(p: Proof) -> None:
    x, q = allocation(alpha), pay(alpha)
    outcome, one = is_limit_outcome(alpha, x, q), lam(INT, lambda m: 1)
    constants = []
    for vector in (alpha, x, q):
        (k,) = p.fix("k", vector.sort.domain)
        constants.append(kernel.generalise(p.fact(limits.limit_of_constant).at(vector[k]), k))
    exhibit(
        p,
        "let the bids stay put",
        meaning(outcome),
        lam(INT, lambda t: alpha),
        by=[constants, nonnegative(alpha)],
    )
    facts = [by_definition(p, "so it is a limit outcome", outcome, p.last_step)]
    xs, qs = lam(INT, lambda m: x), lam(INT, lambda m: q)

    def single_term(value: Like) -> Theorem:
        empty, one_more = kernel.split(p.fact(induction.partial_sums).at(lam(INT, lambda m: value)))
        return kernel.step(series(1, lambda m: value) == value, [empty, one_more.at(0)])

    for vector, copies in ((x, xs), (q, qs)):
        (k,) = p.fix("k", vector.sort.domain)
        entries = kernel.generalise(single_term(1 * vector[k]), k)
        facts.append(
            p.have("a sure lottery gives it back", vector == mixture(1, one, copies), by=entries)
        )
    exhibit(p, "take it for sure", meaning(p.goal), 1, one, xs, qs, by=[facts, single_term(1)])
    by_definition(p, "that is a tie-break", p.goal, p.last_step)
