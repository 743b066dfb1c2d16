"""The mechanisms that a market file can name, and the further keys that each one takes."""

from dataclasses import dataclass
from typing import Literal

Shape = Literal["number", "per buyer", "per good", "per buyer and good", "slots"]


@dataclass(frozen=True)
class Key:
    """One key of a market file. No number in it is negative.

    A single number stands for a whole list or table. "slots" is a list that never rises, or one
    such list per good. A key that is left out is absent from `Market.options`.
    """

    shape: Shape
    required: bool = False
    positive: bool = False
    whole: bool = False


_RESERVES = Key("per good")
_CAPACITIES = Key("per good", required=True)
_SIZES = Key("per buyer", required=True, positive=True)
_WEIGHTS = Key("per buyer", positive=True)
_QUALITIES = Key("slots", required=True)
_AMOUNT = Key("number", required=True, positive=True)

MECHANISMS: dict[str, dict[str, Key]] = {
    "first-price": {"reserves": _RESERVES},
    "multi-unit": {
        "units": Key("per good", required=True, positive=True, whole=True),
        "reserves": _RESERVES,
    },
    "position": {"qualities": _QUALITIES, "reserves": _RESERVES},
    "matching": {},
    "shared-capacity": {"capacities": Key("per good"), "limits": Key("per buyer and good")},
    "outcomes": {},
    "proportional": {"weights": _WEIGHTS},
    "second-price": {},
    "priority": {"capacities": _CAPACITIES, "sizes": _SIZES},
    "indivisible-priority": {"capacities": _CAPACITIES, "sizes": _SIZES},
    "all-pay": {"weights": _WEIGHTS, "reserves": _RESERVES},
    "entry-fee": {"fee": _AMOUNT},
    "tullock": {"weights": _WEIGHTS},
    "power": {"power": _AMOUNT},
    "power-position": {"power": _AMOUNT, "qualities": _QUALITIES},
    "power-proportional": {"power": _AMOUNT, "weights": _WEIGHTS},
    "pay-your-bid": {},
    "threshold": {"threshold": _AMOUNT},
    "contested-threshold": {"threshold": _AMOUNT},
    "capped": {"cap": _AMOUNT},
    "posted-price": {"price": _AMOUNT},
    "volume-discount": {"threshold": _AMOUNT},
    "rebate": {"threshold": _AMOUNT},
    "damped": {},
    "congestion": {},
    "lone-bidder": {},
    "headcount": {},
}
