"""The wordings that the claims stand for: each statement as printed, and as our errata correct it.

`python -m pacecheck.audit.known_wordings PAPER.tex` writes them afresh.
"""

import json
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pacecheck.audit import lock as locks
from pacecheck.audit.matching import adopt_ids, match
from pacecheck.audit.paper import Paper, read_paper
from pacecheck.audit.repairs import keys_of
from pacecheck.audit.shapes import Shape, corrected_shape, shape_of, text_of
from pacecheck.support.files import write_atomically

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


def _corrected_versions(path: Path) -> Iterator[tuple[str, Paper]]:
    from pacecheck.claims.corrections import corrections
    from pacecheck.errata.correction import correct
    from pacecheck.errata.manuscript import as_bytes, in_one_file, read_manuscript

    manuscript = read_manuscript(path)
    with TemporaryDirectory() as folder:
        for id in corrections():
            copy = Path(folder, manuscript.main)
            copy.write_bytes(as_bytes(in_one_file(manuscript, correct(manuscript, [id]).texts)))
            yield id, _named(copy)


def record_of(path: Path) -> dict[str, Any]:
    printed, effects = _named(path), {}
    shapes = {each.id: [shape_of(text_of(each.wording, {}))] for each in printed.entries}
    before = keys_of(printed)
    for erratum, paper in _corrected_versions(path):
        after = keys_of(paper)
        effects[erratum] = {"adds": sorted(after - before), "removes": sorted(before - after)}
        for each in paper.entries:
            text, known = text_of(each.wording, {}), shapes.get(each.id)
            if known and shape_of(text) != known[0]:
                known.append(corrected_shape(known[0], text, erratum))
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
