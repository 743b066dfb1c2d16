"""A conjecture's witness as JSON."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import Enclosure, State
from pacecheck.conjectures.evaluation import Equilibria
from pacecheck.conjectures.options import Options
from pacecheck.conjectures.rule_states import EnclosedState, digits
from pacecheck.conjectures.sides import decimal, sides, written
from pacecheck.conjectures.syntax.names import why_no_price
from pacecheck.conjectures.vocabulary import TOTALS, parameters
from pacecheck.counterexamples.witness import FORMAT, Witness
from pacecheck.logic.evaluation.numbers import Ball, Logs, exp
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.products.made_up import CURVES
from pacecheck.mechanisms.rules.custom import names_a_file


def named(mechanism: str) -> str:
    """A file goes by its name alone, since a witness may be replayed anywhere."""
    return Path(mechanism).name if names_a_file(mechanism) else mechanism


def stored_options(options: Options) -> dict[str, Any]:
    """All of them, as `read_options` takes them."""
    found = options.by_name() | {"given": list(options.given), "vary": list(options.vary)}
    return found | {"set": {key: _each(value, str) for key, value in options.set}}


def to_witness(conjecture: Conjecture, scene: Equilibria) -> Witness:
    markets, options = scene.markets, stored_options(conjecture)
    witness: Witness = {
        "format": FORMAT,
        "kind": "conjecture",
        "conjecture": conjecture.text,
        "mechanism": named(conjecture.mechanism),
        "assume": list(conjecture.assume),
        "change": conjecture.change,
        **{name: options[name] for name in conjecture.extras},
    }
    if conjecture.versus:
        witness["versus"] = named(conjecture.versus)
    if conjecture.constant:
        witness["constant"] = {conjecture.constant[0]: str(conjecture.constant[1])}
    if rule := markets.made_up:
        witness["rule"] = {key: [int(k) for k in getattr(rule, key)] for key in CURVES}
        witness["rule"] |= {"breaks": _each(rule.breaks, str), "formulas": rule.formulas()}
    witness["market"] = _market(markets.before)
    witness["equilibrium"] = _equilibrium(scene.before, conjecture, new=False)
    for name, symbol in parameters(conjecture).items():
        value = scene.symbol(symbol)
        witness[name] = value if isinstance(value, int) else _each(value, _parameter)
    if markets.after and scene.after:
        witness["new_market"] = _market(markets.after)
        witness["new_equilibrium"] = _equilibrium(scene.after, conjecture, new=True)
    witness["sides"] = sides(scene, conjecture.conclusion)
    return witness


def _market(market: Market) -> dict[str, Any]:
    return market.to_mapping() | {"mechanism": named(market.mechanism)}


def _parameter(value: Fraction | Logs) -> str:
    return f"log({exp(value)})" if isinstance(value, Logs) else str(value)


def _equilibrium(state: State, conjecture: Conjecture, *, new: bool) -> dict[str, Any]:
    """Under this name stand a round's multipliers too, and those that are free."""
    tables = {
        "multipliers": state.alpha,
        "allocation": state.x,
        "payments": state.payment,
        "values": state.value,
    }
    with suppress(ArithmeticError):
        tables |= {} if why_no_price(conjecture, new) else {"prices": state.price}
    stored = {key: _each(table, written) for key, table in tables.items()}
    for name in TOTALS:
        if name == "revenue" or "new." * new + name in conjecture.mentions:
            with suppress(ArithmeticError):  # a guard may have kept it from being read
                stored[name] = written(getattr(state, name))
    if isinstance(state, Enclosure):
        guess = state.guess
        near = (guess.multipliers, guess.allocation, guess.payments, guess.values)
        stored |= {key: _each(table, decimal) for key, table in zip(tables, near, strict=True)}
    if isinstance(state, EnclosedState):
        stored["multipliers"] = [
            "≈" + digits(a) if isinstance(a, Ball) else "1" for a in state.alpha
        ]
    return stored | {"exact": state.exact}


def _each(table: Any, write: Any) -> Any:
    return [_each(part, write) for part in table] if isinstance(table, tuple) else write(table)
