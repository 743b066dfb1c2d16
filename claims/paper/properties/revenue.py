"""Lemma 5 (lem:rev-max-tiebreak). Under A2 and A3, no budget-feasible multipliers earn more than
the equilibrium. Continuity can take the place of A3.
"""

from pacecheck.claims.lemmas.existence.sequences import null_sequence
from pacecheck.claims.model.assumptions import A1, A2, A3, STANDING, individually_rational
from pacecheck.claims.model.continuity import continuous_on_box
from pacecheck.claims.model.definitions import below, in_unit_box, revenue, scaled
from pacecheck.claims.model.symbols import Buyer, alpha, alpha_star, beta, pay
from pacecheck.claims.paper.existence.join_closure import join, join_closure
from pacecheck.claims.paper.properties.uniqueness import (
    TIE_BROKEN,
    budget_feasible,
    equilibrium,
    equilibrium_is_greatest,
)
from pacecheck.counterexamples.models.equilibria import EQUILIBRIA
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import exists, forall, implies, lam, total, when
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.convergence import at_most_in_the_limit, tends_to
from pacecheck.logic.tactics.existentials import obtain_all
from pacecheck.logic.tactics.proof import Proof, Reason

continuous_payments = Condition(
    "continuous payments",
    continuous_on_box(pay),
    "The payments are continuous in the multipliers.",
)


@claim(
    "lem:rev-max-tiebreak",
    given=[TIE_BROKEN, A2, A3, equilibrium, budget_feasible],
    setting=EQUILIBRIA,
)
def revenue_is_greatest() -> Term:
    """Under A2 and A3, no budget-feasible multipliers bring more revenue than the equilibrium."""
    return revenue(pay, alpha_star) >= revenue(pay, alpha)


@revenue_is_greatest.proof
def _(p: Proof) -> None:
    top, ranges = join(alpha, alpha_star), [equilibrium, budget_feasible]
    within = p.use(join_closure, {beta: alpha_star}, by=equilibrium)
    no_more = p.by_summing(
        "at the join, each buyer had spent her budget or faces higher bids, so she pays no more",
        revenue(pay, top) <= revenue(pay, alpha_star),
        by=[within, p.hypothesis(A1).at(top, alpha_star), ranges],
    )
    no_less = p.apply("higher bids earn no less", p.hypothesis(A3).at(top, alpha), by=ranges)
    p.have("so the equilibrium earns the most", p.goal, by=[no_more, no_less])


BOXED = (in_unit_box(alpha), in_unit_box(beta))
all_lowered = forall(Buyer, lambda i: when(beta[i] > 0, alpha[i] < beta[i], alpha[i] == 0))


@lemma(given=[individually_rational, A2, BOXED, all_lowered])
def lowering_every_bid_earns_no_more() -> Term:
    return revenue(pay, alpha) <= revenue(pay, beta)


@lowering_every_bid_earns_no_more.proof
def _(p: Proof) -> None:
    bidders = lam(Buyer, lambda i: beta[i] > 0)

    def paid(a: Term) -> Term:
        return total(Buyer, lambda i: when(bidders[i], pay(a)[i], 0))

    bounds = [
        p.have(
            "no payment is negative, and a zero bid pays nothing",
            forall(Buyer, lambda i, a=a: when(bidders[i], pay(a)[i] >= 0, pay(a)[i] == 0)),
            by=[p.hypothesis(individually_rational).at(a), BOXED, all_lowered],
        )
        for a in (alpha, beta)
    ]
    whole = [
        p.by_summing("the bidders pay all of the revenue", revenue(pay, a) == paid(a), by=bounds)
        for a in (alpha, beta)
    ]
    sign = p.by_summing("revenue is not negative", paid(beta) >= 0, by=bounds)
    someone = exists(Buyer, lambda i: bidders[i])
    with p.given(~someone) as nobody:
        p.by_summing("with no bidder there is no revenue", paid(alpha) <= 0)
    with p.given(someone, paid(alpha) > 0) as otherwise:
        strictly = p.hypothesis(A2).at(bidders, beta, alpha)
        p.apply("A2 holds of the bidders", strictly, by=[BOXED, all_lowered])
    p.have("in either case", p.goal, by=[whole, sign, nobody, otherwise])


@lemma(given=[individually_rational, A2, continuous_payments, BOXED, below(alpha, beta)])
def continuity_makes_revenue_monotone() -> Term:
    return revenue(pay, alpha) <= revenue(pay, beta)


@continuity_makes_revenue_monotone.proof
def _(p: Proof) -> None:
    (h,), (small, vanishes) = obtain_all(p, "h", p.use(null_sequence))
    (t,), (k,) = p.fix("t", INT), p.fix("k", Buyer)
    shrunk = lam(INT, lambda t: scaled(1 - h(t), alpha))
    with p.given(t) as inside:
        p.have("shrink all the lower bids a little", in_unit_box(shrunk(t)), [small.at(t), BOXED])
    with p.given(t) as earns_less:
        strictly = p.have(
            "each bid is then strictly lower, or zero",
            forall(Buyer, lambda i: implies(beta[i] > 0, shrunk(t)[i] < beta[i])),
            by=[small.at(t), BOXED, below(alpha, beta)],
        )
        ranges: Reason = [inside.at(t), strictly, BOXED, below(alpha, beta)]
        p.use(lowering_every_bid_earns_no_more, {alpha: shrunk(t)}, by=ranges)
    with p.given(k) as entries:
        tends_to(p, "let the shrinking vanish", lambda t: shrunk(t)[k], alpha[k], [vanishes])
    continuity = p.hypothesis(continuous_payments).at(shrunk, alpha)
    limit = p.apply("the payments converge", continuity, by=[inside, entries, BOXED])
    at_most_in_the_limit(
        p, "so the bound holds in the limit",
        lambda t: revenue(pay, shrunk(t)), lambda t: revenue(pay, beta), [limit], by=earns_less,
    )  # fmt: skip


@claim(
    "note:revenue-without-A3",
    given=[STANDING, A2, continuous_payments, equilibrium, budget_feasible],
    setting=EQUILIBRIA,
)
def revenue_is_greatest_if_continuous() -> Term:
    """If the payments are continuous, the equilibrium earns the most under A2, with no need for
    A3: on the multipliers, A2 then implies it."""
    return revenue(pay, alpha_star) >= revenue(pay, alpha)


@revenue_is_greatest_if_continuous.proof
def _(p: Proof) -> None:
    ranges: Reason = [p.use(equilibrium_is_greatest), equilibrium, budget_feasible]
    p.use(continuity_makes_revenue_monotone, {beta: alpha_star}, by=ranges)


RESULT = Result(
    "lem:rev-max-tiebreak",
    "lemma",
    "The equilibrium maximises revenue",
    [revenue_is_greatest],
    caveats=[
        "This proof does not use A2. Under A1 and A3 a tie rule may have many equilibria, and each "
        "of them earns the most."
    ],
)

SHARPER = Result(
    "note:revenue-without-A3",
    "sharper",
    "For continuous payments, A2 makes A3 unnecessary",
    [revenue_is_greatest_if_continuous],
    about="lem:rev-max-tiebreak",
    caveats=[
        "Where payments jump, A3 is needed. Let everyone who bids above 1 be served at her bid, "
        "and a bid of exactly 1 only if it is the sole highest. Two buyers of value 1 then pay "
        "nothing at the equilibrium, but 1 if either is paced."
    ],
)
