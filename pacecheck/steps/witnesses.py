"""The witness of a false step. It holds the step and its premises, so it replays with no paper."""

from collections.abc import Mapping
from typing import Any

from pacecheck.audit.notation.rows import Unreadable
from pacecheck.claims.contexts.catalog import CONTEXTS
from pacecheck.claims.model.symbols import Buyer, V_bar
from pacecheck.counterexamples.witness import Witness
from pacecheck.framework import Claim
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.kernel.terms import Term, expand, free_variables
from pacecheck.logic.printing import to_latex
from pacecheck.logic.statement import Statement
from pacecheck.steps.new_proofs import context_of_new
from pacecheck.steps.plain_text import plain
from pacecheck.steps.premises import is_ground
from pacecheck.steps.scope import Scope, row_of
from pacecheck.steps.walk import Step
from pacecheck.support.errors import BadInput
from pacecheck.support.words import plural

_KINDS = ("defined", "assumed", "possible")
_LETTERS = {"values": "v", "budgets": "B"}
_MOST_EVENTS = 500


def statement_for_witness(of: str, scope: Scope, formula: Term) -> Claim:
    given = (*scope.given, *scope.of_witness)
    return Claim(id=of, given=given, conclusion=formula, words="", setting=scope.setting)


def tied_to(step: Step, witness: Witness) -> Witness:
    history = [each if isinstance(each, int) else list(each) for each in step.scope.history]
    tie = {"latex": step.latex, "after": history, **step.scope.origin}
    return witness | {"kind": "step", "step": tie}


def claim_of(witness: Mapping[str, Any]) -> Claim:
    """The statement that a witness of the kind "step" is about."""
    step = witness.get("step")
    damaged = BadInput('"step" must be as `pacecheck steps` wrote it')
    if not isinstance(step, dict) or not isinstance(step.get("latex"), str):
        raise damaged
    history = step.get("after")
    if not isinstance(history, list) or len(history) > _MOST_EVENTS or history[:1] != [0]:
        raise damaged
    try:
        context = CONTEXTS.get(witness["claim"])
        match step.get("statement"), step.get("near"):
            case list(text), list(near) if all(map(_is_words, [near, *text])):
                context = context_of_new(witness["claim"], tuple(map(tuple, text)), tuple(near))
        if context is None:
            raise damaged
        scope = Scope.of(context)
        for event in history:
            match event:
                case int(number) if 0 <= number < len(context.stages):
                    scope = scope.entering(context.stages[number], number)
                case [str(kind), str(latex)] if kind in _KINDS:
                    scope = scope.told(kind, row_of(latex))
                case _:
                    raise damaged
        if scope.omits:
            raise BadInput(f"no witness can refute a step that rests on {scope.omits}")
        return statement_for_witness(context.of, scope, scope.formula(row_of(step["latex"])))
    except Unreadable as error:
        raise BadInput(f"the step cannot be read: {error}") from None


def _is_words(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(w, str) for w in value)


def in_words(witness: Witness, statement: Statement, scope: Scope) -> str:
    """The case on one line, as far as the step depends on it. Buyers count from 1."""
    parts, market = [], witness.get("market")
    buyers = len(market["budgets"]) if market else 0
    symbols = list(free_variables(statement.conclusion))
    if market:
        parts.append("one buyer" if buyers == 1 else plural(buyers, "buyer"))
    if market and not scope.setting.derived.keys().isdisjoint(symbols):
        ground = (each for each in statement.hypotheses if is_ground(expand(each)))
        symbols += [s for each in ground for s in free_variables(each) if s is not V_bar]
        parts += [
            str(value) if key == "mechanism" else f"{_LETTERS.get(key, key)} = {_shown(value)}"
            for key, value in market.items()
        ]
    sizes = witness.get("sizes", {})
    parts += [plural(size, name.lower()) for name, size in sizes.items()]
    names = {term: name for name, term in scope.reader.notation.names.items() if "#" not in name}
    for symbol in dict.fromkeys(symbols):
        if (value := witness["symbols"].get(symbol.data)) is not None:
            if symbol.sort.kind == "index":
                if buyers == 1 and symbol.sort == Buyer:
                    continue
                value += 1
            parts.append(f"{plain(names.get(symbol) or to_latex(symbol))} = {_shown(value)}")
    return ", ".join(parts) or _sides(statement.conclusion)


def _sides(formula: Term) -> str:
    """Of a step that has numbers alone."""
    if formula.op not in ("le", "lt", "ge", "gt", "eq") or free_variables(formula):
        return "see the witness"
    left, right = map(World().value, formula.args)
    return f"the left side is {left}, and the right side {right}"


def _shown(value: Any) -> str:
    if not isinstance(value, list | tuple):
        return str(value)
    return _shown(value[0]) if len(value) == 1 else f"({', '.join(map(_shown, value))})"
