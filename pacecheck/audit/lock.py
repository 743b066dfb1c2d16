"""A version of a paper as fingerprints, with none of its sentences, and the file that holds it."""

import json
import re
from dataclasses import asdict, dataclass, field, is_dataclass
from functools import cache, cached_property
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from pacecheck import claims
from pacecheck.audit.excerpts import ACCOUNTED
from pacecheck.audit.latex.vocabulary import role_of
from pacecheck.audit.paper import Paper
from pacecheck.audit.renaming import letters_of
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.wording import fingerprint
from pacecheck.support.errors import BadInput
from pacecheck.support.files import (
    json_with,
    read_bytes,
    read_text,
    require_replaceable,
    write_atomically,
)

FORMAT = 2
_READABLE = (1, FORMAT)
OUR_LOCK = Path(claims.__file__).resolve().with_name("paper.lock")
INSTALLATION = OUR_LOCK.parents[1]
_LARGEST_FILE = 64 * 2**20
_is_lock = json_with("entries", "anchors")
_ASSUMING = {"assume", "assumed", "suppose", "maintain", "require", "impose"}


@dataclass
class Entry:
    """One statement. Its wording is the same if `fingerprint` and `cites` are."""

    id: str
    kind: str
    label: str | None
    title: str
    fingerprint: str
    # The parts of the wording: its words with placeholders, each formula, each cited label.
    skeleton: str
    formulas: list[str]
    cites: list[str]
    proof: str | None
    proof_cites: list[str]
    uses: list[str]
    sketch: str
    # From `claim_links`: the claim as it was when this wording was accepted, and what it uses.
    claim: str | None = None
    rests_on: list[str] = field(default_factory=list)
    # The statements whose setting or notation it takes over, with the numbers of those formulas.
    borrows: dict[str, list[int]] = field(default_factory=dict)
    # Whether that claim was found to agree with this wording: a status and a detail.
    binding: dict[str, str] | None = None
    # Format 1 has none of the rest. See `Wording.loose`.
    number: str | None = None
    file: str | None = None
    loose: str | None = None
    loose_proof: str | None = None
    steps: str = ""  # the fingerprints of its proof's steps, in a lock that has claims

    @property
    def role(self) -> str:
        return role_of(self.kind)

    @cached_property
    def hashes(self) -> frozenset[int]:
        return frozenset(int(self.sketch[i : i + 4], 16) for i in range(0, len(self.sketch), 4))


@dataclass
class Lock:
    entries: list[Entry]
    anchors: dict[str, str]
    # Fingerprints of the sentences that assume something, so that a new one is noticed.
    assuming: list[str]
    whole: bool
    # Whether this is the paper that pacecheck's claims are about.
    has_claims: bool = False
    # Format 1 has none of the rest. An excerpt is its kind, its fingerprint and what it cites.
    main: str | None = None
    letters: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    excerpts: list[list[str]] | None = None


def entry_of(statement: PrintedStatement) -> Entry:
    wording, proof = statement.wording, statement.proof
    return Entry(
        id=statement.id,
        kind=statement.kind,
        label=statement.label,
        title=fingerprint([statement.title or ""])[:8],
        fingerprint=wording.fingerprint,
        skeleton=fingerprint(wording.skeleton),
        formulas=[formula.fingerprint for formula in wording.formulas],
        cites=wording.cites,
        proof=proof.fingerprint if proof else None,
        proof_cites=proof.cites if proof else [],
        uses=[used.id for used in statement.uses],
        sketch="".join(f"{value:04x}" for value in sorted(wording.sketch)),
        number=statement.number,
        file=statement.at.file,
        loose=wording.loose,
        loose_proof=proof.loose if proof else None,
    )


def assuming(paper: Paper) -> list[PrintedStatement]:
    """The sentences of the running text in which the authors assume something."""
    return [
        sentence
        for sentence in paper.sentences
        for words in [{word.lower() for word in sentence.wording.skeleton}]
        if words & _ASSUMING and words & {"we", "throughout", "assumed", "assume"}
    ]


