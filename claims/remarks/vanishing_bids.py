"""On Lemma 4 (note:vanishing-bids). Read to the letter, continuity as bids vanish would rule out
the first-price auction.
"""

from pacecheck.claims.lemmas.existence.joint_continuity import smoothed_payment_converges
from pacecheck.claims.lemmas.existence.sequences import in_unit_interval
from pacecheck.claims.model.assumptions import STANDING, smoothing_width
from pacecheck.claims.model.continuity import path, towards
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, alpha, beta, buyer, pay
from pacecheck.counterexamples.models.limits import LIMITS
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import exists, lam
from pacecheck.logic.kernel.library.notions import SEQUENCE, continuous_at, converges
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.convergence import tends_to
from pacecheck.logic.tactics.existentials import by_definition
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.market import Vector as Multipliers


def payment_on_the_way(rule: Term) -> Term:
    return lam(REAL, lambda z: rule(towards(alpha, beta, z))[buyer])


def _first_price(case: Case) -> Market:
    values = tuple((case.choose(fractions("1 1 1 2")),) for _ in range(3))
    return Market("first-price", values, fractions("1 1 1"))


def _last_bids_nothing(case: Case) -> Multipliers:
    """Mostly; and the others often tie."""
    others = [case.choose(fractions("1 1/2")) for _ in range(case.market.n - 1)]
    return (*others, case.choose(fractions("0 0 0 0 1/2")))


AT_THE_BOUNDARY = (
    STANDING,
    in_unit_box(alpha),
    in_unit_box(beta),
    Condition("someone's bid vanishes", exists(Buyer, lambda k: alpha[k] == 0)),
    Condition("hers does not", alpha[buyer] > 0),
)
FIRST_PRICE = LIMITS.but(
    name="first-price auctions of three buyers",
    markets=_first_price,
    draws={alpha: _last_bids_nothing},
)


@claim("note:vanishing-bids", given=AT_THE_BOUNDARY, setting=FIRST_PRICE, expect="refuted")
def literal_reading() -> Term:
    """A buyer's payment converges as some other bids vanish, even while the remaining bids move
    too. First price fails this at a tie, though it meets the model as the authors intend it."""
    return continuous_at(payment_on_the_way(pay), 0)


@claim("note:vanishing-bids/repair", given=[AT_THE_BOUNDARY, smoothing_width], setting=FIRST_PRICE)
def smoothed_reading() -> Term:
    """The smoothed payment does converge, and compactness needs no more."""
    return continuous_at(payment_on_the_way(smoothed), 0)


@smoothed_reading.proof
def _(p: Proof) -> None:
    (s,), (k,), (t,) = p.fix("s", SEQUENCE), p.fix("k", Buyer), p.fix("t", INT)
    ranges = [in_unit_box(alpha), in_unit_box(beta)]
    start = towards(alpha, beta, 0)
    same = p.have("the way starts at alpha", start == alpha)
    with p.given(s, in_unit_interval(s), converges(s, 0)) as along_each:
        moving = lam(INT, lambda t: towards(alpha, beta, s(t)))
        known = [p.hypothesis(converges(s, 0))]
        with p.given(k) as entries:
            tends_to(p, "the multipliers converge", lambda t: moving(t)[k], alpha[k], known)
        with p.given(t) as inside:
            p.have("and stay in the box", in_unit_box(moving(t)), by=ranges)
        limit = p.use(smoothed_payment_converges, {path: moving}, by=[entries, inside])
        payments = lam(INT, lambda t: smoothed(moving(t))[buyer])
        p.have("so does her payment", converges(payments, smoothed(start)[buyer]), by=[limit, same])
    by_definition(p, "that is continuity", p.goal, along_each.theorem)


RESULT = Result(
    "note:vanishing-bids",
    "caveat",
    "Payments converge as some bids vanish, even while the others move",
    [literal_reading],
    about="lem:compact-space",
    repair=Result(
        "note:vanishing-bids/repair",
        "caveat",
        "The intended reading is enough",
        [smoothed_reading],
    ),
    erratum=Erratum(
        severity="wording",
        place="the model's assumption on vanishing bids, and the proof of lem:compact-space",
        summary="As written, the bids that do not vanish may move as well. That excludes first "
        "price: the bids $(1 + 1/t, 1, 1/t)$ and $(1 - 1/t, 1, 1/t)$ give two different limits. "
        "Hold those bids fixed. The proof of compactness then goes through, if the Lipschitz bound "
        "first moves the positive multipliers to their limits.",
    ),
)
