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

MECHANISMS: dict[str, dict[str, Key]] = {
    "first-price": {"reserves": _RESERVES},
    "multi-unit": {
        "units": Key("per good", required=True, positive=True, whole=True),
        "reserves": _RESERVES,
    },
    "position": {"qualities": Key("slots", required=True), "reserves": _RESERVES},
    "matching": {},
    "shared-capacity": {"capacities": Key("per good"), "limits": Key("per buyer and good")},
    "outcomes": {},
    "proportional": {"weights": Key("per buyer", positive=True)},
    "second-price": {},
}
