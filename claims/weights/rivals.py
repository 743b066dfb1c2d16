"""How much a buyer's smoothed payment can fall when her rivals move."""

from claims.borgs.arithmetic import LOG_ORDER
from claims.existence.log_lipschitz import mover, one_bid_rises
from claims.existence.smoothing import ceiling, smoothing_keeps_A1
from claims.framework import lemma
from claims.model.assumptions import SMOOTHING, positive_bound, smoothing_width
from claims.model.definitions import in_positive_box, smoothed
from claims.model.dynamics import changes_by_at_most, only_differ_at, over_rivals, raises_one, rise
from claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from logic.language import forall, implies, lam, log, total, when
from logic.library import sums
from logic.proof import Proof
from logic.sorts import BOOL, function
from logic.terms import FALSE, TRUE, Term, variable

slopes = variable("w", Vector)
group = variable("S", function(Buyer, BOOL))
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


@lemma(given=~group[mover])
def one_more_term() -> Term:
    wider = total(Buyer, lambda j: when(group[j] | (j == mover), slopes[j], 0))
    return wider == total(Buyer, lambda j: when(group[j], slopes[j], 0)) + slopes[mover]


@one_more_term.proof
def _(p: Proof) -> None:
    single = p.fact(sums.sum_single, Buyer).at(mover, slopes[mover])
    p.by_summing("term by term", p.goal, by=~group[mover], weighted=[(single, 1)])


@lemma(given=[SMOOTHING, BOXES, alpha[buyer] == beta[buyer], bounds_each_rival(slopes)])
def only_rises_hurt() -> Term:
    return loss <= over_rivals(buyer, lam(Buyer, lambda j: slopes[j] * rise(alpha[j], beta[j])))


@only_rises_hurt.proof
def _(p: Proof) -> None:
    harm = lam(Buyer, lambda j: when(j != buyer, slopes[j] * rise(alpha[j], beta[j]), 0))
    own = alpha[buyer] == beta[buyer]

    def moved(S: Term) -> Term:
        return lam(Buyer, lambda j: when(S[j], beta[j], alpha[j]))

    def harms(S: Term) -> Term:
        return total(Buyer, lambda j: when(S[j], harm[j], 0))

    def holds(S: Term) -> Term:
        return smoothed(alpha)[buyer] - smoothed(moved(S))[buyer] <= harms(S)

    nobody, everybody = lam(Buyer, lambda j: FALSE), lam(Buyer, lambda j: TRUE)
    start = [
        p.have("nobody has moved", moved(nobody) == alpha),
        p.by_summing("no harm", harms(nobody) == 0),
    ]
    first = p.have("at the start", holds(nobody), by=start)
    (S,), (k,) = p.fix("S", function(Buyer, BOOL)), p.fix("k", Buyer)
    with p.given(S, k, holds(S), ~S[k]) as one_more:
        wider = lam(Buyer, lambda j: S[j] | (j == k))
        a, b = moved(S), moved(wider)
        step = smoothed(a)[buyer] - smoothed(b)[buyer] <= harm[k]
        with p.given(beta[k] > alpha[k]) as rising:
            rule = p.hypothesis(bounds_each_rival(slopes)).at(a, b, k)
            bound = p.apply("a rival rises", rule, by=[BOXES, own])
            order = p.fact(LOG_ORDER[0]).at(alpha[k], beta[k])
            p.have("which costs at most her share", step, by=[bound, order, BOXES, own])
        with p.given(beta[k] <= alpha[k]) as falling:
            gain = p.apply("A1", p.use(smoothing_keeps_A1).at(a, b, buyer), by=[BOXES, own])
            order = p.fact(LOG_ORDER[0]).at(beta[k], alpha[k])
            p.have("a fall costs nothing", step, by=[gain, order, BOXES])
        added = p.use(one_more_term, {slopes: harm, group: S, mover: k})
        p.have("add up", holds(wider), by=[rising, falling, added])
    each = p.induction_over("move one buyer at a time", Buyer, holds, by=[first, one_more])
    end = [
        p.have("everybody has moved", moved(everybody) == beta),
        p.by_summing("all terms", harms(everybody) == total(Buyer, lambda j: harm[j])),
    ]
    p.have("at the end", p.goal, by=[each.at(everybody), end])
