"""Finds the proved statements that are no claims: the helper lemmas, and the stronger forms."""

import importlib
from collections.abc import Iterator
from functools import cache
from types import ModuleType

from claims import catalog, finiteness
from claims.rules.one_lot import SCRIPTS
from claims.rules.theorems import theorem
from logic import series
from logic.statement import Statement

_FOLDERS = (*catalog.SECTIONS, "model", "rules", "stronger")


@cache
def every_lemma() -> tuple[Statement, ...]:
    found = [statement for module in _modules() for statement in _statements_in(module)]
    found += finiteness.LEMMAS
    found += [theorem(form, name) for form, names in SCRIPTS.items() for name in names]
    claims = set(catalog.claims_by_id().values())
    return tuple(each for each in dict.fromkeys(found) if each.script and each not in claims)


def lemmas_by_id() -> dict[str, Statement]:
    return {each.id: each for each in every_lemma()}


def _modules() -> Iterator[ModuleType]:
    yield series
    for folder in _FOLDERS:
        for path in sorted((catalog.FOLDER / folder).rglob("[!_]*.py")):
            parts = path.relative_to(catalog.FOLDER.parent).with_suffix("").parts
            yield importlib.import_module(".".join(parts))


def _statements_in(module: ModuleType) -> Iterator[Statement]:
    """A family of lemmas is kept in a dictionary."""
    for value in vars(module).values():
        members = value.values() if isinstance(value, dict) else [value]
        yield from (each for each in members if isinstance(each, Statement))
