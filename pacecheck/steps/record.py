"""Fingerprints of the proofs that the contexts were written for, and how a proof is held to them.

They say where each stage begins, and which assumptions the context speaks for. They say nothing
of the steps.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path

from pacecheck.audit.wording import Wording, fingerprint
from pacecheck.claims import contexts
from pacecheck.claims.contexts.context import Context
from pacecheck.steps.clauses import Clause, Reading, Role, read_clauses
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_atomically

FILE = Path(contexts.__file__).with_name("fingerprints.json")
_ALIKE = 0.4  # the share of its pairs of neighbours by which a sentence is known again


@dataclass
class Record:
    statement: str = ""  # of its words, and of the formulas in it that assume or define
    sketches: list[str] = field(default_factory=list)  # of the sentence of each cue
    premises: list[str] = field(default_factory=list)  # every condition and definition
    # Those that only the context can say, each with the number of its stage.
    spoken_for: dict[str, int] = field(default_factory=dict)


@cache
def records() -> dict[str, Record]:
    return {id: Record(**fields) for id, fields in json.loads(FILE.read_text("utf-8")).items()}


def write_records(new: Mapping[str, Record]) -> None:
    lines = (f" {json.dumps(id)}: {json.dumps(asdict(record))}" for id, record in new.items())
    write_atomically(FILE, "{\n" + ",\n".join(lines) + "\n}\n")
    records.cache_clear()


def setting_of(statement: Wording) -> str:
    """A fingerprint of all of a statement but the formulas that it concludes."""
    clauses = read_clauses(statement, "").clauses
    premises = [
        each.fingerprint
        for clause in clauses
        for each in ((clause,) if _assumes(clause) else clause.conditions)
    ]
    return fingerprint([*statement.skeleton, *premises])


def _assumes(clause: Clause) -> bool:
    return clause.role != Role.ASSERTED or ":=" in clause.chain[1]


def sketch(reading: Reading, position: int) -> str:
    sentence = Wording(tuple(reading.pieces[reading.sentences[position]]))
    return " ".join(f"{value:x}" for value in sorted(sentence.sketch))


def locate(context: Context, reading: Reading, record: Record | None) -> list[int | None]:
    """The position of each stage, or None if it is lost. With no record, the first cue will do."""
    places: list[int | None] = [0]
    after = 0
    for number, stage in enumerate(context.stages[1:]):
        cue = stage.cue.lower().split()
        found = [
            k for k in range(after, len(reading.words)) if reading.words[k : k + len(cue)] == cue
        ]
        place = (
            _likest(reading, found, record.sketches[number]) if record else min(found, default=None)
        )
        if place is None and not record:
            raise BadInput(f"the proof of {context.of} does not say '{stage.cue}' where it should")
        places.append(place)
        after = after if place is None else place + 1
    return places


def _likest(reading: Reading, places: list[int], known: str) -> int | None:
    def likeness(place: int) -> float:
        ours, theirs = set(known.split()), set(sketch(reading, place).split())
        shared = len(ours & theirs)  # a sentence that has grown is still the same one
        return (shared / min(len(ours), len(theirs)) + shared / len(ours | theirs)) / 2

    best = max(places, key=likeness, default=None)
    return best if best is not None and likeness(best) >= _ALIKE else None
