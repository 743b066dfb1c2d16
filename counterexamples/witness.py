"""Witnesses: concrete cases as readable JSON, and their replay by exact arithmetic alone."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase, Setting
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Logs, Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, free_variables, spine, subterms
from pacecheck.logic.printing import to_latex, to_text
from pacecheck.logic.statement import Statement
from pacecheck.support.errors import BadInput
from pacecheck.support.files import read_text

if TYPE_CHECKING:
    from pacecheck.logic.evaluation.quantifier_decision import Allowance

FORMAT = 1
CASE = ("setting", "market", "sizes", "symbols", "quantifiers")
KINDS = ("claim", "conjecture", "assumption", "revision", "step")
STORE = Path(__file__).parent / "witnesses"
_COMPARISONS = ("le", "lt", "ge", "gt", "eq")
_LARGEST_FILE = 2**24
_LARGEST_SIZE = 64
_RATIONAL = r"-?\d{1,2000}(?:/0*[1-9]\d{0,2000}|\.\d{1,2000})?"

Witness = dict[str, Any]


@dataclass(frozen=True)
class Judgement:
    """How a statement fares in a case. Where it is undefined, its hypotheses count as unmet."""

    hypotheses: Truth
    conclusion: Truth
    doubt: str = ""  # what keeps the hypotheses from being certain
    undefined: bool = False
    decided: bool = False  # it took the decider of quantifiers

    @property
    def refutes(self) -> bool:
        return self.hypotheses == Truth.TRUE and self.conclusion == Truth.FALSE

    @property
    def exemplifies(self) -> bool:
        return self.hypotheses == self.conclusion == Truth.TRUE


Judge = Callable[[Case], Judgement]


def judge(case: Case) -> Judgement:
    met, doubt = Truth.TRUE, ""
    try:
        for each in case.statement.given:
            truth = case.world.truth(each.formula)
            if truth < met:
                met = truth
                doubt = f"the hypothesis '{each.name}' {'fails' if truth < 0 else 'is not certain'}"
            if met < Truth.LIKELY:
                return Judgement(met, Truth.UNDECIDED, doubt)
        return Judgement(met, case.world.truth(case.statement.conclusion), doubt)
    except Undefined as error:
        doubt = f"the claim is undefined here: {error}"
        return Judgement(Truth.FALSE, Truth.UNDECIDED, doubt, undefined=True)


def settle(case: Case, allowance: "Allowance | None" = None) -> Judgement:
    """As `judge`, but where samples leave room for a refutation, quantifiers are decided."""
    judgement, statement = judge(case), case.statement
    if judgement.refutes or judgement.hypotheses == Truth.FALSE:
        return judgement
    from pacecheck.logic.evaluation import (
        quantifier_decision,  # only witnesses that ask for it have to trust it
    )

    carriers = case.setting.carriers.items()
    regions = {sort: (each.like, partial(each.contains, case)) for sort, each in carriers}
    shows = partial(quantifier_decision.shows, case.world, regions=regions, allowance=allowance)
    if shows(statement.conclusion, False) and all(shows(h, True) for h in statement.hypotheses):
        return Judgement(Truth.TRUE, Truth.FALSE, decided=True)
    return judgement


def to_witness(case: Case, *, decided: bool = False) -> Witness:
    """The case as stored. `replay` reads only the parts in `CASE`."""
    statement = case.statement
    witness: Witness = {"format": FORMAT, "kind": "claim", "claim": statement.id}
    if case.stored_market is not None:
        witness["market"] = case.stored_market.to_mapping()
    if case.stored_sizes:
        witness["sizes"] = {sort.name: size for sort, size in case.stored_sizes.items()}
    known = _symbols(statement, case.setting).values()
    witness["symbols"] = {s.data: _encode(case.stored[s]) for s in known if s in case.stored}
    witness["quantifiers"] = "decided" if decided else "evaluated"
    witness["values"] = _readings(case)
    granted = case.world.granted
    witness["by_construction"] = [
        c.name for c in statement.given if any(c.formula is g for g in granted)
    ]
    return witness


def _readings(case: Case) -> list[dict[str, Any]]:
    """The sides of the claim's comparisons, its vectors, and what the setting shows."""
    conclusion = case.statement.conclusion
    head, args = spine(conclusion)
    is_defined = head.op == "definition" and not head.data.opaque
    bounds = [each for each in case.statement.hypotheses if each.op in _COMPARISONS]
    parts = subterms(head.data.body(*args) if is_defined else conclusion, *bounds)
    sides = [arg for t in parts if t.op in _COMPARISONS for arg in t.args]
    vectors = [t for t in parts if t.op == "apply" and _is_vector(t.sort)]
    known = set(case.statement.symbols)
    shown = [t for t in case.setting.shown if known.issuperset(free_variables(t))]
    readings = []
    for term in dict.fromkeys(vectors + sides + shown):
        if term.loose or term.op in ("number", "variable", "real") or not _is_plain(term.sort):
            continue
        try:
            value = _encode(case.world.value(term))
        except (Undecided, Undefined):
            continue
        readings.append({"text": to_text(term), "latex": to_latex(term), "value": value})
    return readings


def _is_vector(sort: Sort) -> bool:
    return sort.kind == "function" and sort.domain.kind == "index" and sort.range.is_number


def _is_plain(sort: Sort) -> bool:
    return sort.is_number or _is_vector(sort)


def _symbols(statement: Statement, setting: Setting) -> dict[str, Term]:
    """A setting's own symbols count too: an oracle may read one that the statement lacks."""
    return {symbol.data: symbol for symbol in (*setting.draws, *statement.symbols)}


