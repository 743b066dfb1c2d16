"""An overshoot stays strictly under its bound, and a step that is not positive causes none."""

from pacecheck.claims.lemmas.borgs.exponentials import (
    exp_above_tangent,
    exp_cancels,
    r,
    s,
    smallest,
)
from pacecheck.claims.lemmas.borgs.rounds import borgs_round, borgs_start
from pacecheck.claims.model.assumptions import positive_budgets, smoothing_width
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import borgs, positive_start, positive_step
from pacecheck.claims.model.symbols import B, Buyer, V_bar, alpha, beta, buyer, eta, gamma, t
from pacecheck.claims.paper.borgs.payment_update import after, before, factor, within_budget
from pacecheck.claims.paper.borgs.payment_upper_bound import overshoots_little, short_step
from pacecheck.claims.strengthenings.borgs_changes import (
    ANY_BOUND,
    nothing_is_paid_without_value,
    payment_moves_less,
)
from pacecheck.claims.strengthenings.borgs_updates import (
    RESPONSIVE,
    any_leader_pays_more,
    largest,
    power_grows,
)
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import exp, forall, implies, when
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, as_term
from pacecheck.logic.tactics.proof import Proof

_BACKWARDS = (*RESPONSIVE, positive_budgets, eta <= 0)


def _only_overspenders_pass_one(time: Term) -> Term:
    """So the cap never acts, though a negative step raises multipliers without one."""
    bids = borgs(time)
    return forall(Buyer, lambda j: (bids[j] > 0) & implies(bids[j] > 1, smoothed(bids)[j] > B[j]))


@lemma(given=[_BACKWARDS, t >= 1, _only_overspenders_pass_one(t - 1)])
def backward_round() -> Term:
    return _only_overspenders_pass_one(t) & implies(before <= B[buyer], after <= B[buyer])


@backward_round.proof
def _(p: Proof) -> None:
    old, new, up = borgs(t - 1), borgs(t), exp(-eta)
    earlier = _only_overspenders_pass_one(t - 1)
    inverse = p.use(exp_cancels, {s: eta, r: -eta})
    tangents = [p.use(exp_above_tangent, {s: step}) for step in (eta, -eta)]
    sizes = p.have("the sizes", (up >= 1) & (exp(eta) <= 1), by=[tangents, eta <= 0])
    (j,) = p.fix("j", Buyer)
    over = smoothed(old)[j] > B[j]
    with p.given(j) as moves:
        p.have(
            "everybody takes a full step",
            (new[j] > 0)
            & (new[j] <= up * old[j])
            & (old[j] <= up * new[j])
            & when(over, new[j] == up * old[j], (old[j] == up * new[j]) & (new[j] <= 1)),
            by=[p.use(borgs_round, {buyer: j}), p.hypothesis(earlier).at(j), inverse, sizes],
        )
    with p.given(j) as stays:
        growth = p.use(power_grows, {factor: up, largest: up, buyer: j}, by=sizes)
        cases = []
        for case, low, high in ((over, old, new), (~over, new, old)):
            with p.given(case) as block:
                at = {alpha: low, beta: high, factor: up, buyer: j}
                p.use(any_leader_pays_more, at, by=[moves, earlier, sizes])
            cases.append(block)
        p.have(
            "nobody crosses her budget",
            (smoothed(new)[j] > B[j]) == over,
            by=[cases, growth, positive_budgets],
        )
    p.have("combine", p.goal, by=[moves, stays])


@lemma(given=[_BACKWARDS, positive_start, t >= 1, within_budget])
def backward_steps_keep_budgets() -> Term:
    return after <= B[buyer]


@backward_steps_keep_budgets.proof
def _(p: Proof) -> None:
    holds = _only_overspenders_pass_one
    first = p.have("at the start", holds(as_term(0)), by=[p.use(borgs_start), positive_start])
    (now,) = p.fix("s", INT)
    with p.given(now, now >= 0, holds(now)) as onward:
        p.have("a round keeps it so", holds(now + 1), by=p.use(backward_round, {t: now + 1}))
    always = p.induction("in every round", holds, by=[first, onward])
    last = p.use(backward_round, by=[always.at(t - 1), t >= 1])
    p.have("so she stays within budget", p.goal, by=[last, within_budget])


_ANY_STEP = tuple(each for each in ANY_BOUND if each is not positive_step)


@stronger(overshoots_little.id, given=[_ANY_STEP, gamma > 0, short_step, t >= 1, within_budget])
def overshoots_less() -> Term:
    r"""The overshoot is strictly under the share $\gamma$. This holds for $\gamma \ge 1$, for
    $\bar V = 0$ and for steps $\eta \le 0$ as well."""
    return after < B[buyer] * (1 + gamma)


@overshoots_less.proof
def _(p: Proof) -> None:
    p.well_defined([smallest(p, B, by=positive_budgets), smoothing_width])
    with p.given(eta <= 0) as backwards:
        p.use(backward_steps_keep_budgets)
    with p.given(eta > 0, V_bar <= 0) as worthless:
        p.use(nothing_is_paid_without_value, by=t >= 1)
    with p.given(eta > 0, V_bar > 0) as usual:
        change = p.use(payment_moves_less).at(buyer)
        p.have("add the change", p.goal, by=[change, short_step, within_budget, positive_budgets])
    p.have("in each case", p.goal, by=[backwards, worthless, usual, gamma > 0, positive_budgets])
