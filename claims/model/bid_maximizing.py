"""Bid-maximizing pay-your-bid mechanisms, and liquid welfare.

An equilibrium is a pair: the multipliers, and any outcome that maximises the total bid at them. So
a claim about `EQUILIBRIUM` holds however ties are broken. `RULE` is for claims about a fixed rule.
The model's conditions on a payment rule are not assumed: a pair has no rule, and matching, which
the paper names, need not be continuous as bids vanish.

Outcomes matter only through the values that they give. If the outcome space is compact and convex
and the values are affine, the set of value vectors is compact and convex, and that is all that
`CONVEX` asks. A claim that assumes it is therefore no weaker than the paper's.
"""

from pacecheck.claims.model.definitions import is_equilibrium_with, nonnegative
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    Vector,
    allocate,
    alpha_star,
    pay,
    v,
    x_star,
)
from pacecheck.logic.kernel.language import (
    between,
    define,
    exists,
    forall,
    greatest,
    implies,
    lam,
    minimum,
    total,
)
from pacecheck.logic.kernel.library.compactness import has_compact_image
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import condition

value_vector = lam((Outcome, Buyer), lambda x, i: v[i](x))


@define(r"p(#1, #2)", Vector, Outcome)
def paced_bids(a: Term, x: Term) -> Term:
    r"""Each buyer's bid $\alpha_i v_i(x)$ for the outcome, which is what she pays for it."""
    return lam(Buyer, lambda i: a[i] * v[i](x))


@define(r"\mathrm{Bid}(#1, #2)", Vector, Outcome)
def total_bid(a: Term, x: Term) -> Term:
    """The sum of the bids for an outcome. If that outcome is chosen, this is the revenue."""
    return total(Buyer, lambda i: a[i] * v[i](x))


@define(r"\phi(#1)", Vector, opaque=True)
def best_total_bid(a: Term) -> Term:
    """The largest total bid for any outcome."""
    return greatest(Outcome, lambda x: total_bid(a, x))


@define(r"#2 \in \arg\max \mathrm{Bid}(#1, \cdot)", Vector, Outcome)
def maximizes_bids(a: Term, x: Term) -> Term:
    """No outcome has a higher total bid."""
    return forall(Outcome, lambda z: total_bid(a, z) <= total_bid(a, x))


@define(r"\mathrm{PE}(#1, #2)", Vector, Outcome, label="def:abs-pe")
def is_equilibrium_at(a: Term, x: Term) -> Term:
    """The outcome maximises the total bid, and paying those bids is a pacing equilibrium."""
    return maximizes_bids(a, x) & is_equilibrium_with(a, paced_bids(a, x))


@define(r"\mathrm{PE}(#1)", Vector, label="def:abs-pe")
def is_equilibrium_vector(a: Term) -> Term:
    """Some way of breaking ties makes these multipliers a pacing equilibrium."""
    return exists(Outcome, lambda x: is_equilibrium_at(a, x))


@define(r"\mathrm{LW}(#1)", Outcome)
def liquid_welfare(x: Term) -> Term:
    """The sum of the buyers' values, each capped at her budget."""
    return total(Buyer, lambda i: minimum(v[i](x), B[i]))


@define(r"\mathrm{OPT}_{\mathrm{LW}}")
def optimal_welfare() -> Term:
    """The largest liquid welfare of any outcome."""
    return greatest(Outcome, lambda x: liquid_welfare(x))


@condition("bid-maximizing")
def bid_maximizing() -> Term:
    r"""The outcome $x^*$ maximises the total bid at $\alpha^*$."""
    return maximizes_bids(alpha_star, x_star)


@condition("equilibrium", label="def:abs-pe")
def equilibrium() -> Term:
    r"""$\alpha^*$ is a pacing equilibrium, when each buyer pays her bid for $x^*$."""
    return is_equilibrium_with(alpha_star, paced_bids(alpha_star, x_star))


@condition("convexity")
def convex_values() -> Term:
    """The value vectors form a convex set, as they do for affine values on a convex space."""

    def can_mix(x: Term, z: Term, theta: Term) -> Term:
        def is_mixture(w: Term) -> Term:
            return forall(Buyer, lambda i: v[i](w) == (1 - theta) * v[i](x) + theta * v[i](z))

        return implies(between(0, theta, 1), exists(Outcome, is_mixture))

    return forall((Outcome, Outcome, REAL), can_mix)


@condition("compactness")
def compact_values() -> Term:
    """The value vectors form a compact set, as they do for affine values on a compact space."""
    return has_compact_image(value_vector)


@condition("bid-maximizing rule")
def maximizing_rule() -> Term:
    """At all multipliers, the mechanism picks an outcome of the largest total bid."""
    return forall(Vector, lambda a: implies(nonnegative(a), maximizes_bids(a, allocate(a))))


@condition("pay-your-bid")
def pay_your_bid() -> Term:
    """At all multipliers, each buyer pays her bid for the outcome that is picked."""
    return forall(
        (Vector, Buyer), lambda a, i: implies(nonnegative(a), pay(a)[i] == a[i] * v[i](allocate(a)))
    )


EQUILIBRIUM = (bid_maximizing, equilibrium)
CONVEX = (convex_values, compact_values)
RULE = (maximizing_rule, pay_your_bid)
