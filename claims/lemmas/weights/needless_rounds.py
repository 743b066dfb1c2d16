"""Needless pacing reaches back to the start, so it ends, and its share of the rounds vanishes."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, divided
from pacecheck.claims.lemmas.weights.backward_step import GIVEN, needless, needless_before
from pacecheck.claims.lemmas.weights.interval import interval_is_defined
from pacecheck.claims.lemmas.weights.rounds import in_box, weights_start
from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.dynamics import (
    T,
    approximation_share,
    few_needless_rounds,
    needless_horizon,
    needless_rounds,
    needless_share,
    needlessly_paced,
    pacing_vanishes,
    positive_start,
    positive_step,
    weights,
)
from pacecheck.claims.model.symbols import B, alpha0, buyer, eta, gamma, t
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import (
    between,
    exists,
    forall,
    implies,
    lam,
    log,
    maximum,
    when,
)
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, as_term, variable
from pacecheck.logic.tactics.proof import Proof


@lemma(given=[GIVEN, t >= 0, needless])
def needless_rounds_are_early() -> Term:
    return t < needless_horizon(buyer)


@needless_rounds_are_early.proof
def _(p: Proof) -> None:
    interval_is_defined(p, positive_start)
    rate = eta * gamma * B[buyer]

    def climbed(time: Term) -> Term:
        high = log(weights(time)[buyer]) >= log(alpha0[buyer]) + rate * time
        return implies(needlessly_paced(buyer, time), high)

    first = p.have("at the start", climbed(as_term(0)), by=p.use(weights_start))
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, climbed(now)) as onward, p.given(needlessly_paced(buyer, now + 1)):
        p.have("one more step", climbed(now + 1).args[1], by=p.use(needless_before, {t: now + 1}))
    always = p.induction("she has climbed since the start", climbed, by=[first, onward])
    ratio = divided(p, 1 - gamma, alpha0[buyer], by=[approximation_share, positive_start])
    room = p.have(
        "but is still low",
        rate * t < log((1 - gamma) / alpha0[buyer]),
        by=[always.at(t), t >= 0, needless, ratio, in_box(p, t).at(buyer), LOG_ORDER],
    )
    sign = p.have(
        "the rate is positive", rate > 0, [positive_step, approximation_share, positive_budgets]
    )
    p.have("so it is early", p.goal, by=[room, sign])


cutoff = variable("H", REAL)
none_late = forall(INT, lambda t: implies((t >= 0) & needlessly_paced(buyer, t), t < cutoff))


@lemma(given=[none_late, T >= 0])
def early_rounds_are_few() -> Term:
    return between(0, needless_rounds(buyer, T), maximum(cutoff, 0) + 1)


@early_rounds_are_few.proof
def _(p: Proof) -> None:
    def few(rounds: Term) -> Term:
        count = needless_rounds(buyer, rounds)
        return between(0, count, rounds) & (count <= maximum(cutoff, 0) + 1)

    marks = lam(INT, lambda t: when(needlessly_paced(buyer, t), 1, 0))
    sums = p.fact(induction.partial_sums).at(marks)
    first = p.have("before any round", few(as_term(0)), by=sums)
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, few(now)) as onward:
        early = p.hypothesis(none_late).at(now)
        p.have("only an early round counts", few(now + 1), by=[sums, early], using=[now])
    always = p.induction("for any number of rounds", few, by=[first, onward])
    p.have("so for this one", p.goal, by=[always.at(T), T >= 0])


@lemma(given=none_late)
def early_rounds_vanish() -> Term:
    return pacing_vanishes


@early_rounds_vanish.proof
def _(p: Proof) -> None:
    (epsilon,), (rounds,) = p.fix("epsilon", REAL), p.fix("T", INT)
    with p.given(epsilon, epsilon > 0) as every_distance:
        enough = (maximum(cutoff, 0) + 1) / epsilon + 1
        first, late = p.obtain("N", p.fact(induction.archimedean).at(enough))
        with p.given(rounds, rounds >= first) as onward:
            many = p.have(
                "there are many rounds",
                (rounds >= 1) & (epsilon * rounds > maximum(cutoff, 0) + 1),
                by=late,
            )
            few = p.use(early_rounds_are_few, {T: rounds}, by=many)
            p.have("so the share is small", abs(needless_share(rounds) - 0) < epsilon, [few, many])
        p.have(
            "from some round on",
            exists(
                INT,
                lambda N: forall(
                    INT, lambda T: implies(T >= N, abs(needless_share(T) - 0) < epsilon)
                ),
            ),
            by=onward,
            using=[first],
        )
    p.have("that is the limit", p.goal, by=[every_distance, p.unfold(p.goal)])


@lemma(given=[GIVEN, T >= 1])
def needless_rounds_are_few() -> Term:
    return few_needless_rounds


@needless_rounds_are_few.proof
def _(p: Proof) -> None:
    interval_is_defined(p, positive_start)
    early = p.use(needless_rounds_are_early, every=[t])
    p.use(early_rounds_are_few, {cutoff: needless_horizon(buyer)}, by=[early, T >= 1])


@lemma(given=GIVEN)
def needless_rounds_vanish() -> Term:
    return pacing_vanishes


@needless_rounds_vanish.proof
def _(p: Proof) -> None:
    interval_is_defined(p)
    early = p.use(needless_rounds_are_early, every=[t])
    p.use(early_rounds_vanish, {cutoff: needless_horizon(buyer)}, by=early)
