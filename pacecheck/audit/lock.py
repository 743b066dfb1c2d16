"""A version of a paper as fingerprints, with none of its sentences, and the file that holds it."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from logic.errors import BadInput
from logic.files import read_text, write_atomically
from pacecheck.audit.latex.vocabulary import role_of
from pacecheck.audit.paper import Paper, Statement
from pacecheck.audit.wording import fingerprint

FORMAT = 1
INSTALLATION = Path(__file__).resolve().parents[2]
OUR_LOCK = INSTALLATION / "claims" / "paper.lock"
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


def entry_of(statement: Statement) -> Entry:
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
    )


def assuming(paper: Paper) -> list[Statement]:
    """The sentences of the running text in which the authors assume something."""
    return [
        sentence
        for sentence in paper.sentences
        for words in [{word.lower() for word in sentence.wording.skeleton}]
        if words & _ASSUMING and words & {"we", "throughout", "assumed", "assume"}
    ]


def lock_of(paper: Paper) -> Lock:
    return Lock(
        entries=[entry_of(statement) for statement in paper.entries],
        anchors=paper.anchors,
        assuming=[sentence.wording.fingerprint for sentence in assuming(paper)],
        whole=paper.whole,
    )


def read_lock(path: Path) -> Lock:
    text = read_text(path, limit=64 * 2**20)
    try:
        data = json.loads(text)
        if data.pop("format") != FORMAT:
            raise BadInput(f"{path}: this lock is in a format that this version cannot read")
        lock = Lock(**{**data, "entries": [_entry(item) for item in data["entries"]]})
        _check_texts([*lock.anchors.values(), *lock.assuming])
    except BadInput:
        raise
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}:{error.lineno}: this is not a lock ({error.msg})") from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise BadInput(f"{path}: this is not a lock, or it is damaged") from None
    return lock


def _entry(item: dict[str, Any]) -> Entry:
    entry = Entry(**item)
    _check_texts([entry.id, entry.kind, entry.fingerprint, entry.label or "", *entry.formulas])
    _check_texts(entry.cites + entry.proof_cites + entry.uses + entry.rests_on)
    _check_texts([entry.binding[key] for key in ("status", "detail")] if entry.binding else [])
    if not all(isinstance(n, int) for numbers in entry.borrows.values() for n in numbers):
        raise TypeError
    bytes.fromhex(entry.sketch)
    return entry


def _check_texts(values: list[str]) -> None:
    if not all(isinstance(value, str) for value in values):
        raise TypeError


def write_lock(path: Path, lock: Lock) -> None:
    """One line for each statement, so that a diff of the file shows which were renewed."""
    data = {"format": FORMAT, **asdict(lock)}
    entries = ",\n".join(f"  {json.dumps(entry)}" for entry in data.pop("entries"))
    fields = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in data.items())
    write_atomically(path, f'{{\n{fields} "entries": [\n{entries}\n ]\n}}\n')


def refuse_if_installed(path: Path) -> None:
    is_checkout = (INSTALLATION / "pyproject.toml").is_file()
    if not is_checkout and path.resolve().is_relative_to(INSTALLATION):
        raise BadInput(
            f"{path}: this belongs to the installed copy of pacecheck, which is never written;"
            " keep a lock of your own with --lock FILE"
        )
