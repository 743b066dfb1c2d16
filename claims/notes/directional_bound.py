"""Only rivals who raise their bids can lower a buyer's smoothed payment, and only by so much."""

from fractions import Fraction

from claims.existence.log_lipschitz import mover
from claims.existence.smoothing import ceiling
from claims.framework import Result, claim
from claims.model.assumptions import SMOOTHING
from claims.model.definitions import below
from claims.model.dynamics import over_rivals, raises_one, rise
from claims.model.symbols import Buyer, V_bar, Vector, alpha, beta, buyer, delta
from claims.settings.abstract import EXACTLY_SMOOTHED, SMOOTHED, suitable_market
from claims.settings.dynamics import each_of, one_of
from claims.weights.rivals import BOXES, loss, one_move, only_rises_hurt, slopes
from counterexamples.setting import Scene
from logic.language import lam
from logic.proof import Proof
from logic.statement import Condition
from logic.terms import Term

stays_put = Condition("own bid fixed", alpha[buyer] == beta[buyer], "Her own multiplier stays put.")
rises = lam(Buyer, lambda j: rise(alpha[j], beta[j]))
slope = alpha[buyer] * V_bar / delta
bounded_loss = loss <= slope * over_rivals(buyer, rises)


def _after_rivals_move(scene: Scene) -> tuple[Fraction, ...]:
    """Small moves, mostly upward. Now and then the buyer herself moves too."""
    own, rival = one_of("1 1 1 1 1 1 1/2"), one_of("11/10 2 101/100 3/2 1 9/10")
    moves = [(own if i == scene[buyer] else rival)(scene) for i in range(scene.market.n)]
    return tuple(min(Fraction(1), a * move) for a, move in zip(scene[alpha], moves, strict=True))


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
