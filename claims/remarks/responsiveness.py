"""Unnumbered (note:A5-weaker). Under A1, responding to one's own bid (A5) is strictly weaker than
responding to all (A4).
"""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, exp_above_tangent, s
from pacecheck.claims.mechanism_proofs.lots import factor
from pacecheck.claims.model.assumptions import (
    A1,
    A4,
    A5,
    STANDING,
    own_bid_responsive,
    positive_kappa,
    positive_mu,
)
from pacecheck.claims.model.definitions import nonnegative, scaled
from pacecheck.claims.model.dynamics import only_differ_at
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, buyer, kappa, mu, pay
from pacecheck.claims.remarks.smoothing import payment_bounds
from pacecheck.counterexamples.models.abstract import ABSTRACT
from pacecheck.counterexamples.models.dynamics import one_of
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import log, power
from pacecheck.logic.kernel.terms import Term, substitute
from pacecheck.logic.tactics.proof import Proof

# A table of payments on a grid cannot meet A4, so Z3 has nothing to search.
SCALED = ABSTRACT.but(scopes=None, draws={factor: one_of("2 1 3/2 4 11/10 1/2")})
pays_less = pay(scaled(factor, alpha))[buyer] < pay(alpha)[buyer]


@claim("note:A5-weaker/implied", given=[STANDING, positive_kappa, A4], setting=SCALED, cases=25)
def A4_gives_A5() -> Term:
    r"""Under A1, payments that meet A4 meet A5 with $\mu = \kappa$."""
    return substitute(own_bid_responsive(pay), {mu: kappa})


@A4_gives_A5.proof
def _(p: Proof) -> None:
    (a, b), (i,) = p.fix("a b", Vector), p.fix("i", Buyer)
    with p.given(a, b, i, nonnegative(a), only_differ_at(i, a, b), b[i] > 0, a[i] > b[i]):
        ratio = a[i] / b[i]
        grows = p.apply("scale all bids up", p.hypothesis(A4).at(b, ratio, i))
        rivals = p.apply("lower the others again", p.hypothesis(A1).at(scaled(ratio, b), a, i))
        p.have("combine", pay(a)[i] >= pay(b)[i] * power(ratio, kappa[i]), by=[grows, rivals])


@claim(
    "note:A5-weaker/never-less",
    given=[STANDING, positive_kappa, A4, nonnegative(alpha), factor >= 1],
    setting=SCALED,
    cases=40,
)
def A4_never_lowers() -> Term:
    """Under A4, whatever its exponents, scaling all bids up lowers no payment."""
    return ~pays_less


@A4_never_lowers.proof
def _(p: Proof) -> None:
    ranges = [nonnegative(alpha), factor >= 1]
    grows = p.apply("A4", p.hypothesis(A4).at(alpha, factor, buyer), by=ranges)
    tangent = p.use(exp_above_tangent, {s: kappa[buyer] * log(factor)})
    growth = p.have(
        "the factor is at least 1",
        power(factor, kappa[buyer]) >= 1,
        by=[tangent, positive_kappa, factor >= 1, LOG_ORDER],
    )
    p.have("no payment is negative", p.goal, by=[grows, growth, p.use(payment_bounds)])


@claim(
    "note:A5-weaker/strictly",
    given=[STANDING, positive_mu, A5, nonnegative(alpha), factor >= 1],
    setting=SCALED,
    instance={
        "market": {"mechanism": "damped", "values": [[1], [4]], "budgets": [1, 1]},
        "symbols": {"V_bar": 4, "alpha": ["1/2", "1/2"], "lambda": 2, "i": 0},
    },
)
def A5_can_lower() -> Term:
    r"""The payments $p_i = b_i / (2(1+b_j)^2)$ meet A1 and A5, yet doubling both bids can lower
    one of them. So they meet A4 with no exponents."""
    return pays_less


RESULT = Result(
    "note:A5-weaker",
    "note",
    "Under A1, A5 is strictly weaker than A4",
    [A4_gives_A5, A4_never_lowers, A5_can_lower],
    words="Under A1, A4 implies A5, and some payments meet A5 but not A4.",
)
