"""A conjecture's witness as JSON, and its replay from the definition of equilibrium."""

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import Conjecture, read_conjecture
from pacecheck.conjectures.equilibria import Enclosure, State, states
from pacecheck.conjectures.evaluation import Equilibria, judge
from pacecheck.conjectures.sides import decimal, sides, written
from pacecheck.conjectures.vocabulary import PRICED, TOTALS, concerned
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.witness import FORMAT, Witness
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.numbers import entries
from pacecheck.support.errors import BadInput

MOST_CELLS = 10_000
_RATIONAL = re.compile(r"-?\d{1,4000}(?:/0*[1-9]\d{0,3999}|(?:\.\d{1,400})?(?:[eE][+-]?\d{1,3})?)")


class _Mismatch(Exception):
    """The witness is well formed, and does not show what it says."""


def to_witness(conjecture: Conjecture, scene: Equilibria) -> Witness:
    markets = scene.markets
    witness: Witness = {
        "format": FORMAT,
        "kind": "conjecture",
        "conjecture": conjecture.text,
        "mechanism": conjecture.mechanism,
        "assume": list(conjecture.assume),
        "change": conjecture.change,
    }
    if conjecture.constant:
        witness["constant"] = {conjecture.constant[0]: str(conjecture.constant[1])}
    witness["market"] = markets.before.to_mapping()
    witness["equilibrium"] = _equilibrium(scene.before, conjecture, "")
    if conjecture.change and markets.after and scene.after:
        values = {"k": markets.k, "g": markets.g, "d": str(markets.d)}
        witness |= {name: values[name] for name in concerned(conjecture.change)}
        witness["new_market"] = markets.after.to_mapping()
        witness["new_equilibrium"] = _equilibrium(scene.after, conjecture, "new.")
    witness["sides"] = sides(scene, conjecture.conclusion)
    return witness


def _equilibrium(state: State, conjecture: Conjecture, prefix: str) -> dict[str, Any]:
    tables = {
        "multipliers": state.alpha,
        "allocation": state.x,
        "payments": state.payment,
        "values": state.value,
    }
    if state.market.mechanism in PRICED:
        tables["prices"] = state.price
    totals = [t for t in TOTALS if t == "revenue" or prefix + t in conjecture.mentions]
    stored = {key: _each(table, written) for key, table in tables.items()}
    stored |= {name: written(getattr(state, name)) for name in totals}
    if isinstance(state, Enclosure):
        guess = state.guess
        near = (guess.multipliers, guess.allocation, guess.payments, guess.values)
        stored |= {key: _each(table, decimal) for key, table in zip(tables, near, strict=True)}
    return stored | {"exact": state.exact}


def _each(table: Any, write: Any) -> Any:
    return [_each(part, write) for part in table] if isinstance(table, tuple) else write(table)


def replay_conjecture(witness: Mapping[str, Any]) -> tuple[bool, str, Witness]:
    """Whether the witness refutes its conjecture, why, and the witness worked out afresh.

    A stored rational equilibrium is held against the definition. An irrational one, or one that
    is left out, is computed again. Raises `BadInput` if the witness is malformed.
    """
    conjecture = _conjecture(witness)
    before = _market(witness, "market", conjecture)
    after = _market(witness, "new_market", conjecture) if conjecture.change else None
    try:
        markets = _changed(conjecture.change, before, after) if after else Markets(before)
        old = _states(witness, "equilibrium", before)
        new = _states(witness, "new_equilibrium", after) if after else [None]
        judged = [judge(conjecture, Equilibria(markets, *pair)) for pair in product(old, new)]
        found = next((each for each in judged if each.status == Status.FAILS), judged[0])
        fresh = to_witness(conjecture, found.scene)
        if found.status == Status.UNDEFINED:
            return False, f"the conjecture is undefined here: {found.reason}", fresh
        if found.status != Status.FAILS:
            return False, f"{found.reason} here", fresh
        if stale := _first_difference(witness, fresh, found.scene):
            return False, f"{stale} is not what the market gives", fresh
    except _Mismatch as reason:
        return False, str(reason), dict(witness)
    exact = all(state.exact for state in (found.scene.before, found.scene.after) if state)
    means = "exact arithmetic" if exact else "certified intervals"
    return True, f"the conjecture fails at this equilibrium, by {means}", fresh


def _conjecture(witness: Mapping[str, Any]) -> Conjecture:
    if not isinstance(witness, Mapping) or "conjecture" not in witness:
        raise BadInput('a witness is an object with the keys "conjecture" and "market"')
    if witness.get("format") != FORMAT:
        raise BadInput(f"format: this version reads format {FORMAT} only")
    constant = None
    if named := witness.get("constant"):
        if not isinstance(named, Mapping) or len(named) != 1:
            raise BadInput('constant: expected one name and its value, such as {"c": "1/2"}')
        ((name, value),) = named.items()
        constant = (str(name), _rational(value, "constant"))
    return read_conjecture(
        witness["conjecture"],
        witness.get("mechanism", "first-price"),
        witness.get("assume") or (),
        witness.get("change"),
        constant,
    )


