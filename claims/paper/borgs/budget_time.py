"""Lemma 9 (lem:borgs-budget-time). From round T_BF of the dynamics on, nobody pays over 1 + γ times
her budget.
"""

from collections.abc import Callable
from operator import le

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, divided, smallest, stepped
from pacecheck.claims.lemmas.borgs.rounds import horizons_are_defined, in_box, share_is_positive
from pacecheck.claims.model.assumptions import positive_bound, positive_budgets, positive_kappa
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import (
    BORGS,
    T_BF,
    borgs,
    min_budget,
    min_kappa,
    positive_step,
    small_step,
)
from pacecheck.claims.model.symbols import B, V_bar, alpha, buyer, eta, gamma, kappa, t
from pacecheck.claims.paper.borgs.payment_update import payment_falls
from pacecheck.claims.paper.borgs.payment_upper_bound import overshoots_little
from pacecheck.claims.remarks.smoothing import smoothed_bounds
from pacecheck.counterexamples.models.borgs import borgs_until
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import between, exp, log
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, as_term, variable
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof, Reason

share = Condition("approximation share", between(0, gamma, 1), r"$\gamma$ is between 0 and 1.")
allowance = B[buyer] * (1 + gamma)
_rate, _smallest = variable("kappa_min", REAL) * eta, variable("B_min", REAL)


def paid(time: Term) -> Term:
    return smoothed(borgs(time))[buyer]


@claim(
    "lem:borgs-budget-time",
    given=[BORGS, share, small_step, t >= 0, t >= T_BF],
    setting=borgs_until(T_BF),
    cases=50,
    algebra={
        "the decay reaches the allowance at the horizon": V_bar
        * exp(-_rate * (1 / _rate * log(V_bar / _smallest / (1 + gamma))))
        == (1 + gamma) * _smallest
    },
)
def budgets_hold() -> Term:
    r"""From round $T_\gamma^{\mathrm{BF}}$ on, nobody pays over $1+\gamma$ times her budget."""
    return paid(t) <= allowance


def prove_by_decay(
    p: Proof, fits: Callable[[Term, Term], Term], start: Reason, overshoot: Statement
) -> None:
    """That the payment `fits` the allowance, as < or <=, from the horizon on.

    By `start` it fits `V_bar` at first. By `overshoot` it fits after any round within budget.
    """
    horizons_are_defined(p)
    short = p.use(share_is_positive)
    budgets, exponents = smallest(p, B, positive_budgets), smallest(p, kappa, positive_kappa)
    rate = min_kappa * eta
    room = p.have(
        "the allowance covers the budget",
        (B[buyer] > 0) & (allowance >= B[buyer]) & (allowance >= min_budget * (1 + gamma)),
        by=[budgets, short],
    )
    slowest = p.have(
        "nobody decays more slowly",
        (rate > 0) & (kappa[buyer] * eta >= rate),
        by=[exponents, positive_step],
    )

    def decays(time: Term) -> Term:
        return fits(paid(time), allowance) | fits(log(paid(time)), log(V_bar) - rate * time)

    first = p.have("at the start", decays(as_term(0)), by=[start, room, LOG_ORDER])
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, decays(now)) as onward, p.given(~fits(paid(now + 1), allowance)):
        with p.given(paid(now) <= B[buyer]) as within:
            p.use(overshoot, {t: now + 1}, by=short)
        over = p.have("she was over budget before", paid(now) > B[buyer], by=within)
        falls = p.use(payment_falls, {t: now + 1}, by=over)
        logs = stepped(p, paid(now), -kappa[buyer] * eta, by=[over, room])
        p.have(
            "so her payment decays for one more round",
            fits(log(paid(now + 1)), log(V_bar) - rate * (now + 1)),
            by=[falls, logs, slowest, room, LOG_ORDER],
        )
    always = p.induction("an excess decays from the start", decays, by=[first, onward])
    floor = p.have(
        "the smallest allowance",
        (min_budget * (1 + gamma) > 0)
        & (V_bar / min_budget / (1 + gamma) == V_bar / (min_budget * (1 + gamma))),
        by=[budgets, short],
    )
    ratio = divided(p, V_bar, min_budget * (1 + gamma), by=floor)
    late = p.have(
        "the horizon has passed",
        rate * t >= log(V_bar / min_budget / (1 + gamma)),
        by=[t >= T_BF, slowest],
    )
    decayed = p.have(
        "so the decay is complete",
        log(V_bar) - rate * t <= log(min_budget * (1 + gamma)),
        by=[late, ratio, floor],
    )
    order = p.fact(LOG_ORDER[0]).at(min_budget * (1 + gamma), paid(t))
    p.have("no excess is left", p.goal, by=[always.at(t), t >= 0, decayed, order, floor, room])


@budgets_hold.proof
def _(p: Proof) -> None:
    start = as_term(0)
    box = in_box(p, start)
    bid = p.use(smoothed_bounds, {alpha: borgs(start)}, by=box)
    bounded = p.have("she pays at most the bound", paid(start) <= V_bar, [bid, box, positive_bound])
    prove_by_decay(p, le, bounded, overshoots_little)


RESULT = Result(
    "lem:borgs-budget-time",
    "lemma",
    "Budgets hold after a known number of rounds",
    [budgets_hold],
    caveats=[r"The lemma allows $\gamma = 0$, but then no positive step size meets its bound."],
)
