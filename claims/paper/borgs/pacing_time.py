"""Lemma 10 (lem:borgs-pacing-time). From a stated round on, each buyer spends at least 1 - γ of her
budget or has a multiplier of at least exp(-η). That round is too early where budgets are large.
"""

from pacecheck.claims.lemmas.borgs.exponentials import (
    LOG_ORDER,
    divided,
    exp_above_tangent,
    s,
    smallest,
    stepped,
)
from pacecheck.claims.lemmas.borgs.rounds import (
    SMALL_STEPS,
    borgs_round,
    borgs_start,
    horizons_are_defined,
    in_box,
)
from pacecheck.claims.model.assumptions import positive_kappa
from pacecheck.claims.model.dynamics import (
    BORGS,
    approximation_share,
    borgs,
    climbing_time,
    min_start,
    positive_start,
    positive_step,
    repaired_horizon,
    sharper_horizon,
    small_step,
    stated_horizon,
)
from pacecheck.claims.model.symbols import B, alpha, alpha0, buyer, eta, gamma, kappa, t
from pacecheck.claims.paper.borgs.budget_time import paid
from pacecheck.claims.paper.borgs.payment_update import payment_rises
from pacecheck.claims.paper.borgs.payment_upper_bound import payment_moves_by_a_share
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.counterexamples.models.borgs import borgs_until
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel.language import exp, implies, log
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.tactics.proof import Proof, Reason

THEOREM = (*BORGS, approximation_share, small_step)
spends_or_bids = (paid(t) >= (1 - gamma) * B[buyer]) | (borgs(t)[buyer] >= exp(-eta))


def held_back(time: Term) -> Term:
    return (paid(time) <= (1 - gamma) * B[buyer]) & (borgs(time)[buyer] < 1)


@lemma(given=[SMALL_STEPS, t >= 1, held_back(t)])
def held_back_before() -> Term:
    return held_back(t - 1) & (log(borgs(t)[buyer]) == log(borgs(t - 1)[buyer]) + eta)


@held_back_before.proof
def _(p: Proof) -> None:
    old, new = borgs(t - 1)[buyer], borgs(t)[buyer]
    box = in_box(p, t - 1, by=t >= 1)
    horizons_are_defined(p, [box, in_box(p, t, by=t >= 1)])
    within = p.have(
        "she was within budget",
        paid(t - 1) <= B[buyer],
        by=[p.use(payment_moves_by_a_share), held_back(t)],
    )
    rose = p.have(
        "so she took a full step up",
        new == old * exp(eta),
        by=[p.use(borgs_round), within, held_back(t)],
    )
    rises = p.use(payment_rises, by=[within, rose, held_back(t)])
    factor = p.use(exp_above_tangent, {s: kappa[buyer] * eta})
    sign = p.use(smoothed_bounds, {alpha: borgs(t - 1)}, by=box)
    less = p.have(
        "and paid no more than now",
        paid(t - 1) <= paid(t),
        by=[rises, factor, sign, positive_kappa, positive_step],
    )
    logs = stepped(p, old, eta, by=box)
    p.have("so she was held back", p.goal, by=[less, rose, logs, held_back(t), positive_step])


@lemma(given=[SMALL_STEPS, t >= 0, t >= climbing_time])
def nobody_is_held_back() -> Term:
    return ~held_back(t)


@nobody_is_held_back.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)

    def climbed(time: Term) -> Term:
        return implies(held_back(time), log(borgs(time)[buyer]) == log(alpha0[buyer]) + eta * time)

    first = p.have("at the start", climbed(as_term(0)), by=p.use(borgs_start))
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, climbed(now)) as onward, p.given(held_back(now + 1)):
        earlier = p.use(held_back_before, {t: now + 1})
        p.have("one more step up", climbed(now + 1).args[1], by=earlier)
    always = p.induction("whoever is held back has only climbed", climbed, by=[first, onward])
    starts = smallest(p, alpha0, by=positive_start)
    late = p.have(
        "there was time to reach 1",
        eta * t >= log(1 / min_start),
        by=[t >= climbing_time, positive_step],
    )
    logs: Reason = [divided(p, 1, min_start, by=starts), starts, in_box(p, t), LOG_ORDER]
    p.have("so she is not held back", p.goal, by=[always.at(t), t >= 0, late, logs])


@lemma(given=SMALL_STEPS)
def repaired_horizon_is_later() -> Term:
    return (repaired_horizon >= sharper_horizon) & (climbing_time >= 0)


@repaired_horizon_is_later.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    starts = smallest(p, alpha0, by=positive_start)
    logs: Reason = [divided(p, 1, min_start, by=starts), LOG_ORDER, starts, positive_start]
    sign = p.have(
        "the start is at most 1",
        (log(1 / min_start) == -log(min_start)) & (log(min_start) <= 0),
        by=logs,
        using=[buyer],
    )
    climb = p.have(
        "so the climb takes time",
        (climbing_time >= 0) & (climbing_time == -(1 / eta * log(min_start))),
        by=[sign, positive_step],
    )
    p.have("a sum is at least its larger term", p.goal, by=climb)


@claim(
    "lem:borgs-pacing-time",
    given=[THEOREM, t >= 0, t >= stated_horizon],
    setting=borgs_until(stated_horizon),
    expect="refuted",
    cases=1000,
)
def pacing_ends() -> Term:
    r"""From round $2T_\gamma^{\mathrm{BF}} - \ln(\min_i \alpha_i^0)/\eta$ on, each buyer spends
    at least $1-\gamma$ of her budget or has a multiplier of at least $e^{-\eta}$."""
    return spends_or_bids


@claim(
    "lem:borgs-pacing-time/repair",
    given=[THEOREM, t >= 0, t >= repaired_horizon],
    setting=borgs_until(repaired_horizon),
    cases=40,
    algebra={
        "full steps up take the start to 1": alpha0[buyer]
        * exp(eta * (-1 / eta * log(alpha0[buyer])))
        == 1
    },
)
def pacing_ends_later() -> Term:
    r"""With $\max\{T_\gamma^{\mathrm{BF}}, 0\}$ in the horizon, each buyer spends at least
    $1-\gamma$ of her budget or has a multiplier of at least $e^{-\eta}$."""
    return spends_or_bids


@pacing_ends_later.proof
def _(p: Proof) -> None:
    horizons_are_defined(p)
    free = p.use(nobody_is_held_back, by=[p.use(repaired_horizon_is_later), t >= repaired_horizon])
    logs = p.fact(logarithms.exp_inverts_log).at(-eta)
    below_one = p.have("a step down is below 1", exp(-eta) < 1, [logs, LOG_ORDER, positive_step])
    p.have("she spends enough or is unpaced", p.goal, by=[free, below_one])


SHARED_DEFECT = "The two Borgs results share one defect: a first horizon that can be negative."

RESULT = Result(
    "lem:borgs-pacing-time",
    "lemma",
    "Needless pacing ends after a known number of rounds",
    [pacing_ends],
    repair=Result(
        "lem:borgs-pacing-time/repair",
        "lemma",
        "Needless pacing ends, if the first horizon is not taken below zero",
        [pacing_ends_later],
    ),
    erratum=Erratum(
        severity="corner case",
        place="the statement of lem:borgs-pacing-time",
        summary=r"When $\bar V < (1+\gamma)\min_i B_i$ the first horizon is negative. Twice that "
        "is then taken off the time that a low multiplier needs to climb. The lemma holds once the "
        "first horizon is cut off at zero.",
    ),
    reading_note=SHARED_DEFECT,
)