def traces_of(paper: Paper) -> list[list[str]]:
    tracked = {id(sentence.at) for sentence in paper.tracked}
    return [
        [
            ACCOUNTED if id(excerpt.at) in tracked else excerpt.kind,
            excerpt.fingerprint,
            *excerpt.cites,
        ]
        for excerpt in paper.excerpts
    ]


def lock_of(paper: Paper) -> Lock:
    return Lock(
        entries=[entry_of(statement) for statement in paper.entries],
        anchors=paper.anchors,
        assuming=[sentence.wording.fingerprint for sentence in assuming(paper)],
        whole=paper.whole,
        main=paper.files[0],
        letters=letters_of(paper),
        missing=list(paper.missing),
        excerpts=traces_of(paper),
    )


def read_lock(path: Path) -> Lock:
    text = read_text(path, limit=_LARGEST_FILE)
    try:
        data = json.loads(text)
        if data.pop("format") not in _READABLE:
            raise BadInput(f"{path}: this lock is in a format that this version cannot read")
        lock = Lock(**{**data, "entries": [Entry(**item) for item in data["entries"]]})
        _check(lock, Lock, "")
        for number, entry in enumerate(lock.entries):
            _check_entry(entry, f"entries[{number}]")
        if any(len(trace) < 2 for trace in lock.excerpts or ()):
            raise _Damaged("excerpts")
    except _Damaged as place:
        raise BadInput(f"{path}: this lock is damaged at {str(place).lstrip('.')}") from None
    except BadInput:
        raise
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}:{error.lineno}: this is not a lock ({error.msg})") from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise BadInput(f"{path}: this is not a lock, or it is damaged") from None
    return lock


class _Damaged(Exception):
    """Its message is the place, such as `entries[3].label`."""


_field_types = cache(get_type_hints)


def _check(value: Any, kind: Any, place: str) -> None:
    """Holds a value to the type that `Lock` or `Entry` declares for it."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:  # always `X | None`
        if value is not None:
            _check(value, inner[0], place)
    elif type(value) is not (origin or kind):
        raise _Damaged(place)
    elif is_dataclass(value):
        for name, declared in _field_types(kind).items():
            _check(getattr(value, name), declared, f"{place}.{name}")
    elif origin:
        for key, item in value.items() if origin is dict else enumerate(value):
            _check(item, inner[-1], f"{place}[{key!r}]")


def _check_entry(entry: Entry, place: str) -> None:
    if entry.binding and not entry.binding.keys() >= {"status", "detail"}:
        raise _Damaged(f"{place}.binding")
    if not re.fullmatch("[0-9a-fA-F]*", entry.sketch):
        raise _Damaged(f"{place}.sketch")


def write_lock(path: Path, lock: Lock) -> None:
    """One line for each statement and excerpt, so that a diff shows which were renewed."""
    data = {"format": FORMAT, **asdict(lock)}
    lists = {key: data.pop(key) for key in ("entries", "excerpts") if data[key]}
    fields = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items()]
    for key, items in lists.items():
        lines = ",\n".join(f"  {json.dumps(item)}" for item in items)
        fields.append(f' "{key}": [\n{lines}\n ]')
    write_atomically(path, "{\n" + ",\n".join(fields) + "\n}\n")


def holds_a_lock(path: Path) -> bool:
    return path.is_file() and _is_lock(read_bytes(path, limit=_LARGEST_FILE))


def require_lock_place(path: Path, *, force: bool = False) -> None:
    refuse_if_installed(path)
    require_replaceable(path, force=force, is_ours=_is_lock)


def refuse_if_installed(path: Path) -> None:
    is_checkout = (INSTALLATION / "pyproject.toml").is_file()
    if not is_checkout and path.resolve().is_relative_to(INSTALLATION):
        raise BadInput(
            f"{path}: this belongs to the installed copy of pacecheck, which is never written;"
            " keep a lock of your own with --lock FILE"
        )
