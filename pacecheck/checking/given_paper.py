"""With `--paper`: makes the verdicts those of the paper's own wording, and marks errata as done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pacecheck.audit.faithfulness import Status, from_paper
from pacecheck.audit.lock import OUR_LOCK, read_lock
from pacecheck.audit.matching import match
from pacecheck.audit.paper import Paper, read_paper
from pacecheck.audit.paper_verdicts import under_paper
from pacecheck.audit.recheck import NEEDS_REVIEW, Recheck
from pacecheck.checking.results import DISAGREES, Entry, blank
from pacecheck.claims.corrections import READINGS_ONCE_DONE
from pacecheck.claims.index import NUMBERS
from pacecheck.errata.correction import correct
from pacecheck.errata.manuscript import read_manuscript
from pacecheck.framework import Result
from pacecheck.logic.verdicts import Verdict, weakest
from pacecheck.steps.check import Progress, check_steps


@dataclass(frozen=True)
class GivenPaper:
    name: str
    paper: Paper
    ids: Mapping[str, str]  # ours, by the paper's own, which differ if a label has changed
    bindings: Mapping[str, Status]
    rechecks: Mapping[str, Recheck]  # of the results that it words in another way
    renumbered: Mapping[str, str]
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
    paper = read_paper(path, root=root, main=main)
    rechecks = under_paper(paper, lock, [result.id for result in results])
    bindings = from_paper(results, paper, lock, rechecks)
    for id, status in bindings.items():
        if status["status"] == "disagrees":  # as one does that is gone
            rechecks.setdefault(id, Recheck(NEEDS_REVIEW, status["detail"]))
    pairs = match(read_lock(lock or OUR_LOCK), paper)
    numbers = {NUMBERS[id]: pairs[id].number for id in bindings if id in pairs}
    errata = correct(read_manuscript(path, root=root, main=main))
    return GivenPaper(
        name=path.name,
        paper=paper,
        ids={pairs[id].id: id for id in bindings if id in pairs},
        bindings=bindings,
        rechecks=rechecks,
        renumbered={old: new for old, new in numbers.items() if new and new != old},
        done=[*errata.done, *(id for id, each in rechecks.items() if each.erratum == id)],
        moved=list(errata.left),
    )


def printed_steps(given: GivenPaper, *, jobs: int | None, progress: Progress) -> list[Entry]:
    """Of the proofs of the run's results, each with its verdict."""
    if not given.ids:
        return []
    checked = check_steps(given.paper, list(given.ids), jobs=jobs, progress=progress)
    return [step.to_json() | {"of": given.ids.get(step.of, step.of)} for step in checked.steps]


def as_worded_in(paper: GivenPaper, data: Entry) -> Entry:
    """A copy of the results. `paper.given` sums up what the paper changed in them."""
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
    broken = [id for id in revised if entries[id]["verdict"] == Verdict.REFUTED]
    # A refuted wording is a finding about the paper, and no failure of the run.
    findings = tuple(f"{id}: {DISAGREES}" for id in broken)
    failures = [each for each in data["run"]["failures"] if not each.startswith(findings)]
    given = {
        "name": paper.name,
        "done": done,
        "open": [id for id, entry in entries.items() if entry["erratum"] and id not in done],
        "revised": revised,
        "broken": broken,
        "renumbered": paper.renumbered,
    }
    return data | {
        "run": data["run"] | {"failures": failures},
        "claims": list(entries.values()),
        "paper": data["paper"] | {"given": given},
    }


def _reworded(paper: GivenPaper, entry: Entry) -> Entry:
    id, recheck = entry["id"], paper.rechecks.get(entry["id"])
    is_proved = recheck is not None and recheck.verdict == Verdict.PROVED
    has_our_edits = id in paper.done and (is_proved or recheck is None)
    entry = dict(entry)
    if entry["erratum"]:
        is_done = has_our_edits or bool(is_proved and recheck and recheck.repaired)
        entry["erratum"] = entry["erratum"] | {"done": is_done, "moved": id in paper.moved}
    # Our own side claims are not in the paper, so nothing in it changes their verdicts.
    if has_our_edits and entry["repair"] and (is_proved or entry["group"] in ("remark", "note")):
        return _repaired(entry)
    is_as_checked = is_proved and recheck and recheck.erratum and entry["verdict"] == Verdict.PROVED
    return _revised(entry, recheck) if recheck and not is_as_checked else entry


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
        "title": f"{entry['title']}, as corrected" if entry["number"] else repair["title"],
        "statement": " ".join(part["statement"] for part in parts),
        "uses": sorted({id for part in parts for id in part["uses"]} - {entry["id"]}),
        "witness": None,
        "repair": None,
    }


def _revised(entry: Entry, recheck: Recheck) -> Entry:
    """Its parts stay those of the wording that the claims were written for."""
    return _with_parts(entry, _claims_of(entry)) | {
        "verdict": str(Verdict.UNKNOWN) if recheck.verdict == NEEDS_REVIEW else recheck.verdict,
        "reason": recheck.explanation,
        "witness": recheck.witness,
        "revision": {"earlier": entry["verdict"], "repaired": recheck.repaired},
    }
