"""Finds the proved statements that are no claims: the helper lemmas, and the stronger forms."""

from collections.abc import Collection, Iterator
from functools import cache
from types import ModuleType

from pacecheck.checking import catalog
from pacecheck.checking.notation import definition_entry, key_of
from pacecheck.checking.results import Entry
from pacecheck.claims.lemmas import finiteness
from pacecheck.claims.mechanism_proofs.one_lot import SCRIPTS
from pacecheck.claims.mechanism_proofs.theorems import theorem
from pacecheck.logic.kernel.language import definitions_in
from pacecheck.logic.printing import to_latex
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics import series

_FOLDERS = ("paper", "lemmas", "remarks", "model", "mechanism_proofs", "strengthenings")


@cache
def every_lemma() -> tuple[Statement, ...]:
    modules = catalog.modules_under(*_FOLDERS)
    found = [statement for module in modules for statement in _statements_in(module)]
    found += [*finiteness.LEMMAS, *_statements_in(series)]
    found += [theorem(form, name) for form, names in SCRIPTS.items() for name in names]
    claims = set(catalog.claims_by_id().values())
    return tuple(each for each in dict.fromkeys(found) if each.script and each not in claims)


def lemmas_by_id() -> dict[str, Statement]:
    return {each.id: each for each in every_lemma()}


def statement_entries(ids: Collection[str]) -> tuple[list[Entry], list[Entry]]:
    """What these lemmas say, and the definitions that they use."""
    chosen = [each for id, each in sorted(lemmas_by_id().items()) if id in ids] if ids else []
    entries = [
        {
            "id": each.id,
            "hypotheses": [
                {"name": h.name, "words": h.words, "latex": to_latex(h.formula)} for h in each.given
            ],
            "latex": to_latex(each.conclusion),
            "keys": list(map(key_of, definitions_in(each.conclusion))),
        }
        for each in chosen
    ]
    return entries, list(map(definition_entry, definitions_in(*(e.formula for e in chosen))))


def _statements_in(module: ModuleType) -> Iterator[Statement]:
    """A family of lemmas is kept in a dictionary."""
    for value in vars(module).values():
        members = value.values() if isinstance(value, dict) else [value]
        yield from (each for each in members if isinstance(each, Statement))
