"""With `--paper`: makes the verdicts those of the paper's own wording, and marks errata as done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pacecheck.audit.faithfulness import Status, from_paper
from pacecheck.audit.paper import read_paper
from pacecheck.checking.results import Entry, blank
from pacecheck.claims.corrections import READINGS_ONCE_DONE
from pacecheck.errata.correction import correct
from pacecheck.errata.manuscript import read_manuscript
from pacecheck.framework import Result
from pacecheck.logic.verdicts import Verdict, weakest


@dataclass(frozen=True)
class GivenPaper:
    name: str
    bindings: Mapping[str, Status]
    revisions: Mapping[str, Entry]  # of the results that it words in another way
    done: Sequence[str]  # the errata whose edits it has
    moved: Sequence[str]  # those whose place it has changed in some other way


def read_given(
    path: Path,
    results: Sequence[Result],
    *,
    lock: Path | None = None,
    root: Path | None = None,
    main: str | None = None,
) -> GivenPaper:
    bindings = from_paper(results, read_paper(path, root=root, main=main))
    revisions: dict[str, Entry] = {}
    errata = correct(read_manuscript(path, root=root, main=main))
    return GivenPaper(path.name, bindings, revisions, errata.done, list(errata.left))


def as_worded_in(paper: GivenPaper, data: Entry) -> Entry:
    """A copy of the results. `paper.given` sums up what the paper changed in them."""
    before = {entry["id"]: entry["verdict"] for entry in data["claims"]}
    entries = {entry["id"]: _reworded(paper, entry) for entry in data["claims"]}
    done = [id for id, entry in entries.items() if (entry["erratum"] or {}).get("done")]
    for id in done:
        subject = entries.get(entries[id]["about"]) if id in READINGS_ONCE_DONE else None
        if (subject := subject or entries[id])["group"] in ("result", "remark", "note"):
            reading, note = READINGS_ONCE_DONE.get(id, ("as stated", ""))
            subject |= {"reading": reading, "reading_note": note}
    for entry in entries.values():
        entry["caveats"] = [each for each in entry["caveats"] if each["id"] not in done]
    revised = [id for id, entry in entries.items() if entry.get("revision")]
    given = {
        "name": paper.name,
        "done": done,
        "open": [id for id, entry in entries.items() if entry["erratum"] and id not in done],
        "revised": revised,
        "broken": [id for id in revised if entries[id]["verdict"] == Verdict.REFUTED != before[id]],
    }
    return data | {"claims": list(entries.values()), "paper": data["paper"] | {"given": given}}


def _reworded(paper: GivenPaper, entry: Entry) -> Entry:
    id, revision = entry["id"], paper.revisions.get(entry["id"])
    is_ours = id in paper.done
    holds = revision is None or revision["verdict"] == Verdict.PROVED
    entry = dict(entry)
    if entry["erratum"]:
        is_done = (is_ours and holds) or bool(revision and revision["repaired"] and holds)
        entry["erratum"] = entry["erratum"] | {"done": is_done, "moved": id in paper.moved}
    # Our own side claims are not in the paper, so nothing in it changes their verdicts.
    is_printed = entry["group"] in ("remark", "note") or (entry["group"] == "result" and revision)
    if is_ours and holds and entry["repair"] and is_printed:
        return _repaired(entry)
    return _revised(entry, revision) if revision else entry


def _claims_of(entry: Entry) -> list[Entry]:
    return [entry | {"erratum": None, "repair": None}] if entry["formula"] else entry["parts"]


def _with_parts(entry: Entry, parts: list[Entry]) -> Entry:
    single = {
        key: blank(entry["id"])[key] for key in ("formula", "hypotheses", "proof", "tested_as")
    }
    evidence = [each | {"part": part["id"]} for part in parts for each in part["evidence"]]
    return entry | single | {"parts": parts, "evidence": evidence}


def _repaired(entry: Entry) -> Entry:
    """The repair takes the place of the false parts. The verdict is that which this run gave it."""
    repair = entry["repair"]
    kept = [part for part in _claims_of(entry) if part["verdict"] != Verdict.REFUTED]
    parts = kept + _claims_of(repair)
    verdict = weakest(Verdict(part["verdict"]) for part in parts)
    return _with_parts(entry, parts) | {
        "verdict": str(verdict),
        "expected": str(Verdict.PROVED),
        "reason": next(part["reason"] for part in parts if part["verdict"] == verdict),
        "title": entry["title"] if entry["group"] == "result" else repair["title"],
        "statement": " ".join(part["statement"] for part in parts),
        "uses": sorted({id for part in parts for id in part["uses"]} - {entry["id"]}),
        "witness": None,
        "repair": None,
    }


def _revised(entry: Entry, revision: Entry) -> Entry:
    """Its parts stay those of the wording that the claims were written for."""
    return _with_parts(entry, _claims_of(entry)) | {
        "verdict": revision["verdict"],
        "reason": revision["explanation"],
        "witness": revision["witness"],
        "informal": False,
        "revision": {"earlier": entry["verdict"], "repaired": revision["repaired"]},
    }
