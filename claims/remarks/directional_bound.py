"""On Theorem 6 (note:directional-bound). Only rivals who raise their bids can lower a buyer's
smoothed payment, and only by so much.
"""

from fractions import Fraction

from pacecheck.claims.lemmas.weights.rivals import BOXES, loss, one_move, only_rises_hurt, slopes
from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.definitions import below
from pacecheck.claims.model.dynamics import over_rivals, raises_one, rise
from pacecheck.claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from pacecheck.claims.paper.existence.log_lipschitz import mover
from pacecheck.claims.remarks.smoothing import ceiling
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED, SMOOTHED, suitable_market
from pacecheck.counterexamples.models.dynamics import each_of, one_of
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import lam
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

stays_put = Condition("own bid fixed", alpha[buyer] == beta[buyer], "Her own multiplier stays put.")
rises = lam(Buyer, lambda j: rise(alpha[j], beta[j]))
slope = alpha[buyer] * V_bar / delta
bounded_loss = loss <= slope * over_rivals(buyer, rises)


def _after_rivals_move(case: Case) -> tuple[Fraction, ...]:
    """Small moves, mostly upward. Now and then the buyer herself moves too."""
    own, rival = one_of("1 1 1 1 1 1 1/2"), one_of("11/10 2 101/100 3/2 1 9/10")
    moves = [(own if i == case[buyer] else rival)(case) for i in range(case.market.n)]
    return tuple(min(Fraction(1), a * move) for a, move in zip(case[alpha], moves, strict=True))


RIVALS_MOVE = SMOOTHED.but(
    markets=suitable_market((2, 2, 3, 1), (1, 1, 2), ("first-price",) * 4 + EXACTLY_SMOOTHED),
    draws={alpha: each_of("1/2 1/4 9/10 1 1/3"), beta: _after_rivals_move},
)


@claim("note:directional-bound/any", given=[SMOOTHING, BOXES, stays_put], setting=RIVALS_MOVE)
def any_moves() -> Term:
    """The bound also holds when some rivals move down, which is how the paper goes on to use it."""
    return bounded_loss


@any_moves.proof
def _(p: Proof) -> None:
    (a, b), (j,) = p.fix("a b", Vector), p.fix("j", Buyer)
    with p.given(a, b, j, raises_one(j, a, b), j != buyer, a[buyer] == alpha[buyer]) as each:
        p.use(one_move, {alpha: a, beta: b, mover: j, ceiling: alpha[buyer] * V_bar})
    hurt = p.use(only_rises_hurt, {slopes: lam(Buyer, lambda j: slope)}, by=each)
    harm = over_rivals(buyer, lam(Buyer, lambda j: slope * rises[j]))
    common = p.by_summing("take out the constant", harm == slope * over_rivals(buyer, rises))
    p.have("combine", p.goal, by=[hurt, common])


@claim(
    "note:directional-bound/upward",
    given=[SMOOTHING, BOXES, stays_put, below(alpha, beta)],
    setting=RIVALS_MOVE,
)
def upward_moves() -> Term:
    r"""When only her rivals raise their multipliers, a buyer's smoothed payment falls by at most
    $\alpha_i \bar V/\delta$ times the sum of the rises in their logs."""
    return bounded_loss


upward_moves.proof(lambda p: p.use(any_moves))

RESULT = Result(
    "note:directional-bound",
    "note",
    "A one-sided Lipschitz bound on smoothed payments",
    [upward_moves, any_moves],
    words=r"With her own multiplier fixed, a buyer's smoothed payment falls by at most "
    r"$\alpha_i \bar V/\delta$ times the total rise in her rivals' log-multipliers.",
    about="thm:MW-avg-conv",
)
