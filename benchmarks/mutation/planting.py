"""Errors to plant in a statement, read off its terms. Each mutant has one.

- dropped: a hypothesis is left out.
- flipped: a relation of the conclusion is reversed, = becomes "is not", and a "not" is lost.
- strict: <= becomes <, and >= becomes >.
- constant: a real constant is doubled, and halved; 0 and whole numbers go up by 1, and down.
- index: one subscript gives way to another index or round in sight, or else to a new index.

A formula with no relation of its own is mutated inside the predicates that it is written with.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL
from pacecheck.logic.kernel.terms import (
    Term,
    abstract,
    expand,
    free_variables,
    make,
    number,
    rebuild,
    spine,
    subterms,
    variable,
)
from pacecheck.logic.printing import to_text
from pacecheck.logic.statement import Condition, Statement

KINDS = ("flipped", "strict", "constant", "index", "dropped")
_FLIPPED = {"le": "ge", "lt": "gt", "ge": "le", "gt": "lt"}
_STRICT = {"le": "lt", "ge": "gt"}
_RELATIONS = (*_FLIPPED, "eq")
_OVER_AN_INDEX = ("forall", "exists", "sum", "least", "greatest")


@dataclass(frozen=True, eq=False)
class Mutant:
    kind: str
    change: str  # in words; no other mutant of the statement has the same
    statement: Statement
    dropped: Condition | None = None


class _Change(NamedTuple):
    kind: str
    term: Term  # the whole term, changed
    words: str = ""  # filled in by the nearest formula around the change


def mutants(statement: Statement) -> list[Mutant]:
    """In a fixed order. They keep the statement's id, and have no proof."""
    conclusion = statement.conclusion
    seen, said = {expand(conclusion)}, Counter[str]()
    found = []
    for kind, term, words in _changes(conclusion, _in_sight(statement), _is_bare(conclusion)):
        if expand(term) not in seen:
            seen.add(expand(term))
            said[words] += 1
            change = words if said[words] == 1 else f"{words} ({said[words]})"
            changed = Statement(id=statement.id, given=statement.given, conclusion=term)
            found.append(Mutant(kind, change, changed))
    for each in statement.given:
        kept = tuple(other for other in statement.given if other is not each)
        weaker = Statement(id=statement.id, given=kept, conclusion=conclusion)
        found.append(Mutant("dropped", f"without {each.name}", weaker, each))
    return found


def _in_sight(statement: Statement) -> tuple[Term, ...]:
    """The free indices, and the rounds that the conclusion has as subscripts."""
    subscripts = [part.args[1] for part in subterms(statement.conclusion) if part.op == "apply"]
    rounds = [each for each in subscripts if each.sort == INT and not each.loose]
    indices = [symbol for symbol in statement.symbols if symbol.sort.kind == "index"]
    return tuple(dict.fromkeys(indices + rounds))


def _is_bare(formula: Term) -> bool:
    return not any(part.op in _RELATIONS for part in subterms(formula))


def _changes(term: Term, sight: tuple[Term, ...], bare: bool) -> Iterator[_Change]:
    for change in _unnamed_changes(term, sight, bare):
        is_named_here = term.sort == BOOL and not change.words
        yield change._replace(words=to_text(change.term)) if is_named_here else change


def _unnamed_changes(term: Term, sight: tuple[Term, ...], bare: bool) -> Iterator[_Change]:
    op, args = term.op, term.args
    if op == "number":
        value = term.data
        others = (value * 2, value / 2) if term.sort == REAL and value else (value + 1, value - 1)
        yield from (_Change("constant", number(other, term.sort)) for other in others)
    elif op == "lambda" or (bare and _is_set(term)):
        yield from _under_binder(term, sight, bare)
    elif op == "apply":
        yield from _in_application(term, sight, bare)
    else:
        if op in _RELATIONS:
            yield _Change("flipped", make(_FLIPPED[op], args, BOOL) if op in _FLIPPED else ~term)
        if op == "not" and args[0].op != "eq":
            yield _Change("flipped", args[0])
        if op in _STRICT:
            yield _Change("strict", make(_STRICT[op], args, BOOL))
        inside = _under_binder if op in _OVER_AN_INDEX else _changes
        for place, arg in enumerate(args):
            for change in inside(arg, sight, bare):
                yield change._replace(term=rebuild(term, _with(args, place, change.term)))


def _is_set(term: Term) -> bool:
    """A predicate that still lacks its last argument."""
    is_defined = spine(term)[0].op == "definition"
    return is_defined and term.sort.kind == "function" and term.sort.range == BOOL


def _under_binder(function: Term, sight: tuple[Term, ...], bare: bool) -> Iterator[_Change]:
    name = (function.name or "z").partition("#")[0]
    while name in {to_text(each) for each in (*sight, *free_variables(function))}:
        name += "'"
    point = fresh(name, function.sort.domain)
    wider = (*sight, point) if point.sort.kind == "index" else sight
    for change in _changes(function(point), wider, bare):
        yield change._replace(term=abstract(point, change.term))


def _in_application(term: Term, sight: tuple[Term, ...], bare: bool) -> Iterator[_Change]:
    head, args = spine(term)
    unprinted = len(head.data.symbols) if head.op == "definition" else 0
    for place in range(unprinted, len(args)):
        swaps = [_Change("index", other) for other in _other_subscripts(args[place], sight)]
        for change in (*swaps, *_changes(args[place], sight, bare)):
            yield change._replace(term=head(*_with(args, place, change.term)))
    if bare and head.op == "definition" and term.sort == BOOL:
        body = head.data.body(*args)
        for change in _changes(body, sight, _is_bare(head.data.body)):
            yield change._replace(words=f"{head.data.name}: {change.words}")


def _other_subscripts(subscript: Term, sight: tuple[Term, ...]) -> list[Term]:
    sort = subscript.sort
    others = [each for each in sight if each.sort == sort and each is not subscript]
    if sort.kind == "index":
        return others or [variable(f"other_{sort.name.lower()}", sort)]
    return others if any(subscript is each for each in sight) else []


def _with(terms: tuple[Term, ...], place: int, new: Term) -> tuple[Term, ...]:
    return (*terms[:place], new, *terms[place + 1 :])
