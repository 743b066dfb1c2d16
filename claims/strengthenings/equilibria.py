"""Equilibria of bid-maximizing mechanisms, with budgets of any sign and other caps on pacing."""

from collections.abc import Callable

from pacecheck.claims.lemmas.bid_maximizing.dual import (
    b,
    dual_is_lipschitz,
    psi_below_tangent,
    r,
    s,
    slope,
    slope_paces,
    some_equilibrium,
)
from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    compact_values,
    convex_values,
    is_equilibrium_vector,
    maximizes_bids,
    paced_bids,
    total_bid,
    value_vector,
)
from pacecheck.claims.model.definitions import in_unit_box, is_equilibrium_with, scaled
from pacecheck.claims.model.programs import cp1_optimal, dual_objective
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    Vector,
    alpha_star,
    beta,
    buyer,
    v,
    x_star,
    y,
)
from pacecheck.claims.paper.bid_maximizing.equilibrium_solves_cp1 import (
    own_multiplier_is_best,
    worse_in_sum,
)
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import positive_multipliers
from pacecheck.claims.paper.bid_maximizing.uniqueness import theta
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import assume, discharge, split
from pacecheck.logic.kernel.language import (
    between,
    bind,
    exists,
    forall,
    greatest,
    implies,
    lam,
    log,
    total,
)
from pacecheck.logic.kernel.library import compactness, logarithms, sums
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import Term, abstract, expand, variable
from pacecheck.logic.tactics.convergence import tends_to
from pacecheck.logic.tactics.existentials import exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof

gift = variable("c", Vector)
raised_values = lam((Buyer, Outcome), lambda i, x: v[i](x) + gift[i])
raised_budgets = lam(Buyer, lambda i: B[i] + alpha_star[i] * gift[i])
_RAISED = {v: raised_values, B: raised_budgets}


def _raised(formula: Term) -> Term:
    return expand(abstract(v, formula)(raised_values))


@lemma(given=CONVEX)
def gifts_keep_shape() -> Term:
    return _raised(convex_values.formula) & _raised(compact_values.formula)


@gifts_keep_shape.proof
def _(p: Proof) -> None:
    is_convex, is_bounded, is_closed = expand(p.goal).args
    (x, z), (i,) = p.fix("x z", Outcome), p.fix("i", Buyer)
    share = between(0, theta, 1)
    with p.given(x, z, theta, share) as convex:
        mixing = p.hypothesis(convex_values).at(x, z, theta)
        w, mixes = p.obtain("w", p.apply("mix the outcomes", mixing))
        mixture = is_convex.args[0](x).args[0](z).args[0](theta).args[1]
        exhibit(p, "the gifts mix too", mixture, w, by=mixes)
    has_bound, holds_limits = split(p.hypothesis(compact_values))
    c, below = p.obtain("c", has_bound)
    sizes = lam(Buyer, lambda k: abs(gift[k]))
    largest, _ = split(p.fact(sums.finite_maximum, Buyer).at(sizes))
    bound = c + greatest(Buyer, lambda k: sizes[k])
    bounded = exhibit(p, "the gifts are bounded", is_bounded, bound, by=[below, largest])
    (path,), (end,) = p.fix("s", function(INT, Outcome)), p.fix("u", Vector)
    tends, is_reached = is_closed.args[0](path).args[0](end).args
    with p.given(path, end, tends) as closed:
        with p.given(i) as limits:
            known = [p.hypothesis(tends)]
            net = lam(INT, lambda t: raised_values[i](path(t)) - gift[i])
            less = tends_to(p, "take the gift away", lambda t: net(t), end[i] - gift[i], known)
            values = lam(INT, lambda t: v[i](path(t)))
            same = p.have("which leaves the value", net == values)
            p.have("so that converges", converges(values, end[i] - gift[i]), by=[less, same])
        limit = holds_limits.at(path, lam(Buyer, lambda k: end[k] - gift[k]))
        w, reaches = p.obtain("w", p.apply("to an outcome's", limit, by=limits))
        exhibit(p, "with the gift, it is the limit", is_reached, w, by=reaches)
    p.apply("all three", discharge(assume(p.goal), p.goal), by=[convex, bounded, closed])


