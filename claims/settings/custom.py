"""Settings for a conjecture about some of the reference mechanisms, or about a user's own."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from claims.settings.abstract import ABSTRACT, the_rule
from claims.settings.bid_maximizing import BID_MAXIMIZING, FAMILIES, polytope_market
from claims.settings.markets import draw_market
from counterexamples.setting import Setting
from logic.errors import BadInput
from mechanisms.rules import CATALOG
from mechanisms.rules.custom import CustomRule


def only(*mechanisms: str) -> Setting:
    """A conjecture in this setting is about the named mechanisms alone."""
    for name in mechanisms or ("",):
        if name not in CATALOG:
            raise BadInput(f"there is no mechanism {name!r}; choose from {', '.join(CATALOG)}")

    maximize_bids = set(mechanisms) <= set(FAMILIES)
    return (BID_MAXIMIZING if maximize_bids else ABSTRACT).but(
        name=" or ".join(mechanisms),
        markets=polytope_market(mechanisms)
        if maximize_bids
        else lambda s: draw_market(s, mechanisms),
        admits=lambda market: market.mechanism in mechanisms,
        scopes=None,
        others=(),
    )


def own_mechanism(run: Callable[..., Any], smoothed: Callable[..., Any] | None = None) -> Setting:
    """`run(bids)` returns an allocation, with shares from 0 to 1, and the payments.

    Nothing is taken on trust, so a hypothesis about all bids can be sampled but never confirmed.
    """

    def checked(bids: Any) -> Any:
        allocation, payments = run(bids)
        if any(share > 1 for row in allocation for share in row):
            raise ValueError("a share is above 1")
        return allocation, payments

    path = Path(inspect.getsourcefile(run) or "your mechanism")
    rule = CustomRule(path=path, run_function=checked, smoothed_function=smoothed)
    return ABSTRACT.but(
        name=f"the mechanism {run.__name__}",
        # This kind of market is values and budgets and nothing else; its own rule is not used.
        markets=lambda scene: draw_market(scene, ["pay-your-bid"]),
        derived={the_rule: lambda scene: rule},
        scopes=None,
        others=(),
    )