def _encode(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_encode(entry) for entry in value]
    if isinstance(value, Logs) and value == 0:
        return "0"
    if isinstance(value, Logs) and not value.constant and len(value.multiples) == 1:
        ((base, weight),) = value.multiples.items()
        return f"log({base})" if weight == 1 else f"{weight}*log({base})"
    return value if isinstance(value, int) else str(value)


def _decode(data: Any, sort: Sort, case: Case, place: str) -> Any:
    if sort in case.setting.carriers:
        carrier = case.setting.carriers[sort]
        value = _decode(data, carrier.like, case, place)
        if not carrier.contains(case, value):
            raise BadInput(f"{place} is not a possible {sort.name.lower()} of this market")
        return value
    if sort.kind == "function" and sort.domain.kind == "index":
        size = case.size(sort.domain)
        if not isinstance(data, list | tuple) or len(data) != size:
            raise BadInput(f"{place} must be a list of {size}")
        return tuple(_decode(x, sort.range, case, f"{place}[{k}]") for k, x in enumerate(data))
    if sort.kind == "real" and type(data) in (int, str, Fraction):
        if re.fullmatch(_RATIONAL, str(data)):
            return Fraction(data)
        form = re.fullmatch(rf"(?:({_RATIONAL})\*)?log\(({_RATIONAL})\)", str(data))
        if form and Fraction(form[2]) > 0:
            return Fraction(form[1] or 1) * numbers.log(Fraction(form[2]))
    if sort.kind == "index" and type(data) is int and 0 <= data < case.size(sort):
        return data
    if (sort.kind, type(data)) in (("int", int), ("bool", bool)):
        return data
    raise BadInput(f"{place}: {str(data)[:40]!r} is not a value of the sort {sort}")


def to_case(witness: Mapping[str, Any], statement: Statement, setting: Setting) -> Case:
    """Raises `BadInput` if the witness is not a case of this statement at all."""
    settings = {each.name: each for each in setting.others}
    if "setting" in witness:
        if not isinstance(witness["setting"], str) or witness["setting"] not in settings:
            raise BadInput(f"{statement.id} has no setting {str(witness['setting'])[:40]!r}")
        setting = settings[witness["setting"]]
    case = Case(statement, setting)
    if setting.markets:
        case.stored_market = setting.read_market(_section(witness, "market"))
        if not setting.admits(case.stored_market):
            raise BadInput(f"{statement.id} is about {setting.name}, and this market is not")
    indices = {index.name: index for index in statement.indices}
    for name, size in _section(witness, "sizes").items():
        if name not in indices or type(size) is not int or not 1 <= size <= _LARGEST_SIZE:
            raise BadInput(f"sizes: {name} must be an index of the claim, of 1 to {_LARGEST_SIZE}")
        case.stored_sizes[indices[name]] = size
    symbols = _symbols(statement, setting)
    for name, data in _section(witness, "symbols").items():
        if name in symbols and symbols[name] not in setting.derived:
            case.stored[symbols[name]] = _decode(data, symbols[name].sort, case, f"symbols: {name}")
    for symbol in statement.symbols:
        if symbol not in case.stored and symbol not in setting.derived:
            raise BadInput(f"symbols: {symbol.data} is missing")
    return case


def _section(witness: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    section = witness.get(key, {})
    if not isinstance(section, Mapping):
        raise BadInput(f'"{key}" must be an object')
    return section


def replay(
    witness: Mapping[str, Any], statement: Statement, setting: Setting
) -> tuple[Judgement, Witness]:
    """What the witness really shows, and the witness with its values worked out afresh."""
    try:
        case = to_case(witness, statement, setting)
        elsewhere = {"setting": case.setting.name} if case.setting is not setting else {}
        judgement = settle(case) if _asks_to_decide(witness) else judge(case)
        return judgement, to_witness(case, decided=judgement.decided) | elsewhere
    except (NoCase, CannotDraw) as error:
        raise BadInput(f"this is not a case of {statement.id}: {error}") from None


def _asks_to_decide(witness: Mapping[str, Any]) -> bool:
    """The first release wrote `values` and no such key, and always decided. So do its witnesses."""
    how = witness.get("quantifiers", "decided" if "values" in witness else "evaluated")
    if how not in ("decided", "evaluated"):
        raise BadInput('"quantifiers" must be "evaluated" or "decided"')
    return bool(how == "decided")


def read_witness(path: Path) -> Witness:
    try:
        witness = json.loads(read_text(path, limit=_LARGEST_FILE), parse_float=str)
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}, line {error.lineno}: not JSON ({error.msg})") from None
    except BadInput:
        raise
    except (RecursionError, ValueError):
        raise BadInput(f"{path}: nested too deeply, or a number is too long") from None
    if not isinstance(witness, dict) or witness.get("format") != FORMAT:
        raise BadInput(f'{path}: a witness is a JSON object with "format": {FORMAT}')
    return witness


def kind_of(witness: Mapping[str, Any]) -> str:
    """One of `KINDS`. A witness that was written by hand, or by the first release, may not say."""
    if "kind" in witness:
        if witness["kind"] not in KINDS:
            raise BadInput(f'"kind" must be one of {", ".join(KINDS)}')
        return str(witness["kind"])
    if str(witness.get("claim")).startswith("meets:"):
        return "assumption"
    return next((kind for kind in ("conjecture", "revision") if kind in witness), "claim")


def file_name(claim_id: str) -> str:
    """One that every system allows."""
    return re.sub(r"[^\w.-]+", "_", claim_id.replace("/", "--")) + ".json"


def stored_witness(claim_id: str) -> Witness | None:
    path = STORE / file_name(claim_id)
    return read_witness(path) if path.exists() else None
