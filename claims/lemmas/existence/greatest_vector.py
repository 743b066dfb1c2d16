"""The greatest feasible vector below a cap, for any payment rule that is regular enough.

Only continuity in a buyer's own bid is needed: by A1, the others may jump to their suprema first.
"""

from pacecheck.claims.lemmas.existence.sequences import limit_in_own_bid, null_sequence
from pacecheck.claims.model.assumptions import opponent_inverse_monotone
from pacecheck.claims.model.continuity import (
    any_rule,
    cap,
    continuous_in_own_bid,
    free_at_zero,
    greatest_feasible_below,
    with_entry,
)
from pacecheck.claims.model.definitions import below, feasible, in_unit_box, nonnegative
from pacecheck.claims.model.symbols import B, Buyer, PaymentRule, Vector, alpha_star, buyer
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import (
    between,
    define,
    exists,
    forall,
    greatest,
    implies,
    lam,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.convergence import at_most_in_the_limit, squeezed, tends_to
from pacecheck.logic.tactics.existentials import choose_each, exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof

slack = variable("rho", REAL)
meets_A1 = opponent_inverse_monotone(any_rule)
REGULAR = (
    nonnegative(B),
    meets_A1,
    continuous_in_own_bid(any_rule),
    free_at_zero(any_rule),
    in_unit_box(cap),
)


def allowed(b: Term) -> Term:
    return feasible(any_rule, b) & below(b, cap)


@define(r"\sup\{b \le #2 : \mathrm{Feasible}_{#1}(b)\}", PaymentRule, Vector, opaque=True)
def supremum_below(p: Term, top: Term) -> Term:
    """The entrywise supremum of the feasible vectors below a cap."""
    return lam(
        Buyer, lambda i: greatest(Vector, lambda b: when(feasible(p, b) & below(b, top), b[i], 0))
    )


highest = supremum_below(any_rule, cap)
her_entry = lam(Vector, lambda b: when(allowed(b), b[buyer], 0))


@lemma(given=in_unit_box(cap))
def supremum_is_upper_bound() -> Term:
    return between(0, highest[buyer], cap[buyer]) & forall(
        Vector, lambda b: implies(allowed(b), b[buyer] <= highest[buyer])
    )


@supremum_is_upper_bound.proof
def _(p: Proof) -> None:
    fact = p.fact(sums.supremum, Vector).at(her_entry, cap[buyer])
    bounds = p.apply("the cap bounds her multiplier", fact, by=in_unit_box(cap))
    p.have("that is the supremum", p.goal, by=[bounds, p.unfold(highest[buyer])], using=[cap])


@lemma(given=[nonnegative(B), free_at_zero(any_rule), in_unit_box(cap), slack > 0])
def supremum_is_approached() -> Term:
    return exists(Vector, lambda b: allowed(b) & (b[buyer] > highest[buyer] - slack))


@supremum_is_approached.proof
def _(p: Proof) -> None:
    zero = lam(Buyer, lambda i: 0)
    start = p.have(
        "bidding nothing is feasible",
        allowed(zero),
        by=[p.hypothesis(free_at_zero(any_rule)).at(zero), nonnegative(B), in_unit_box(cap)],
    )
    with p.given(~p.goal) as otherwise:
        none = [kernel.instance(p.goal, zero), start]
        fact = p.fact(sums.supremum, Vector).at(her_entry, highest[buyer] - slack)
        lower = p.apply("then a smaller number is an upper bound", fact, by=none)
        least = kernel.split(lower)[1]
        p.have("which is absurd", p.goal, by=[least, p.unfold(highest[buyer]), slack > 0])
    p.have("so the supremum is approached", p.goal, by=otherwise)


@lemma(given=REGULAR)
def supremum_is_greatest() -> Term:
    return greatest_feasible_below(any_rule, cap, highest)


@supremum_is_greatest.proof
def _(p: Proof) -> None:
    bounds = p.use(supremum_is_upper_bound, every=[buyer])
    box = p.have("the suprema are multipliers", in_unit_box(highest), by=[bounds, in_unit_box(cap)])
    (h,), (positive, vanishes) = obtain_all(p, "h", p.use(null_sequence))
    (i,), (t,) = p.fix("i", Buyer), p.fix("t", INT)
    with p.given(i) as within_budget:
        with p.given(t) as close:
            p.use(supremum_is_approached, {buyer: i, slack: h(t)}, by=positive.at(t))
        b, near = choose_each(p, "b", close.theorem)
        with p.given(t) as dominated:
            p.have("it lies below the suprema", below(b(t), highest), by=[near.at(t), bounds])
        approach = squeezed(
            p,
            "her multiplier rises to its supremum",
            lambda t: b(t)[i],
            highest[i],
            vanishes,
            by=[near, dominated],
        )
        limit = limit_in_own_bid(p, highest, i, approach, by=[near, box])
        with p.given(t) as affordable:
            point = with_entry(highest, i, b(t)[i])
            p.have(
                "she pays no more when the others bid their suprema",
                any_rule(point)[i] <= B[i],
                by=[p.hypothesis(meets_A1).at(point, b(t), i), near.at(t), dominated.at(t)],
            )
        at_most_in_the_limit(
            p,
            "so she is within budget in the limit",
            lambda t: any_rule(with_entry(highest, i, b(t)[i]))[i],
            lambda t: B[i],
            [limit],
            by=affordable,
        )
    p.have("so the suprema are feasible", p.goal, by=[within_budget, bounds, box])


is_greatest = greatest_feasible_below(any_rule, cap, alpha_star)


@lemma(given=[REGULAR, is_greatest])
def greatest_is_capped_or_spent() -> Term:
    return (alpha_star[buyer] == cap[buyer]) | (any_rule(alpha_star)[buyer] == B[buyer])


@greatest_is_capped_or_spent.proof
def _(p: Proof) -> None:
    *facts, dominates = kernel.split(p.hypothesis(is_greatest))
    own, top = alpha_star[buyer], cap[buyer]
    ranges = (facts, in_unit_box(cap))
    (h,), (positive, vanishes) = obtain_all(p, "h", p.use(null_sequence))
    (t,) = p.fix("t", INT)

    def higher(t: Term) -> Term:
        return own + h(t) * (top - own)

    def raised(t: Term) -> Term:
        return with_entry(alpha_star, buyer, higher(t))

    with p.given(own < top) as paced:
        with p.given(t) as room:
            p.have("there is room", (own < higher(t)) & (higher(t) <= top), by=positive.at(t))
        with p.given(t) as overspends:
            others = p.have(
                "if she bids more, the others stay within budget",
                forall(Buyer, lambda j: implies(j != buyer, any_rule(raised(t))[j] <= B[j])),
                by=[p.hypothesis(meets_A1).at(raised(t), alpha_star), facts, room.at(t)],
            )
            p.have(
                "so she herself overspends",
                B[buyer] <= any_rule(raised(t))[buyer],
                by=[dominates.at(raised(t)), others, room.at(t), ranges],
            )
        approach = tends_to(p, "let the raise vanish", higher, own, [vanishes])
        limit = limit_in_own_bid(p, alpha_star, buyer, approach, by=[room, ranges])
        at_most_in_the_limit(
            p,
            "by continuity she spends her budget",
            lambda t: B[buyer],
            lambda t: any_rule(raised(t))[buyer],
            [limit],
            by=overspends,
        )
    p.have("in either case", p.goal, by=[paced, facts])


def capped_or_spent(a: Term) -> Term:
    return forall(Buyer, lambda i: (a[i] == cap[i]) | (any_rule(a)[i] == B[i]))


@lemma(given=REGULAR)
def greatest_vector_below_cap() -> Term:
    return exists(Vector, lambda a: greatest_feasible_below(any_rule, cap, a) & capped_or_spent(a))


@greatest_vector_below_cap.proof
def _(p: Proof) -> None:
    top = p.use(supremum_is_greatest)
    spent = p.use(greatest_is_capped_or_spent, {alpha_star: highest}, every=[buyer], by=top)
    exhibit(p, "take the entrywise supremum", p.goal, highest, by=[top, spent])
