"""Lemma 12 (lem:mw-log-step). If G bounds the gaps between payments and budgets, a round of
multiplicative weights moves each log-multiplier by at most η G, and raises buyer i's by at most
η B_i.
"""

from pacecheck.claims.lemmas.weights.rounds import at_most_her_bid, in_box, round_in_logs
from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.dynamics import (
    DYNAMICS,
    WEIGHTS,
    G,
    bounded_excess,
    excess,
    positive_step,
    rise,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, alpha, buyer, eta, t
from pacecheck.claims.paper.existence.log_lipschitz import log_distance
from pacecheck.counterexamples.models.weights import WEIGHTS_ANY_STEP
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import exp, lam, log
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

old, new = weights(t - 1), weights(t)
GIVEN = (*WEIGHTS, G > 0, bounded_excess, t >= 1)
_g = variable("g", REAL)


def logs_are_defined(p: Proof) -> None:
    p.well_defined([in_box(p, time, by=t >= 1) for time in (t - 1, t)])


@claim(
    "lem:mw-log-step/any",
    given=GIVEN,
    setting=WEIGHTS_ANY_STEP,
    algebra={
        "an unclipped step, in logs": log(alpha[buyer] * exp(-eta * _g)) - log(alpha[buyer])
        == -eta * _g
    },
)
def moves_little() -> Term:
    r"""In one round, no log-multiplier moves by more than $\eta G$."""
    return log_distance(old, new) <= eta * G


@moves_little.proof
def _(p: Proof) -> None:
    logs_are_defined(p)
    with p.given(buyer) as each_buyer:
        bounded = p.hypothesis(bounded_excess).at(t - 1, buyer)
        push = p.have(
            "the push is bounded",
            abs(eta * excess(t - 1, buyer)) <= eta * G,
            by=[bounded, t >= 1, positive_step],
        )
        p.have(
            "the cap only shortens a step",
            abs(log(new[buyer]) - log(old[buyer])) <= eta * G,
            by=[p.use(round_in_logs), push],
        )
    largest = p.fact(sums.finite_maximum, Buyer).at(
        lam(Buyer, lambda j: abs(log(new[j]) - log(old[j])))
    )
    p.have("so for the buyer who moves most", p.goal, by=[each_buyer, largest])


@lemma(given=[DYNAMICS, t >= 1])
def rises_by_her_budget() -> Term:
    return rise(old[buyer], new[buyer]) <= eta * B[buyer]


@rises_by_her_budget.proof
def _(p: Proof) -> None:
    logs_are_defined(p)
    known = [p.use(round_in_logs), at_most_her_bid(p, t - 1, by=t >= 1)]
    p.have("no payment is negative", p.goal, by=[known, positive_step, positive_budgets])


@claim("lem:mw-log-step/upward", given=GIVEN, setting=WEIGHTS_ANY_STEP)
def rises_little() -> Term:
    r"""In one round, buyer $i$'s log-multiplier rises by at most $\eta B_i$."""
    return rise(old[buyer], new[buyer]) <= eta * B[buyer]


@rises_little.proof
def _(p: Proof) -> None:
    logs_are_defined(p)
    p.use(rises_by_her_budget)


RESULT = Result(
    "lem:mw-log-step",
    "lemma",
    "A round moves the log-multipliers by little",
    [moves_little, rises_little],
    words=r"If $G$ bounds the gaps between payments and budgets, a round moves each log-multiplier "
    r"by at most $\eta G$, and raises buyer $i$'s by at most $\eta B_i$.",
)
