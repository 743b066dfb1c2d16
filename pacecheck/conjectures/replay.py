"""The replay of a conjecture's witness, from the definition of equilibrium."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import islice, product
from pathlib import Path
from typing import Any

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import Conjecture, read_conjecture
from pacecheck.conjectures.equilibria import State, states
from pacecheck.conjectures.evaluation import Equilibria, judge, rounds, side_states
from pacecheck.conjectures.options import Options
from pacecheck.conjectures.rule_states import RuleState, enclosed, refusals, spends_as_due
from pacecheck.conjectures.rules import RuledMarket
from pacecheck.conjectures.sides import written
from pacecheck.conjectures.vocabulary import TOTALS
from pacecheck.conjectures.witness import to_witness
from pacecheck.conjectures.witness_markets import (
    RATIONAL,
    Mismatch,
    Stored,
    rational,
    rationals,
    read_markets,
)
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.witness import FORMAT, Witness
from pacecheck.mechanisms.equilibrium.ties import is_a_lottery
from pacecheck.mechanisms.markets.market import Market, Matrix
from pacecheck.mechanisms.markets.numbers import entries
from pacecheck.mechanisms.rules.custom import names_a_file
from pacecheck.support.errors import BadInput

__all__ = ["replay_conjecture", "to_witness"]


def replay_conjecture(witness: Stored, file: str | Path | None = None) -> tuple[bool, str, Witness]:
    """Whether the witness refutes its conjecture, why, and the witness worked out afresh.

    A stored rational equilibrium is held against the definition. An irrational one, or one that
    is left out, is computed again. `file` is the user's own mechanism, if it is about one.
    Raises `BadInput` if the witness is malformed.
    """
    conjecture = _conjecture(witness, file)
    try:
        scenes = _scenes(witness, conjecture, read_markets(witness, conjecture))
        judged = [judge(conjecture, scene) for scene in scenes]
        found = next((each for each in judged if each.status == Status.FAILS), judged[0])
        fresh = to_witness(conjecture, found.scene)
        if found.status == Status.UNDEFINED:
            return False, f"the conjecture is undefined here: {found.reason}", fresh
        if found.status != Status.FAILS:
            return False, f"{found.reason} here", fresh
        if stale := _first_difference(witness, fresh, found.scene):
            return False, f"{stale} is not what the market gives", fresh
    except Mismatch as reason:
        return False, str(reason), dict(witness)
    exact = all(state.exact for state in (found.scene.before, found.scene.after) if state)
    means = "exact arithmetic" if exact else "certified intervals"
    place = "at this equilibrium" if conjecture.is_equilibrium(False) else "at these multipliers"
    return True, f"the conjecture fails {place}, by {means}", fresh


def _conjecture(witness: Stored, file: str | Path | None) -> Conjecture:
    if not isinstance(witness, Mapping) or "conjecture" not in witness:
        raise BadInput('a witness is an object with the keys "conjecture" and "market"')
    if witness.get("format") != FORMAT:
        raise BadInput(f"format: this version reads format {FORMAT} only")
    constant = None
    if named := witness.get("constant"):
        if not isinstance(named, Mapping) or len(named) != 1:
            raise BadInput('constant: expected one name and its value, such as {"c": "1/2"}')
        ((name, value),) = named.items()
        constant = (str(name), rational(value, "constant"))
    options = {name: witness[name] for name in Options().by_name() if name in witness}
    for key in [key for key in ("mechanism", "versus") if names_a_file(str(options.get(key)))]:
        if file is None:  # a witness may come from anyone, so it never chooses a file for us to run
            raise BadInput(
                f"it is about the mechanism in {options[key]}: name that file with --file"
            )
        options[key] = file
    assume = witness.get("assume") or ()
    return read_conjecture(witness["conjecture"], assume=assume, constant=constant, **options)


def _scenes(witness: Stored, conjecture: Conjecture, markets: Markets) -> list[Equilibria]:
    for key in ("equilibrium", "new_equilibrium"):
        if not isinstance(witness.get(key), Mapping | None):
            raise BadInput(f"{key}: expected an object with multipliers and an allocation")
    if conjecture.dynamics:
        last = [s for s in islice(rounds(conjecture, markets), 1) if s.markets.t == markets.t]
        if not last:
            raise Mismatch(f"intervals cannot follow the run to round {markets.t + 1}")
        return last
    old = _states(witness, conjecture, markets, new=False)
    new = _states(witness, conjecture, markets, new=True) if markets.after else [None]
    return [Equilibria(markets, *pair) for pair in product(old, new)]


def _states(witness: Stored, conjecture: Conjecture, markets: Markets, *, new: bool) -> list[State]:
    key, ruled = "new_equilibrium" if new else "equilibrium", markets.ruled(conjecture, new)
    stored = witness.get(key)
    try:
        if conjecture.is_equilibrium(new) and ruled.has_conditions:
            found = _by_conditions(stored, key, ruled.market)
        elif conjecture.is_equilibrium(new) and stored:
            found = [_by_rule(stored, key, ruled)]
        else:
            found = side_states(conjecture, markets, new=new)
    except BadInput:
        raise
    except refusals(ruled):
        found = []
    if not found:
        raise Mismatch(f"{key}: none could be certified")
    return found


def _by_conditions(stored: Stored | None, key: str, market: Market) -> list[State]:
    if stored is None or stored.get("exact") is False:
        found = states(market, ("x",))
    else:
        alpha = rationals(stored.get("multipliers"), f"{key}: multipliers", market.n)
        found = [State(market, alpha, _allocation(stored, key, market))]
    for state in found:
        if fault := state.fault():
            raise Mismatch(f"{key} is not an equilibrium: {fault}")
    return found


def _by_rule(stored: Stored, key: str, ruled: RuledMarket) -> State:
    market, place = ruled.market, f"{key}: multipliers"
    listed = [
        str(a) for a in entries(stored.get("multipliers"), place, length=market.n, per="buyer")
    ]
    alpha = rationals([text.removeprefix("≈") for text in listed], place, market.n)
    if not all(0 < a <= 1 for a in alpha):
        raise Mismatch(f"{key} is not an equilibrium: a multiplier lies in (0, 1]")
    if any(text.startswith("≈") for text in listed):
        return enclosed(ruled, alpha, tight=True)
    state = RuleState(ruled, alpha)
    if state.exact and "allocation" in stored and "payments" in stored:
        paid = rationals(stored["payments"], f"{key}: payments", market.n)
        outcome = _allocation(stored, key, market), paid
        is_own = outcome == (state.x, tuple(state.payment))
        if not (
            is_own or (ruled.splits_ties and is_a_lottery(ruled.rule, market.bids(alpha), outcome))
        ):
            raise Mismatch(f"{key} is not an equilibrium: the rule does not give this outcome")
        state = RuleState(ruled, alpha, outcome)
    if not spends_as_due(ruled, alpha, state.payment):
        raise Mismatch(f"{key} is not an equilibrium: a buyer overspends, or is paced needlessly")
    return state


def _allocation(stored: Stored, key: str, market: Market) -> Matrix:
    rows = entries(stored.get("allocation"), f"{key}: allocation", length=market.n, per="buyer")
    return tuple(
        rationals(r, f"{key}: allocation[{i}]", market.m, "good") for i, r in enumerate(rows)
    )


def _first_difference(stored: Mapping[str, Any], fresh: Witness, scene: Equilibria) -> str | None:
    """A figure that a reader might quote, and that is not what the replay finds."""
    for key in ("k", "g", "d", "delta", "t", "rule", "sides"):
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
    if isinstance(fresh, dict):  # of a side, a witness by hand may give only the figures
        given = isinstance(stored, Mapping) and {"left", "right"} & fresh.keys() <= stored.keys()
        return given and all(_agrees(stored[key], fresh[key]) for key in fresh if key in stored)
    if isinstance(fresh, list):
        same_shape = isinstance(stored, list | tuple) and len(stored) == len(fresh)
        return same_shape and all(map(_agrees, stored, fresh))
    if all(RATIONAL.fullmatch(str(each)) for each in (stored, fresh)):
        return Fraction(str(stored)) == Fraction(str(fresh))
    return bool(stored == fresh)