def _market(witness: Mapping[str, Any], key: str, conjecture: Conjecture) -> Market:
    if not isinstance(witness.get(key), Mapping):
        raise BadInput(f'the witness needs "{key}", an object shaped like a market file')
    try:
        market = Market.from_mapping({"mechanism": conjecture.mechanism, **witness[key]})
    except BadInput as error:
        raise BadInput(f"{key}: {error}") from None
    if market.mechanism != conjecture.mechanism:
        raise BadInput(f"{key}: it is {market.mechanism}, and not {conjecture.mechanism}")
    if "reserves" in market.options or "weights" in market.options:
        raise BadInput(f"{key}: conjectures speak of markets without reserves or weights")
    if market.n * market.m > MOST_CELLS:
        raise BadInput(f"{key}: it is past the limit of {MOST_CELLS:,} values")
    return market


def _changed(change: str | None, before: Market, after: Market) -> Markets:
    """Reads k, g and d off the two markets, which must differ by this change alone."""
    n, m = before.n, before.m
    old, new = _numbers(before), _numbers(after)
    moved = [place for place, value in old.items() if new.get(place) != value]
    grown = (after.n - n, after.m - m)
    if not moved and grown == {"add-buyer": (1, 0), "add-good": (0, 1)}.get(change or ""):
        return Markets(before, after, after.n - 1, after.m - 1, after.budgets[-1])
    if len(moved) == 1 and grown == (0, 0):
        name, k, g = place = moved[0]
        if change == f"raise-{name}" and new[place] > old[place]:
            return Markets(before, after, k, g, new[place] - old[place])
    raise _Mismatch(f"new_market is not the market after one {change}")


def _numbers(market: Market) -> dict[tuple[str, int, int], Any]:
    options, found = market.options, dict[tuple[str, int, int], Any]()
    for j in range(market.m):
        slots = options.get("qualities", (None,))
        supply = [options[key][j] if key in options else 1 for key in ("units", "capacities")]
        found["supply", 0, j] = (slots[j] if isinstance(slots[0], tuple) else slots, *supply)
        for i in range(market.n):
            found["budget", i, 0], found["value", i, j] = market.budgets[i], market.values[i][j]
            found["limit", i, j] = options["limits"][i][j] if "limits" in options else None
    return found


def _states(witness: Mapping[str, Any], key: str, market: Market) -> list[State]:
    stored = witness.get(key)
    if stored is not None and not isinstance(stored, Mapping):
        raise BadInput(f"{key}: expected an object with multipliers and an allocation")
    if stored is None or stored.get("exact") is False:
        try:
            found = states(market, ("x",))
        except ArithmeticError:
            found = []
    else:
        alpha = _vector(stored.get("multipliers"), f"{key}: multipliers", market.n, "buyer")
        rows = entries(stored.get("allocation"), f"{key}: allocation", length=market.n, per="buyer")
        x = [
            _vector(row, f"{key}: allocation[{i}]", market.m, "good") for i, row in enumerate(rows)
        ]
        found = [State(market, alpha, x)]
    if not found:
        raise _Mismatch(f"{key}: none could be certified")
    for state in found:
        if fault := state.fault():
            raise _Mismatch(f"{key} is not an equilibrium: {fault}")
    return found


def _vector(item: object, place: str, length: int, per: str) -> list[Fraction]:
    return [_rational(cell, place) for cell in entries(item, place, length=length, per=per)]


def _rational(cell: object, place: str) -> Fraction:
    if not _RATIONAL.fullmatch(str(cell)):
        raise BadInput(f"{place}: {str(cell)[:40]!r} is not a number")
    return Fraction(str(cell))


def _first_difference(stored: Mapping[str, Any], fresh: Witness, scene: Equilibria) -> str | None:
    """A figure that a reader might quote, and that is not what the replay finds."""
    for key in ("k", "g", "d", "sides"):
        if key in stored and not _agrees(stored[key], fresh.get(key)):
            return f'"{key}"'
    for key in ("new_market", "new_equilibrium"):
        if stored.get(key) and key not in fresh:
            return f'"{key}"'
    for key, state in (("equilibrium", scene.before), ("new_equilibrium", scene.after)):
        for name, value in (stored.get(key) or {}).items():
            right = written(getattr(state, name)) if name in TOTALS else fresh[key].get(name)
            if (right is not None or name == "prices") and not _agrees(value, right):
                return f'"{name}" in "{key}"'
    return None


def _agrees(stored: Any, fresh: Any) -> bool:
    if isinstance(fresh, dict):  # a side, of which one written by hand may give only the figures
        given = isinstance(stored, Mapping) and {"left", "right"} <= stored.keys()
        return given and all(_agrees(stored[key], fresh[key]) for key in fresh if key in stored)
    if isinstance(fresh, list):
        same_shape = isinstance(stored, list | tuple) and len(stored) == len(fresh)
        return same_shape and all(map(_agrees, stored, fresh))
    if all(_RATIONAL.fullmatch(str(each)) for each in (stored, fresh)):
        return Fraction(str(stored)) == Fraction(str(fresh))
    return bool(stored == fresh)
