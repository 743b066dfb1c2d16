"""How much a buyer's smoothed payment can fall when her rivals move."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.lemmas.existence.one_at_a_time import add_up_steps, one_step_of_the_way
from pacecheck.claims.model.assumptions import SMOOTHING, positive_bound, smoothing_width
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import (
    changes_by_at_most,
    only_differ_at,
    over_rivals,
    raises_one,
    rise,
)
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from pacecheck.claims.paper.existence.log_lipschitz import mover, one_bid_rises
from pacecheck.claims.remarks.smoothing import ceiling, smoothing_keeps_A1
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import forall, implies, lam, log, when
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

slopes = variable("w", Vector)
BOXES = (in_positive_box(alpha), in_positive_box(beta))
loss = smoothed(alpha)[buyer] - smoothed(beta)[buyer]


def bounds_each_rival(w: Term) -> Term:
    """While the buyer stays at her entry of alpha, rival j moves her payment at the rate w[j]."""
    return forall(
        (Vector, Vector, Buyer),
        lambda a, b, j: implies(
            raises_one(j, a, b) & (j != buyer) & (a[buyer] == alpha[buyer]),
            changes_by_at_most(w[j], buyer, j, a, b),
        ),
    )


@lemma(
    given=[
        SMOOTHING,
        BOXES,
        only_differ_at(mover, alpha, beta),
        beta[mover] >= alpha[mover],
        beta[buyer] * V_bar <= ceiling,
    ]
)
def one_move() -> Term:
    return changes_by_at_most(ceiling / delta, buyer, mover, alpha, beta)


@one_move.proof
def _(p: Proof) -> None:
    move = [only_differ_at(mover, alpha, beta), beta[mover] >= alpha[mover]]
    bound = p.use(one_bid_rises, by=[BOXES, move, beta[buyer] * V_bar <= ceiling, positive_bound])
    order = p.have(
        "log is increasing",
        log(beta[mover]) >= log(alpha[mover]),
        by=[BOXES, beta[mover] >= alpha[mover], LOG_ORDER],
    )
    p.have("divide by the width", p.goal, by=[bound, order, smoothing_width])


@lemma(given=[SMOOTHING, BOXES, alpha[buyer] == beta[buyer], bounds_each_rival(slopes)])
def only_rises_hurt() -> Term:
    return loss <= over_rivals(buyer, lam(Buyer, lambda j: slopes[j] * rise(alpha[j], beta[j])))


@only_rises_hurt.proof
def _(p: Proof) -> None:
    harm = lam(Buyer, lambda j: when(j != buyer, slopes[j] * rise(alpha[j], beta[j]), 0))
    own = alpha[buyer] == beta[buyer]
    (a, b), (k,) = p.fix("a b", Vector), p.fix("k", Buyer)
    saving = lam(Vector, lambda a: -smoothed(a)[buyer])
    with p.given(a, b, k, one_step_of_the_way(a, b, k)) as each_step:
        step = saving(b) - saving(a) <= 1 * harm[k]
        with p.given(beta[k] > alpha[k]) as rising:
            rule = p.hypothesis(bounds_each_rival(slopes)).at(a, b, k)
            bound = p.apply("a rival rises", rule, by=[BOXES, own])
            order = p.fact(LOG_ORDER[0]).at(alpha[k], beta[k])
            p.have("which costs at most her share", step, by=[bound, order, BOXES, own])
        with p.given(beta[k] <= alpha[k]) as falling:
            gain = p.apply("A1", p.use(smoothing_keeps_A1).at(a, b, buyer), by=[BOXES, own])
            order = p.fact(LOG_ORDER[0]).at(beta[k], alpha[k])
            p.have("a fall costs nothing", step, by=[gain, order, BOXES])
        p.have("in either case", step, by=[rising, falling])
    add_up_steps(p, saving, 1, harm, each_step)
