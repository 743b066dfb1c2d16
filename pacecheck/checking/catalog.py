"""Finds the results: the paper's, by scanning this package, and those in a user's file."""

import difflib
import hashlib
import importlib
import importlib.util
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType

from pacecheck import claims
from pacecheck.claims.index import AUTHORS as AUTHORS
from pacecheck.claims.index import NUMBERS, id_of, named
from pacecheck.claims.index import RESULT_IDS as RESULT_IDS
from pacecheck.claims.index import TITLE as TITLE
from pacecheck.framework import DECLARED, Claim, Result
from pacecheck.support.errors import BadInput
from pacecheck.support.tracebacks import line_in

PACKAGE = claims.__name__
FOLDER = Path(claims.__file__).resolve().parent


def _results_of(module: ModuleType) -> list[Result]:
    own = {r: None for r in vars(module).values() if isinstance(r, Result)}
    repairs = {result.repair for result in own}
    return [r for r in own if r.module == module.__name__ and r not in repairs]


@cache
def results() -> tuple[Result, ...]:
    """The paper's results in its order, then the remarks and the side claims."""
    found: list[Result] = []
    for module in modules_under("paper", "remarks"):
        found += _results_of(module)
    repairs = {result.repair for result in found}
    rank = {id: place for place, id in enumerate(RESULT_IDS)}
    ordered = sorted(found, key=lambda r: (rank.get(r.id, len(rank)), r.kind != "remark"))
    return tuple(result for result in ordered if result not in repairs)


def modules_under(*folders: str) -> Iterator[ModuleType]:
    for folder in folders:
        yield from map(_our_module, sorted((FOLDER / folder).rglob("[!_]*.py")))


def _our_module(path: Path) -> ModuleType:
    parts = path.relative_to(FOLDER).with_suffix("").parts
    return importlib.import_module(".".join((PACKAGE, *parts)))


def is_ours(path: Path) -> bool:
    return path.resolve().is_relative_to(FOLDER)


def is_the_papers(stated: Claim | Result) -> bool:
    return stated.module.startswith(PACKAGE)


def with_errata(chosen: Iterable[Result]) -> list[Result]:
    """A verdict would mislead without the errata and gaps that concern its result."""
    found = dict.fromkeys(chosen)
    ids = {result.id for result in found if is_the_papers(result)}
    notes = [each for each in results() if each.about in ids and each.erratum] if ids else []
    return list(found | dict.fromkeys(notes))


@cache
def results_in(path: Path) -> tuple[Result, ...]:
    """In a user's file, a claim that is part of no result is a conjecture of its own."""
    if not path.is_file():
        raise BadInput(f"{path}: there is no such Python file")
    if is_ours(path):
        return tuple(_results_of(_our_module(path.resolve())))
    module = _run_file(path)
    found = _results_of(module)
    placed = {claim for result in found for claim in result.claims()}
    defined = dict.fromkeys(DECLARED.pop(module.__name__, ()))
    defined |= {c: None for c in vars(module).values() if isinstance(c, Claim)}
    placed |= {claim.tested_as for claim in defined if claim.tested_as}
    for claim in defined:
        if claim.module == module.__name__ and claim not in placed:
            found.append(Result(claim.id, "conjecture", claim.id, [claim]))
    ids = [claim.id for result in found for claim in result.claims()]
    if repeated := [id for id in ids if ids.count(id) > 1]:
        raise BadInput(f"{path}: two claims have the id {repeated[0]!r}")
    return tuple(found)


def _run_file(path: Path) -> ModuleType:
    """Under a name of our own, which cannot clash with the user's packages."""
    name = "pacecheck_file_" + hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise BadInput(f"{path}: the name of a Python file ends in .py")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:  # the status of an exit would pass for a verdict
        line = line_in(path, error) or getattr(error, "lineno", None) or "?"
        raise BadInput(f"{path}, line {line}: {type(error).__name__}: {error}") from None
    return module


def claims_by_id(source: Path | None = None) -> dict[str, Claim]:
    chosen = results_in(source) if source else results()
    return {claim.id: claim for result in chosen for claim in result.claims()}


def find(id: str) -> Result:
    """The result with this id or printed number, or the one that has it as a part or a repair."""
    id = id_of(id) or id
    owners = {claim.id: result for result in results() for claim in result.claims()}
    owners |= {result.repair.id: result for result in results() if result.repair}
    owners |= {result.id: result for result in results()}
    if id not in owners and id in NUMBERS:
        raise BadInput(f"{named(id)} claims nothing; the report has it under Notation")
    if id not in owners and (last := _last_of_kind(id)):
        raise BadInput(f"there is no {id}: the paper's last is {last}")
    if id not in owners:
        near = [known for known in owners if id in known][:1] or difflib.get_close_matches(
            id, owners
        )
        hint = f"did you mean {near[0]}?" if near else "`pacecheck check` lists them"
        raise BadInput(f"there is no claim {id!r}: {hint}")
    return owners[id]


def _last_of_kind(number: str) -> str | None:
    first = id_of(re.sub(r"\d+\s*$", "1", number))
    kind = first and NUMBERS[first].split()[0]
    return kind and f"{kind} {sum(each.startswith(kind) for each in NUMBERS.values())}"
