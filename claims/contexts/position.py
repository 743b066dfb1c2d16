"""The proofs about position auctions."""

from fractions import Fraction

from pacecheck.claims.contexts.context import Context, case, entries, setup, start
from pacecheck.claims.model import position as model
from pacecheck.claims.model.position import Slot, auction, lower_slot, rival, slot
from pacecheck.claims.model.symbols import Good, alpha, buyer
from pacecheck.counterexamples.models.position import POSITION
from pacecheck.counterexamples.setting import PLAIN
from pacecheck.logic.kernel.language import lam
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import as_sort
from pacecheck.logic.statement import Condition

_rival_bid = model.bid(alpha, rival, auction)
TWO_SLOTS = (
    Condition("holds a slot", model.x[buyer][auction][slot] > 0),
    Condition("useful slot", model.q[auction][slot] > 0),
    Condition("lower slot", model.place[lower_slot] > model.place[slot]),
    Condition("useful lower slot", model.q[auction][lower_slot] > 0),
    Condition("the rival holds it", model.x[rival][auction][lower_slot] > 0),
    Condition("she bids less", _rival_bid < model.bid(alpha, buyer, auction)),
    Condition("she bids something", _rival_bid > 0),  # the theorem's own hypothesis
)

NO_MARKET_EQUILIBRIUM = Context(
    "thm:no-me-1",
    "",
    [
        start(
            given=model.POSITION_MARKET,
            setting=POSITION,
            names={
                **entries(r"\alpha", alpha),
                "i": buyer,
                "i'": rival,
                "j": auction,
                "k": slot,
                "k'": lower_slot,
                "v_{#}": model.values,
                "p_{#}": model.prices,
                "x_{#}": model.x,
                "q_{#}^{#}": lam((Slot, Good), lambda k, j: model.q[j][k]),
            },
        ),
        setup("demand problem"),
        case("Let", omits="a Lagrange multiplier"),
        case("Now consider", given=model.position_equilibrium),
        setup("Fix", given=TWO_SLOTS),
    ],
)

_VALUES = (10, 5, 1)
_QUALITIES = (Fraction(1), Fraction(3, 5), Fraction(1, 5))
_RANKS = {k + 1: pair for k, pair in enumerate(zip(_VALUES, _QUALITIES, strict=True))}

THREE_SLOTS = Context(
    "prop:no-me-pos",
    "",
    [
        start(
            setting=PLAIN,
            names={
                name: as_sort(number, REAL)
                for k, (value, quality) in _RANKS.items()
                for name, number in (
                    (f"v_{{{k}1}}", value),
                    (f"q_{k}^1", quality),
                    (f"p_{{1{k}}}", value * quality),  # nobody is paced, and bidder k is k-th
                )
            },
        ),
        setup("Let"),
        setup("feasible region"),
    ],
)

CONTEXTS = (NO_MARKET_EQUILIBRIUM, THREE_SLOTS)
