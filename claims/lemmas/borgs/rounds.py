"""What one round of the dynamics of Borgs et al. does to the multipliers."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, smallest, stepped
from pacecheck.claims.model.assumptions import (
    positive_bound,
    positive_budgets,
    positive_kappa,
    smoothing_width,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.dynamics import (
    BORGS,
    C,
    borgs,
    borgs_update,
    min_budget,
    positive_start,
    positive_step,
    small_step,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha0, buyer, eta, gamma, kappa, t
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, exp, log, size
from pacecheck.logic.kernel.library import induction
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof, Reason

RUN = (positive_start, positive_step)
SMALL_STEPS = (*BORGS, small_step)


def prove_recursion(p: Proof, run: Term, update: Term) -> None:
    """That a run starts at the initial multipliers, and applies its update in each round."""
    principle = p.fact(induction.iteration, Vector).at(update, alpha0)
    unfolded = [p.unfold(run(time)) for time in (0, t - 1, t)]
    p.have("by definition", p.goal, by=[principle, unfolded, *p.statement.given], using=[t - 1])


@lemma()
def borgs_start() -> Term:
    return borgs(0) == alpha0


@lemma(given=t >= 1)
def borgs_round() -> Term:
    return borgs(t)[buyer] == borgs_update(borgs(t - 1))[buyer]


for each in (borgs_start, borgs_round):
    each.proof(lambda p: prove_recursion(p, borgs, borgs_update))


@lemma(given=[RUN, t >= 0])
def borgs_stays_positive() -> Term:
    return in_positive_box(borgs(t))


@borgs_stays_positive.proof
def _(p: Proof) -> None:
    (now,), (i,) = p.fix("s", INT), p.fix("i", Buyer)
    first = p.have("at the start", in_positive_box(borgs(0)), by=[p.use(borgs_start), RUN])
    with p.given(now, now >= 0, in_positive_box(borgs(now))) as onward, p.given(i):
        moves = [stepped(p, borgs(now)[i], step) for step in (eta, -eta)]
        update = p.use(borgs_round, {t: now + 1, buyer: i})
        after = borgs(now + 1)[i]
        p.have("a round keeps it so", (after > 0) & (after <= 1), by=[moves, update, positive_step])
    always = p.induction("in every round", lambda s: in_positive_box(borgs(s)), [first, onward])
    p.have("so in this one", p.goal, by=[always.at(t), t >= 0])


def in_box(p: Proof, time: Term, by: Reason = ()) -> Theorem:
    return p.use(borgs_stays_positive, {t: time}, by=by)


@lemma(given=[RUN, t >= 1])
def borgs_moves_little() -> Term:
    before, after = borgs(t - 1)[buyer], borgs(t)[buyer]
    return between(before * exp(-eta), after, before * exp(eta)) & (
        abs(log(after) - log(before)) <= eta
    )


@borgs_moves_little.proof
def _(p: Proof) -> None:
    before, after = borgs(t - 1)[buyer], borgs(t)[buyer]
    box = in_box(p, t - 1, by=t >= 1).at(buyer)
    moves = [stepped(p, before, step, by=box) for step in (eta, -eta)]
    within = p.have(
        "the cap only shortens a step up",
        between(before * exp(-eta), after, before * exp(eta)),
        by=[p.use(borgs_round), moves, box, positive_step],
    )
    p.well_defined([within, moves, box])
    p.have("take logs", p.goal, by=[within, moves, LOG_ORDER])


@lemma(given=[positive_budgets, positive_bound, smoothing_width])
def constant_is_positive() -> Term:
    return (min_budget > 0) & (C > 0)


@constant_is_positive.proof
def _(p: Proof) -> None:
    budgets = smallest(p, B, by=positive_budgets)
    buyers = p.by_summing("there is a buyer", size(Buyer) > 0)
    p.well_defined([budgets, smoothing_width])
    p.have("each factor is positive", p.goal, by=[budgets, buyers, positive_bound, smoothing_width])


@lemma(given=SMALL_STEPS)
def share_is_positive() -> Term:
    return (gamma > 0) & (eta * C <= gamma)


@share_is_positive.proof
def _(p: Proof) -> None:
    signs = p.use(constant_is_positive)
    p.well_defined([signs, smoothing_width])
    p.have("it bounds a positive step", p.goal, by=[small_step, positive_step, signs])


def horizons_are_defined(p: Proof, share: Reason = ()) -> None:
    """`share` may bound gamma, or whatever else needs a reason to be defined."""
    minima = [smallest(p, kappa, by=positive_kappa), smallest(p, alpha0, by=positive_start)]
    signs = [p.use(constant_is_positive), p.use(share_is_positive)]
    p.well_defined([signs, minima, positive_step, positive_bound, smoothing_width, share])
