"""The markets of a stored witness, held against the options that it names."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.cases import Markets, layouts_of, spread
from pacecheck.conjectures.changes import ADDED_AXES, changed, without_the_added
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.random_parameters import LONGEST_RUN
from pacecheck.conjectures.rules import lacking
from pacecheck.conjectures.witness import named
from pacecheck.counterexamples.search.candidate import Candidate
from pacecheck.logic.evaluation.numbers import log
from pacecheck.mechanisms.markets.market import Market, Vector
from pacecheck.mechanisms.markets.numbers import entries
from pacecheck.mechanisms.products.made_up import CURVES, MADE_UP, MadeUp
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.mechanisms.rules.catalog import rule_of
from pacecheck.support.errors import BadInput

Stored = Mapping[str, Any]
MOST_CELLS = 10_000
RATIONAL = re.compile(r"-?\d{1,4000}(?:/0*[1-9]\d{0,3999}|(?:\.\d{1,400})?(?:[eE][+-]?\d{1,3})?)")


class Mismatch(Exception):
    """The witness is well formed, and does not show what it says."""


def rational(cell: object, place: str) -> Fraction:
    if not RATIONAL.fullmatch(str(cell)):
        raise BadInput(f"{place}: {str(cell)[:40]!r} is not a number")
    return Fraction(str(cell))


def rationals(item: object, place: str, length: int, per: str = "buyer") -> Vector:
    return tuple(rational(cell, place) for cell in entries(item, place, length=length, per=per))


def read_markets(witness: Stored, conjecture: Conjecture) -> Markets:
    markets = Markets(before := _market(witness, conjecture, new=False))
    if conjecture.change or conjecture.versus:
        markets = replace(markets, after=_market(witness, conjecture, new=True))
    if conjecture.smooth:
        markets = replace(markets, delta=_width(witness, "delta"))
    if before.mechanism == MADE_UP:
        markets = replace(markets, made_up=_made_up(witness, markets))
    if lacks := lacking(conjecture, markets.ruled(conjecture, False)):
        raise Mismatch(f"this {before.mechanism} rule is not known to meet {', '.join(lacks)}")
    if conjecture.dynamics:
        return _with_run(witness, conjecture, markets)
    if not conjecture.is_equilibrium(False):
        markets = replace(markets, multipliers=_free(witness, "equilibrium", before))
    if markets.after and not conjecture.is_equilibrium(True):
        markets = replace(markets, new_multipliers=_free(witness, "new_equilibrium", markets.after))
    return _related(witness, conjecture, markets) if markets.after else markets


def _market(witness: Stored, conjecture: Conjecture, *, new: bool) -> Market:
    key, claimed = "new_market" if new else "market", conjecture.mechanism_of(new)
    if not isinstance(stored := witness.get(key), Mapping):
        raise BadInput(f'the witness needs "{key}", an object shaped like a market file')
    name = stored.get("mechanism", named(claimed))
    has_no_keys = name == (MADE_UP if claimed == ANY else named(claimed)) and name not in MECHANISMS
    try:
        market = Market.from_mapping(
            {**stored, "mechanism": "pay-your-bid" if has_no_keys else name}
        )
        rule_of(market)
    except BadInput as error:
        raise BadInput(f"{key}: {error}") from None
    if has_no_keys:
        market = replace(market, mechanism=MADE_UP if claimed == ANY else claimed)
    if claimed != ANY and market.mechanism != claimed:
        raise BadInput(f"{key}: it is {market.mechanism}, and not {claimed}")
    if claimed != ANY and (more := market.options.keys() - conjecture.keys_of(new).keys()):
        raise BadInput(f"{key}: without --set or --vary, it speaks of markets without {min(more)}")
    if market.n * market.m > MOST_CELLS:
        raise BadInput(f"{key}: it is past the limit of {MOST_CELLS:,} values")
    tables, keys = _tables(market).tables, conjecture.keys_of(new)
    for name, value in conjecture.set:
        if name in keys and not (
            new and name == "reserves" and conjecture.change == "raise-reserve"
        ):
            wanted = replace(market, options={name: spread(keys[name], value, market.n, market.m)})
            if tables.get(name) != _tables(wanted).tables[name]:
                raise Mismatch(f"{key} does not have the {name} that are set")
    return market


def _tables(market: Market, multipliers: Vector | None = None) -> Candidate:
    """In one form, however the slots were written."""
    tables = {"values": market.values, "budgets": market.budgets, **market.options}
    layouts = layouts_of(market.mechanism)
    for name in [name for name in tables if layouts[name].kind == "slots"]:
        rows = spread(MECHANISMS[market.mechanism][name], tables[name], market.n, market.m)
        tables[name] = tuple(tuple(filter(None, row)) for row in rows)
    tables |= {"multipliers": multipliers} if multipliers else {}
    return Candidate(market.mechanism, tables, layouts)


def _width(witness: Stored, key: str) -> Fraction:
    if not 0 < (width := rational(witness.get(key), key)) < 1:
        raise BadInput(f"{key}: a width of smoothing lies strictly between 0 and 1")
    return width


def _free(witness: Stored, key: str, market: Market) -> Vector:
    stored = witness.get(key)
    listed = stored.get("multipliers") if isinstance(stored, Mapping) else None
    alpha = rationals(listed, f"{key}: multipliers", market.n)
    if not all(0 <= a <= 1 for a in alpha):
        raise Mismatch(f"{key}: a multiplier lies between 0 and 1")
    return alpha


def _made_up(witness: Stored, markets: Markets) -> MadeUp:
    n = max(market.n for market in (markets.before, markets.after) if market)
    if not isinstance(stored := witness.get("rule"), Mapping):
        raise BadInput('a made-up mechanism needs "rule"')
    tables = {key: rationals(stored.get(key), f"rule: {key}", n) for key in (*CURVES, "breaks")}
    is_listed = all(k in range(len(CURVES[key])) for key in CURVES for k in tables[key])
    if not is_listed or min(tables["breaks"]) <= 0:
        raise BadInput(
            "rule: it names a curve that does not exist, or a break that is not positive"
        )
    return MadeUp.of(tables)


def _with_run(witness: Stored, conjecture: Conjecture, markets: Markets) -> Markets:
    start, t = rationals(witness.get("start"), "start", markets.before.n), witness.get("t")
    if type(t) is not int or not 0 <= t <= 4 * LONGEST_RUN:
        raise BadInput(f"t: expected a round from 0 to {4 * LONGEST_RUN}")
    eta = None
    if conjecture.dynamics != "pace":
        inside = re.fullmatch(r"log\((.*)\)", str(witness.get("eta")))
        eta = rational(inside[1] if inside else witness.get("eta"), "eta")
        if eta <= bool(inside):
            raise Mismatch("the step eta is not positive")
        eta = log(eta) if inside else eta
    if not all(0 < a <= 1 for a in start):
        raise Mismatch("the start does not lie in (0, 1]")
    return replace(markets, after=markets.before, multipliers=start, eta=eta, t=t)


def _related(witness: Stored, conjecture: Conjecture, markets: Markets) -> Markets:
    """Reads k, g and d off the two markets, which must differ by the change alone."""
    assert markets.after is not None
    change, keeps_alpha = conjecture.change, conjecture.change != "any-multipliers"
    old = _tables(markets.before, markets.multipliers if keeps_alpha else None)
    new = _tables(markets.after, markets.new_multipliers if keeps_alpha else None)
    if conjecture.versus:
        if any(old.tables[key] != new.tables[key] for key in old.tables.keys() & new.tables.keys()):
            raise Mismatch("new_market is not the same market")
        return markets
    fault = Mismatch(f"new_market is not the market after one {change}")
    if old.mechanism != new.mechanism:
        raise fault
    if change in ADDED_AXES:
        smaller = without_the_added(new, change)
        if smaller is None or smaller.tables != old.tables:
            raise fault
        return replace(markets, k=new.n - 1, g=new.m - 1, d=markets.after.budgets[-1])
    growth = {"split-buyer": 1, "merge-buyers": -1}.get(change or "", 0)
    if (new.n, new.m) != (old.n + growth, old.m):
        raise fault
    k, g, d = _difference(witness, change, old, new)
    is_sound = d > 0 and (change != "split-buyer" or d < markets.before.budgets[k])
    if not is_sound or changed(old, change, k, g, d).tables != new.tables:
        raise fault
    return replace(markets, k=k, g=g, d=d)


def _difference(
    witness: Stored, change: str | None, old: Candidate, new: Candidate
) -> tuple[int, int, Fraction]:
    """The only k, g and d that the change could have."""
    if change == "raise-reserve":
        old, new = (changed(each, change, 0, 0, Fraction(0)) for each in (old, new))
    shared = set(new.cells())
    moved = [cell for cell in old.cells() if cell in shared and old[cell] != new[cell]]
    if change == "smooth":
        return 0, 0, _width(witness, "d")
    if not moved and change == "scale-values" and witness.get("k") in range(old.n):
        return int(witness["k"]), 0, rational(witness.get("d"), "d")  # all her values are 0
    if not moved:
        return 0, 0, Fraction(1)
    cell = moved[0]
    rise = abs(new[cell] - old[cell])
    rise /= (old[cell] or 1) if change == "scale-values" else 1
    return old.along(cell, "buyer") or 0, old.along(cell, "good") or 0, rise
