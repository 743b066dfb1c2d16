"""The wordings that the claims stand for: each statement as printed, and as our errata correct it.

`python -m pacecheck.audit.known_wordings PAPER.tex` writes them afresh.
"""

import json
import sys
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from pacecheck.audit import lock as locks
from pacecheck.audit.matching import adopt_ids, match
from pacecheck.audit.paper import Paper, read_paper
from pacecheck.audit.repairs import TOGETHER, keys_of
from pacecheck.audit.shapes import Shape, corrected_shape, shape_of, text_of
from pacecheck.support.files import write_atomically

if TYPE_CHECKING:
    from pacecheck.errata.manuscript import Manuscript

FILE = locks.OUR_LOCK.with_name("wordings.json")


@cache
def _stored() -> dict[str, Any]:
    data: dict[str, Any] = json.loads(FILE.read_text("utf-8"))
    return data


def shapes_of(id: str) -> list[Shape]:
    """The printed one comes first."""
    return [
        Shape(
            marks=tuple(map(tuple, each["marks"])),
            others=frozenset(each["others"]),
            words=each["words"],
            erratum=each["erratum"],
            names=tuple(each["names"]),
        )
        for each in _stored()["statements"].get(id, ())
    ]


def first_shape(id: str) -> Shape:
    return shapes_of(id)[0]


def errata_effects() -> dict[str, dict[str, list[str]]]:
    """The fingerprints that each erratum adds to the paper, and those that it removes."""
    effects: dict[str, dict[str, list[str]]] = _stored()["errata"]
    return effects


def _named(path: Path) -> Paper:
    paper = read_paper(path)
    adopt_ids(paper, match(locks.read_lock(locks.OUR_LOCK), paper))
    return paper


def _corrected(manuscript: "Manuscript", ids: Sequence[str]) -> Paper:
    from pacecheck.errata.correction import correct
    from pacecheck.errata.manuscript import as_bytes, in_one_file

    with TemporaryDirectory() as folder:
        copy = Path(folder, manuscript.main)
        copy.write_bytes(as_bytes(in_one_file(manuscript, correct(manuscript, ids).texts)))
        return _named(copy)


def _in_one_place(effects: dict[str, dict[str, list[str]]]) -> list[tuple[str, ...]]:
    """Each choice of several errata that edit the same proof or sentence."""
    editors: dict[str, list[str]] = {}
    for erratum, effect in effects.items():
        for key in effect["removes"]:
            editors.setdefault(key, []).append(erratum)
    groups = editors.values()
    return sorted({c for g in groups for k in range(2, len(g) + 1) for c in combinations(g, k)})


def record_of(path: Path) -> dict[str, Any]:
    from pacecheck.claims.corrections import corrections
    from pacecheck.errata.manuscript import read_manuscript

    printed, manuscript, effects = _named(path), read_manuscript(path), {}
    shapes = {each.id: [shape_of(text_of(each.wording, {}))] for each in printed.entries}
    before = keys_of(printed)
    for erratum in corrections():
        paper = _corrected(manuscript, [erratum])
        after = keys_of(paper)
        effects[erratum] = {"adds": sorted(after - before), "removes": sorted(before - after)}
        for each in paper.entries:
            text, known = text_of(each.wording, {}), shapes.get(each.id)
            if known and shape_of(text) != known[0]:
                known.append(corrected_shape(known[0], text, erratum))
    seen = before.union(*(effect["adds"] for effect in effects.values()))
    for errata in _in_one_place(effects):
        if adds := keys_of(_corrected(manuscript, errata)) - seen:
            effects[TOGETHER.join(errata)] = {"adds": sorted(adds), "removes": []}
    statements = {
        id: [vars(shape) | {"others": sorted(shape.others)} for shape in known]
        for id, known in shapes.items()
    }
    return {"statements": statements, "errata": effects}


def as_text(record: dict[str, Any]) -> str:
    """One line for each entry, so that a diff of the file shows which were renewed."""
    tables = (
        f' "{name}": {{\n'
        + ",\n".join(
            f"  {json.dumps(k)}: {json.dumps(x, separators=(',', ':'))}" for k, x in table.items()
        )
        + "\n }"
        for name, table in record.items()
    )
    return "{\n" + ",\n".join(tables) + "\n}\n"


if __name__ == "__main__":
    locks.refuse_if_installed(FILE)
    write_atomically(FILE, as_text(record_of(Path(sys.argv[1]))))
