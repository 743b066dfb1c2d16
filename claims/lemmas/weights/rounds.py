"""What one round of multiplicative weights does to the multipliers."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, stepped
from pacecheck.claims.lemmas.borgs.rounds import prove_recursion
from pacecheck.claims.model.definitions import in_positive_box, smoothed
from pacecheck.claims.model.dynamics import positive_start, weights, weights_update
from pacecheck.claims.model.symbols import B, alpha, alpha0, buyer, eta, t
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import log, minimum
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason


def paid(time: Term) -> Term:
    return smoothed(weights(time))[buyer]


def moves_in_logs(old: Term, new: Term) -> Term:
    """That the buyer's entry of `new` is her update of `old`."""
    pushed = log(old[buyer]) - eta * (smoothed(old)[buyer] - B[buyer])
    return (new[buyer] > 0) & (new[buyer] <= 1) & (log(new[buyer]) == minimum(pushed, 0))


@lemma(given=alpha[buyer] > 0)
def update_in_logs() -> Term:
    return moves_in_logs(alpha, weights_update(alpha))


@update_in_logs.proof
def _(p: Proof) -> None:
    logs = stepped(p, alpha[buyer], -eta * (smoothed(alpha)[buyer] - B[buyer]))
    p.have("take logs", p.goal, by=[logs, p.unfold(weights_update(alpha)[buyer]), LOG_ORDER])


@lemma()
def weights_start() -> Term:
    return weights(0) == alpha0


@lemma(given=t >= 1)
def weights_round() -> Term:
    return weights(t) == weights_update(weights(t - 1))


for each in (weights_start, weights_round):
    each.proof(lambda p: prove_recursion(p, weights, weights_update))


def _next_round(p: Proof, time: Term, box: Reason) -> Theorem:
    logs = p.use(update_in_logs, {alpha: weights(time - 1)}, by=box)
    update = p.use(weights_round, {t: time})
    entry = p.have(
        "her entry", weights(time)[buyer] == weights_update(weights(time - 1))[buyer], by=update
    )
    return p.have("in logs", moves_in_logs(weights(time - 1), weights(time)), by=[logs, entry])


@lemma(given=[positive_start, t >= 0])
def weights_stay_positive() -> Term:
    return in_positive_box(weights(t))


@weights_stay_positive.proof
def _(p: Proof) -> None:
    (now,) = p.fix("s", INT)
    start: Reason = [p.use(weights_start), positive_start]
    first = p.have("at the start", in_positive_box(weights(0)), by=start)
    with p.given(now, now >= 0, in_positive_box(weights(now))) as onward:
        with p.given(buyer) as each_buyer:
            _next_round(p, now + 1, ())
        p.have("a round keeps it so", in_positive_box(weights(now + 1)), by=each_buyer)
    always = p.induction("in every round", lambda s: in_positive_box(weights(s)), [first, onward])
    p.have("so in this one", p.goal, by=[always.at(t), t >= 0])


def in_box(p: Proof, time: Term, by: Reason = ()) -> Theorem:
    return p.use(weights_stay_positive, {t: time}, by=by)


@lemma(given=[positive_start, t >= 1])
def round_in_logs() -> Term:
    old = weights(t - 1)[buyer]
    return (old > 0) & (old <= 1) & (log(old) <= 0) & moves_in_logs(weights(t - 1), weights(t))


@round_in_logs.proof
def _(p: Proof) -> None:
    box = in_box(p, t - 1, by=t >= 1).at(buyer)
    p.have("both are at most 1", p.goal, by=[_next_round(p, t, box), box, LOG_ORDER])


def at_most_her_bid(p: Proof, time: Term, by: Reason = ()) -> Theorem:
    return p.use(smoothed_bounds, {alpha: weights(time)}, by=in_box(p, time, by))
