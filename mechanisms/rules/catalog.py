"""The rule behind a mechanism's name, and valid options to try it with."""

from collections.abc import Mapping
from typing import Any

from pacecheck.mechanisms.markets.keys import Choose
from pacecheck.mechanisms.markets.market import Market, mechanism_named
from pacecheck.mechanisms.registry import mechanism
from pacecheck.mechanisms.rules.base import Rule, Ties
from pacecheck.support.errors import BadInput


def rule_of(market: Market, *, ties: Ties = "even") -> Rule:
    return make_rule(market.mechanism, market.options, ties=ties)


def make_rule(name: str, options: Mapping[str, Any] | None = None, *, ties: Ties = "even") -> Rule:
    """`options` are in the full shape of `Market.options`."""
    record, options = mechanism(mechanism_named(name)), options or {}
    if ties not in ("even", "lowest-index"):
        raise BadInput(f"ties: {ties!r} is unknown; choose from even, lowest-index")
    for key, spec in record.keys.items():
        if key in options and (fault := spec.fault(options[key])):
            raise BadInput(f"{key}: {fault}, not {options[key]}")
    return record.rule(ties=ties, **options)


def sample_options(name: str, n: int, m: int, choose: Choose) -> dict[str, Any]:
    return mechanism(mechanism_named(name)).sample(n, m, choose)
