"""Theorem 3 (thm:abspe-lw). In a bid-maximizing pay-your-bid mechanism, an equilibrium's revenue is
its liquid welfare. That is at least half of the optimum, and falls short of the optimum by at most
Σ B_i log(1/α*_i).
"""

from pacecheck.claims.model.assumptions import MARKET, bounded_values, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    bid_maximizing,
    equilibrium,
    liquid_welfare,
    optimal_welfare,
    paced_bids,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.symbols import B, Buyer, Outcome, alpha_star, v, x_star, y
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import between, log, minimum, total
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

welfare = liquid_welfare(x_star)
log_loss = total(Buyer, lambda i: B[i] * log(1 / alpha_star[i]))
linear_loss = total(Buyer, lambda i: B[i] * (1 - alpha_star[i]))
_a, _b = variable("a", REAL), variable("b", REAL)


@lemma(given=[positive_budgets, equilibrium])
def positive_multipliers() -> Term:
    return in_positive_box(alpha_star)


@positive_multipliers.proof
def _(p: Proof) -> None:
    p.have("a zero bid would leave budget unspent", p.goal, by=[positive_budgets, equilibrium])


@claim("thm:abspe-lw/revenue", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING)
def revenue_is_welfare() -> Term:
    """The revenue at an equilibrium is its liquid welfare."""
    return total(Buyer, lambda i: paced_bids(alpha_star, x_star)[i]) == welfare


@revenue_is_welfare.proof
def _(p: Proof) -> None:
    p.by_summing(
        "each buyer pays her value or her budget, whichever is less",
        p.goal,
        by=[equilibrium, positive_budgets],
    )


@claim("note:sharper-welfare/outcome", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING)
def sharper_than_outcome() -> Term:
    r"""No outcome's liquid welfare exceeds the equilibrium's by more than
    $\sum_i B_i(1-\alpha_i^*)$."""
    return liquid_welfare(y) <= welfare + linear_loss


@sharper_than_outcome.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    a = alpha_star[i]
    with p.given(i) as averages:
        p.have(
            "the lesser of value and budget is at most a weighted average of them",
            minimum(v[i](y), B[i]) <= a * v[i](y) + B[i] * (1 - a),
            by=equilibrium,
        )
    p.by_summing(
        "no outcome is bid more than the revenue, which is the liquid welfare",
        p.goal,
        by=[averages, p.hypothesis(bid_maximizing).at(y), p.use(revenue_is_welfare)],
    )


@claim("note:sharper-welfare/optimum", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING)
def sharper_than_optimum() -> Term:
    r"""The optimal liquid welfare is within $\sum_i B_i(1-\alpha_i^*)$ of the equilibrium's."""
    return optimal_welfare <= welfare + linear_loss


@sharper_than_optimum.proof
def _(p: Proof) -> None:
    each = p.use(sharper_than_outcome, every=[y])
    supremum = p.fact(sums.supremum, Outcome).at(liquid_welfare, welfare + linear_loss)
    p.have("a bound on each outcome bounds the optimum", p.goal, by=[each, supremum])


@lemma(given=[MARKET, equilibrium])
def loss_within_welfare() -> Term:
    return between(0, linear_loss, welfare)


@loss_within_welfare.proof
def _(p: Proof) -> None:
    signs = [equilibrium, positive_budgets, bounded_values]
    low = p.by_summing("no multiplier exceeds 1", linear_loss >= 0, by=signs)
    high = p.by_summing("a paced buyer adds her whole budget", linear_loss <= welfare, by=signs)
    p.have("both", p.goal, by=[low, high])


@claim("thm:abspe-lw/half", given=[MARKET, EQUILIBRIUM], setting=BID_MAXIMIZING)
def half_of_optimum() -> Term:
    """An equilibrium has at least half of the optimal liquid welfare."""
    return welfare >= optimal_welfare / 2


@half_of_optimum.proof
def _(p: Proof) -> None:
    bounds = [p.use(sharper_than_optimum), p.use(loss_within_welfare)]
    p.have("what is lost is no more than what is kept", p.goal, by=bounds)


@claim(
    "thm:abspe-lw/additive",
    given=[MARKET, EQUILIBRIUM, CONVEX],
    setting=BID_MAXIMIZING,
    algebra={
        "psi at a paced buyer's value B/a": _b - _b * log(_b) + _b * log(_b / _a)
        == _b + _b * log(1 / _a)
    },
)
def additive_bound() -> Term:
    r"""With compact, convex outcomes and affine values, an equilibrium loses at most
    $\sum_i B_i \log(1/\alpha_i^*)$ of the optimal liquid welfare. We assume only what follows from
    those: that the value vectors form a compact, convex set."""
    return welfare >= optimal_welfare - log_loss


@additive_bound.proof
def _(p: Proof) -> None:
    positive, sharper = p.use(positive_multipliers), p.use(sharper_than_optimum)
    p.well_defined(positive)
    p.by_summing("1 - a is at most log(1/a)", p.goal, by=[sharper, positive, positive_budgets])


@claim("thm:abspe-lw/combined", given=[MARKET, EQUILIBRIUM, CONVEX], setting=BID_MAXIMIZING)
def combined_bound() -> Term:
    """Under the same hypotheses, the loss is at most the smaller of the two bounds."""
    return welfare >= optimal_welfare - minimum(optimal_welfare / 2, log_loss)


@combined_bound.proof
def _(p: Proof) -> None:
    p.well_defined(p.use(positive_multipliers))
    sharper = [p.use(sharper_than_optimum), p.use(loss_within_welfare)]
    p.have("each bound holds", p.goal, by=[p.use(half_of_optimum), p.use(additive_bound), sharper])


RESULT = Result(
    "thm:abspe-lw",
    "theorem",
    "Liquid welfare at equilibrium",
    [revenue_is_welfare, half_of_optimum, additive_bound, combined_bound],
    words="In a bid-maximizing pay-your-bid mechanism, an equilibrium's revenue is its liquid "
    "welfare, which is at least half of the optimum. With convexity, it also falls short of the "
    r"optimum by at most $\sum_i B_i \log(1/\alpha_i^*)$.",
)

SHARPER = Result(
    "note:sharper-welfare",
    "sharper",
    "A tighter bound on the loss of liquid welfare, with no convexity",
    [sharper_than_outcome, sharper_than_optimum],
    words=r"On any outcome space, an equilibrium loses at most $\sum_i B_i(1-\alpha_i^*)$ of "
    "liquid welfare. Both of the paper's bounds follow from this one.",
    about="thm:abspe-lw",
)
