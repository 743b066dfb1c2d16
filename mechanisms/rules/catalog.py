"""The rule behind each mechanism's name, and valid options to try it with."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.mechanisms.markets.keys import MECHANISMS, Key
from pacecheck.mechanisms.markets.market import Market, mechanism_named
from pacecheck.mechanisms.rules import ranked, served
from pacecheck.mechanisms.rules.base import Rule, Ties
from pacecheck.mechanisms.rules.indivisible import IndivisiblePriority
from pacecheck.mechanisms.rules.maximizing import Matching, Outcomes
from pacecheck.mechanisms.rules.sharing import Proportional, Tullock
from pacecheck.support.errors import BadInput

Choose = Callable[[Sequence[Any]], Any]

CATALOG: dict[str, Callable[..., Rule]] = {
    "first-price": ranked.Position,
    "multi-unit": ranked.MultiUnit,
    "position": ranked.Position,
    "matching": Matching,
    "shared-capacity": ranked.SharedCapacity,
    "outcomes": Outcomes,
    "proportional": Proportional,
    "second-price": ranked.SecondPrice,
    "priority": ranked.Priority,
    "indivisible-priority": IndivisiblePriority,
    "all-pay": ranked.AllPay,
    "entry-fee": ranked.EntryFee,
    "tullock": Tullock,
    "power": served.Power,
    "power-position": ranked.Position,
    "power-proportional": Proportional,
    "pay-your-bid": served.ServedToAll,
    "threshold": served.ServedToAll,
    "contested-threshold": served.ContestedThreshold,
    "capped": served.Capped,
    "posted-price": served.PostedPrice,
    "volume-discount": served.VolumeDiscount,
    "rebate": served.Rebate,
    "damped": served.Damped,
    "congestion": served.Congestion,
    "lone-bidder": served.LoneBidder,
    "headcount": served.Headcount,
}

LARGEST_POWER = 10


def _fractions(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


# The plainest choice comes first, since that is where a shrinker heads.
_AMOUNTS = _fractions("1 1/2 1/4 2 3/4 3")
_CHOICES = {
    "units": _fractions("1 2 3"),
    "capacities": _fractions("1 2 3 1/2"),
    "sizes": _fractions("1 2 1/2 3"),
    "limits": _fractions("1 1/2 1/4 2 0"),
    "reserves": _fractions("0 1 1/2 1/4 2"),
    "weights": _fractions("1 2 1/2 3"),
    "qualities": _fractions("1 1/2 1/4 3/4 0"),
    "fee": _fractions("1/2 1/4 1"),
    "power": _fractions("2 1/2 1 3 3/2"),
}


def rule_of(market: Market, *, ties: Ties = "even") -> Rule:
    return make_rule(market.mechanism, market.options, ties=ties)


def make_rule(name: str, options: Mapping[str, Any] | None = None, *, ties: Ties = "even") -> Rule:
    """`options` are in the full shape of `Market.options`."""
    options = options or {}
    if ties not in ("even", "lowest-index"):
        raise BadInput(f"ties: {ties!r} is unknown; choose from even, lowest-index")
    power = options.get("power", 1)
    if power.denominator > 2 or power > LARGEST_POWER:
        raise BadInput(f"power: must be a multiple of 1/2 up to {LARGEST_POWER}, not {power}")
    if options.get("fee", 1) > 1:
        raise BadInput(f"fee: is a part of the bid, so at most 1, not {options['fee']}")
    return CATALOG[mechanism_named(name)](ties=ties, **options)


def sample_options(name: str, n: int, m: int, choose: Choose) -> dict[str, Any]:
    """Options for a market of n buyers and m goods; `choose` picks one item of a sequence."""
    return {
        key: _sample(spec, _CHOICES.get(key, _AMOUNTS), n, m, choose)
        for key, spec in MECHANISMS[mechanism_named(name)].items()
        if spec.required or choose((False, True))
    }


def _sample(key: Key, choices: Sequence[Fraction], n: int, m: int, choose: Choose) -> Any:
    def several(count: int) -> tuple[Fraction, ...]:
        return tuple(choose(choices) for _ in range(count))

    match key.shape:
        case "number":
            return choose(choices)
        case "per buyer":
            return several(n)
        case "per good":
            return several(m)
        case "per buyer and good":
            return tuple(several(m) for _ in range(n))
        case "slots":
            return (choices[0], *sorted(several(choose(range(max(n, 2)))), reverse=True))
