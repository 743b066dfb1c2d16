"""Asks Z3 for a counterexample in growing scopes, until a budget of work is spent."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice, product
from typing import Any

from pacecheck.counterexamples.setting import Setting
from pacecheck.counterexamples.smt.grounding import Grounding, NoFiniteForm
from pacecheck.counterexamples.smt.scope import Scope, plain_scopes
from pacecheck.counterexamples.witness import Witness, replay
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import World
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.terms import TRUE, Term
from pacecheck.logic.statement import Statement
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput

WORK = 400_000  # Z3's own count, about a third of a second
_LEAST_WORK = 20_000  # for one query
_UNDEFINED = "a zero divisor, or a log or `power` of a number that is not positive"
_WRITING = 25  # the work that each character of a query stands for, over ten
_NEARBY = (1, 2, 10, 100, 10**4, 10**8, 10**40)  # the denominators to round a model to


@dataclass
class _Search:
    statement: Statement
    setting: Setting
    work: int
    covered: list[Scope] = field(default_factory=list)
    empty: list[Scope] = field(default_factory=list)  # where the hypotheses cannot hold
    left_out: dict[str, None] = field(default_factory=dict)
    undecided: list[Scope] = field(default_factory=list)
    undefined: bool = False
    doubt: str = ""
    witness: Witness | None = None

    def ask(self, *formulas: Term) -> solvers.Answer:
        answer = solvers.ask_z3(formulas, work=max(self.work // 2, _LEAST_WORK))
        self.work -= answer.work + len(answer.query.text) * _WRITING // 10
        if answer.status == "unknown" and self.work > 0:
            answer = solvers.ask_z3(
                formulas, work=max(self.work // 2, _LEAST_WORK), reals_only=True
            )
            self.work -= answer.work
        return answer

    def try_scope(self, scope: Scope) -> None:
        """Past a size that is undecided, a counterexample still counts, and a bound does not."""
        can_hold = self.decide(scope)
        if can_hold is None:
            self.undecided.append(scope)
        elif not any(_includes(scope, smaller) for smaller in self.undecided):
            (self.covered if can_hold else self.empty).append(scope)

    def decide(self, scope: Scope) -> bool | None:
        """If the scope has no counterexample: whether the hypotheses can hold in it."""
        can_hold, size = False, scope.words.partition(": ")[0]
        for grounding in _groundings(self.statement, scope):
            hypotheses, defined, fails = grounding.write_out(self.statement)
            self.left_out |= dict.fromkeys(grounding.left_out)
            answer = self.ask(hypotheses, defined, fails)
            if answer.status == "sat":
                self.witness = self.confirmed(grounding, answer)
                if self.witness is None and grounding.sampled_conclusion:
                    raise NoFiniteForm("it says that something exists in a continuum")
                return self.give_up(f"Z3 has a model for {size}, which no exact case confirms")
            if answer.status == "unknown":
                return self.give_up(f"Z3 gave up on {size}")
            if not can_hold:
                status = self.ask(hypotheses, defined, grounding.applies(self.statement)).status
                if status == "unknown":
                    return self.give_up(f"Z3 could not tell if the hypotheses can hold for {size}")
                can_hold = status == "sat"
            if defined.args and not self.undefined:  # it only adds a remark, so it is not charged
                undefined = solvers.ask_z3([hypotheses, ~defined], work=_LEAST_WORK)
                self.undefined = undefined.status == "sat"
        return can_hold

    def give_up(self, why: str) -> bool | None:
        self.doubt = self.doubt or why  # the first size that is undecided limits the bound
        return None

    def confirmed(self, grounding: Grounding, answer: solvers.Answer) -> Witness | None:
        """The simplest rounding of the model that replays, if any does."""
        tried: list[Witness] = []
        for denominator in _NEARBY:
            with suppress(BadInput, Undecided, Undefined):
                candidate = _candidate(self.statement, grounding, answer, denominator)
                candidate["quantifiers"] = "decided"  # the witness says so only if it needs that
                if candidate in tried:
                    continue
                tried.append(candidate)
                judgement, witness = replay(candidate, self.statement, self.setting)
                if judgement.refutes:
                    return witness
        return None


def _includes(scope: Scope, other: Scope) -> bool:
    is_alike = scope.words.partition(": ")[2] == other.words.partition(": ")[2]
    return is_alike and all(size <= scope.sizes[index] for index, size in other.sizes.items())


def _groundings(statement: Statement, scope: Scope) -> Iterator[Grounding]:
    """One for each value of the statement's free indices."""
    indices = [symbol for symbol in statement.symbols if symbol.sort.kind == "index"]
    for values in product(*(Grounding(scope).range(symbol.sort) for symbol in indices)):
        grounding = Grounding(scope)
        grounding.values.update(zip(indices, values, strict=True))
        yield grounding


