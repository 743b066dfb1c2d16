"""Which differences of a revision are our own errata, word for word."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pacecheck.audit.lock import Entry, Lock, entry_of, traces_of
from pacecheck.audit.paper import Paper

STATEMENT, PROOF, TEXT = "statement", "proof", "text"
TOGETHER = " and "  # joins the ids of errata that edit the same passage


@dataclass
class Repairs:
    """Each id with the erratum that accounts for its change, or for its being gone."""

    statements: dict[str, str] = field(default_factory=dict)
    proofs: dict[str, str] = field(default_factory=dict)
    # Of the running text, before and after, as `text_key` gives it.
    text: dict[str, str] = field(default_factory=dict)

    @property
    def errata(self) -> list[str]:
        tables = (self.statements, self.proofs, self.text)
        named = (errata for table in tables for errata in table.values())
        return sorted({erratum for errata in named for erratum in errata.split(TOGETHER)})


def text_key(fingerprint: str, cites: Sequence[str]) -> str:
    return " ".join([TEXT, fingerprint, *cites])


def _keys(entries: Sequence[Entry], traces: Sequence[Sequence[str]]) -> Iterator[str]:
    for entry in entries:
        yield " ".join([STATEMENT, entry.id, entry.fingerprint, *entry.cites])
        yield " ".join([PROOF, entry.id, entry.proof or "none", *entry.proof_cites])
    yield from (text_key(trace[1], trace[2:]) for trace in traces)


def keys_of(paper: Paper) -> set[str]:
    """A fingerprint of each statement, proof and stretch of text."""
    return set(_keys([entry_of(each) for each in paper.entries], traces_of(paper)))


def repairs_in(
    paper: Paper, lock: Lock, effects: Mapping[str, Mapping[str, Sequence[str]]]
) -> Repairs:
    """`effects` has, for each erratum, the keys that it `adds` and those that it `removes`."""
    found, now = Repairs(), keys_of(paper)
    before, ids = set(_keys(lock.entries, lock.excerpts or ())), {each.id for each in paper.entries}
    for erratum, effect in effects.items():
        new_text = [key for key in effect["adds"] if key.startswith(TEXT)]
        made = [key for key in effect["adds"] if key in now and key not in before]
        # What it takes out is accounted for only where all that replaces it is there.
        if made and now.issuperset(new_text):
            made += [key for key in effect["removes"] if key in before and key not in now]
        for key in made:
            kind, id, *_ = key.split()
            if kind == TEXT:
                found.text[key] = erratum
            elif key in now or id not in ids:
                (found.statements if kind == STATEMENT else found.proofs)[id] = erratum
    return found