@stronger("thm:convex-program", given=[CONVEX, cp1_optimal])
def cp1_gives_equilibrium_for_any_signs() -> Term:
    """A solution of CP1 is an equilibrium whatever the signs of the budgets and the values. A gift
    to each buyer, with a budget to pay for it, makes all budgets positive and changes nothing."""
    return is_equilibrium_vector(alpha_star)


@cp1_gives_equilibrium_for_any_signs.proof
def _(p: Proof) -> None:
    inside, is_least = split(p.hypothesis(cp1_optimal))
    enough = forall(Buyer, lambda k: (gift[k] > 0) & (raised_budgets[k] > 0))
    example = lam(Buyer, lambda k: (abs(B[k]) + 1) / alpha_star[k])
    some = exhibit(
        p, "some gifts are large enough", bind("exists", gift, enough), example, by=inside
    )
    with p.given(gift, enough) as with_gifts:
        shape = p.use(gifts_keep_shape)
        (a, x), found = obtain_all(p, "a x", p.use(some_equilibrium, _RAISED, by=shape))
        at = {**_RAISED, alpha_star: a, x_star: x}
        best, *paced = found
        positive = p.use(positive_multipliers, at, by=paced)
        (z,), (i,) = p.fix("z", Outcome), p.fix("i", Buyer)
        with p.given(z) as maximizes:
            p.by_summing("gifts change no ranking", total_bid(a, z) <= total_bid(a, x), best.at(z))
        with p.given(i) as each:
            own = p.use(own_multiplier_is_best, {**at, beta: alpha_star, buyer: i}, by=paced)
            tangent = p.fact(logarithms.log_below_tangent).at(a[i], alpha_star[i])
            costs = p.have(
                "the gift's own term is least at the solution",
                gift[i] * (alpha_star[i] * (log(a[i]) - log(alpha_star[i])))
                <= gift[i] * (a[i] - alpha_star[i]),
                by=[tangent, positive, inside],
            )

            def term(c: Term) -> Term:
                return c[i] * v[i](x) - B[i] * log(c[i])

            p.have(
                "so without it, the equilibrium is still best",
                (a[i] == alpha_star[i]) | (term(a) < term(alpha_star)),
                by=[own, costs],
            )
        with p.given(alpha_star != a) as otherwise:
            swapped = {alpha_star: a, x_star: x, beta: alpha_star}
            p.use(worse_in_sum, swapped, by=[maximizes, positive, each])
        least = p.apply("but the solution does best", is_least.at(a), by=positive)
        same = p.have("so they are equal", alpha_star == a, by=[otherwise, least])
        best_there = p.have(
            "the outcome is best at the solution", maximizes_bids(alpha_star, x), [maximizes, same]
        )
        entries = p.have("entry by entry", forall(Buyer, lambda k: alpha_star[k] == a[k]), by=same)
        exhibit(p, "and the gifts cancel", p.goal, x, by=[best_there, paced, entries])
    c, large = p.obtain("c", some)
    p.apply("with those", with_gifts.at(c), by=large)


ceiling = variable("c", REAL)


def _paced_up_to_ceiling(a: Term, x: Term) -> Term:
    paid = paced_bids(a, x)
    return forall(Buyer, lambda i: (paid[i] <= B[i]) & implies(paid[i] < B[i], a[i] == ceiling))


def _some_pair(holds: Callable[[Term, Term], Term]) -> Term:
    return exists((Vector, Outcome), holds)