def _candidate(
    statement: Statement, grounding: Grounding, answer: solvers.Answer, denominator: int
) -> Witness:
    def unknown(symbol: Term) -> Any:
        value = answer.model.get(symbol, False if symbol.sort.kind == "bool" else Fraction(0))
        if symbol.sort.kind == "int":
            return int(value)
        return value if isinstance(value, bool) else value.limit_denominator(denominator)

    world = World(symbol=unknown)

    def read(value: Any) -> Any:
        if isinstance(value, Term):
            return world.truth(value) > 0 if value.sort.kind == "bool" else world.value(value)
        return [read(entry) for entry in value] if isinstance(value, tuple | list) else value

    parts = grounding.scope.witness(grounding, read)
    own = {s.data: read(v) for s, v in grounding.values.items() if s in set(statement.symbols)}
    return {**parts, "symbols": own | parts.get("symbols", {})}


def _scopes(statement: Statement, setting: Setting) -> Iterable[Scope]:
    if setting.scopes is None and (setting.markets or setting.derived):
        raise NoFiniteForm(f"the setting '{setting.name}' has none")
    return (setting.scopes or plain_scopes)(statement)


def why_no_finite_form(statement: Statement, setting: Setting) -> str:
    """Empty if its smallest scope can be written out. Z3 is not asked."""
    try:
        for scope in islice(_scopes(statement, setting), 1):
            next(_groundings(statement, scope)).write_out(statement)
    except NoFiniteForm as reason:
        return f"no finite form: {reason}"
    return ""


def search(statement: Statement, setting: Setting, *, work: int = WORK) -> Evidence:
    state = _Search(statement, setting, work)
    try:
        for scope in _scopes(statement, setting):
            if scope.cost > state.work:
                break
            state.try_scope(scope)
            if state.witness:
                return Evidence(
                    "z3", Outcome.REFUTED, f"found for {scope.words}", witness=state.witness
                )
            if state.work <= 0:
                break
    except NoFiniteForm as reason:
        if not state.covered:
            return Evidence("z3", Outcome.NOT_APPLICABLE, f"no finite form: {reason}")
    if state.covered:
        scope_words = f"no counterexample for {_joined(state.covered)}"
        if state.left_out:
            scope_words += f"; even without: {', '.join(state.left_out)}"
        if state.undefined:
            scope_words += f"; cases where it is undefined ({_UNDEFINED}) do not count"
        if state.doubt:
            scope_words += f"; {state.doubt}"
        if not any(map(_is_telling, state.covered)):
            return Evidence("z3", Outcome.UNKNOWN, f"too small a scope to tell: {scope_words}")
        return Evidence("z3", Outcome.BOUNDED, scope_words)
    if state.empty and not state.doubt:
        idle = ", with its own condition," * (guard(statement.conclusion) is not TRUE)
        scope_words = f"the hypotheses{idle} never hold for {_joined(state.empty)}"
        if state.undefined:
            scope_words += f", except where it is undefined ({_UNDEFINED})"
        if any(scope.sizes or scope.grids for scope in state.empty[-1:]):
            scope_words += "; they may in another case"
        is_telling = any(map(_is_telling, state.empty))
        return Evidence("z3", Outcome.VACUOUS if is_telling else Outcome.UNKNOWN, scope_words)
    return Evidence("z3", Outcome.UNKNOWN, state.doubt or "even its smallest scope is too large")


def _is_telling(scope: Scope) -> bool:
    """One buyer has no rival, and one good leaves no choice."""
    return all(size >= 2 for size in scope.sizes.values())


def _joined(scopes: list[Scope]) -> str:
    """Scopes that differ only before a colon share what comes after it."""
    groups: dict[str, list[str]] = {}
    for scope in scopes:
        size, _, rest = scope.words.partition(": ")
        groups.setdefault(rest, []).append(size)
    return "; ".join(
        " / ".join(sizes) + (f" ({rest})" if rest else "") for rest, sizes in groups.items()
    )