@stronger("cor:unique-absp/existence", given=[positive_budgets, CONVEX, ceiling >= 0, ceiling <= 1])
def equilibrium_under_any_ceiling() -> Term:
    """There is an equilibrium too if the platform caps the multipliers at any $c$ from 0 to 1, so
    that a buyer with budget left bids the share $c$ of her value."""
    return _some_pair(
        lambda a, x: maximizes_bids(a, x) & in_unit_box(a) & _paced_up_to_ceiling(a, x)
    )


@equilibrium_under_any_ceiling.proof
def _(p: Proof) -> None:
    (z,) = p.fix("z", Outcome)
    with p.given(ceiling > 0) as positive:
        larger = {B: lam(Buyer, lambda i: B[i] / ceiling)}
        found = p.use(some_equilibrium, larger, by=positive_budgets)
        (a, x), (best, *paced) = obtain_all(p, "a x", found)
        lower = scaled(ceiling, a)
        with p.given(z) as still_best:
            p.by_summing(
                "scaling changes no ranking",
                total_bid(lower, z) <= total_bid(lower, x),
                weighted=[(best.at(z), ceiling)],
            )
        known = (still_best, paced, ceiling <= 1)
        exhibit(p, "scale down an equilibrium of larger budgets", p.goal, lower, x, by=known)
    with p.given(ceiling == 0) as zero:
        silence = lam(Buyer, lambda i: 0)
        with p.given(z) as tied:
            p.by_summing("all outcomes tie", total_bid(silence, z) <= total_bid(silence, y))
        exhibit(p, "nobody bids", p.goal, silence, y, by=[tied, positive_budgets])
    p.have("in either case", p.goal, by=[positive, zero, ceiling >= 0])


def _minimizes_bids(a: Term, x: Term) -> Term:
    return forall(Outcome, lambda z: total_bid(a, z) >= total_bid(a, x))


_bid_minimizing = _some_pair(
    lambda a, x: _minimizes_bids(a, x) & is_equilibrium_with(a, paced_bids(a, x))
)


@lemma(given=[positive_budgets, compact_values])
def dual_minimum_is_paced() -> Term:
    return _bid_minimizing


@dual_minimum_is_paced.proof
def _(p: Proof) -> None:
    (z, w), (i,) = p.fix("z w", Outcome), p.fix("i", Buyer)
    negated = lam(Outcome, lambda x: -dual_objective(x))
    with p.given(z, w) as lipschitz:
        p.by_summing(
            "distances are symmetric",
            negated(z) - negated(w) <= 1 * total(Buyer, lambda k: abs(v[k](z) - v[k](w))),
            by=p.use(dual_is_lipschitz, {y: w, x_star: z}),
        )
    theorem = p.fact(compactness.extreme_value, Outcome, Buyer).at(value_vector, negated, 1)
    x, is_least = p.obtain(
        "x", p.apply("the dual has a minimum", theorem, [compact_values, lipschitz])
    )
    a = lam(Buyer, lambda k: slope(B[k], v[k](x)))
    with p.given(z) as lowest:
        with p.given(i) as tangents:
            p.use(psi_below_tangent, {b: B[i], r: v[i](x), s: v[i](z)}, by=positive_budgets)
        p.by_summing(
            "a lower bid would lower the dual",
            total_bid(a, z) >= total_bid(a, x),
            [tangents, is_least.at(z)],
        )
    with p.given(i) as paced:
        p.use(slope_paces, {b: B[i], r: v[i](x)}, by=positive_budgets)
    exhibit(p, "the slopes pace each buyer just enough", p.goal, a, x, by=[lowest, paced])


@stronger("cor:unique-absp/existence", given=[positive_budgets, CONVEX])
def equilibrium_at_either_extreme() -> Term:
    """A pay-your-bid mechanism that picks the lowest total bid has an equilibrium too: at a minimum
    of the dual objective, where the bid-maximizing one has it at a maximum."""
    return some_equilibrium.conclusion & _bid_minimizing


@equilibrium_at_either_extreme.proof
def _(p: Proof) -> None:
    p.have("both", p.goal, by=[p.use(some_equilibrium), p.use(dual_minimum_is_paced)])
