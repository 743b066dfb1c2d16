"""What the report shows beyond the verdicts, gathered into the results before they are written."""

import base64
import hashlib
import json
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from jinja2 import UndefinedError

from pacecheck.audit.lock import OUR_LOCK, read_lock
from pacecheck.checking import catalog, explanations, plots
from pacecheck.checking.appendix import appendix
from pacecheck.checking.lemmas import statement_entries
from pacecheck.framework import Claim
from pacecheck.logic.printing import to_text
from pacecheck.support.errors import BadInput
from pacecheck.support.files import (
    as_json,
    json_with,
    read_bytes,
    read_text,
    require_replaceable,
    write_json,
    write_together,
)

Entry = dict[str, Any]
_LARGEST_FILE = 2**27
_ILLUSTRATED = "prop:pareto-dominant-BFM"
_DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_is_results = json_with("run", "paper", "claims")


def with_extras(data: Entry, claims: Sequence[Entry], folder: Path) -> Entry:
    """A copy of the results. `claims` are the entries of its single claims."""
    pairs = _ours(claims)
    ids = [claim.id for claim, _ in pairs]
    if "stronger" not in data:
        data = data | appendix(ids, data["run"]["complete"], data["run"]["seed"])
    explained = explanations.of_mechanisms(data.get("mechanisms", ()))
    for claim, entry in pairs:
        explained |= explanations.of_claim(claim, entry)
    explained |= explanations.of_given_paper(data)
    cited = {id for _, entry in pairs if entry["proof"] for id in entry["proof"]["lemmas"]}
    lemmas, definitions = statement_entries(cited | {each["id"] for each in data["stronger"]})
    known = {each.get("key"): each for each in data["definitions"]}
    added: Entry = {
        "paper": data["paper"] | {"fingerprint": _fingerprint()},
        "plots": _plots(pairs),
        "explanations": explained,
        "lemmas": lemmas,
        "definitions": data["definitions"] + [d for d in definitions if d["key"] not in known],
        "coq": _coq(ids),
        "matched": _matched(data["claims"]),
    }
    return data | added | _neighbours(folder)


def require_page_place(folder: Path, *, force: bool = False) -> None:
    """For the page, its summary and the results behind them."""
    from pacecheck.report.writing import require_place

    require_place(folder, force=force)
    require_replaceable(folder / "results.json", force=force, is_ours=_is_results)


def require_refreshable(folder: Path, *, force: bool = False) -> None:
    """Without results of ours there is no page to renew, so nothing there is at risk."""
    path = folder / "results.json"
    if os.path.isfile(path) and _is_results(read_bytes(path, limit=_LARGEST_FILE)):
        require_page_place(folder, force=force)


def require_audit_place(folder: Path, *, force: bool = False) -> None:
    is_audit = json_with("paper", "against", "changed")
    require_replaceable(folder / "audit.json", force=force, is_ours=is_audit)
    require_refreshable(folder, force=force)


def add_audit(
    audit: Entry, folder: Path, *, paper: Path, against: Path | None, force: bool = False
) -> None:
    require_audit_place(folder, force=force)
    baseline = against.name if against else "the wording that the claims were written against"
    write_json(
        folder / "audit.json", {"format": 1, "paper": paper.name, "against": baseline} | audit
    )
    refresh(folder, force=force)


def refresh(folder: Path, *, force: bool = False) -> Path | None:
    """Brings the folder's page, if it has one, up to date with the experiments and the audit.

    Damaged results are left alone, with a warning: the command that called has done its own work.
    """
    from pacecheck.report.writing import pages

    path = folder / "results.json"
    if not path.is_file():
        return None
    try:
        data = _read(path) | _neighbours(folder)
        files = pages(data, folder)
    except (*_DAMAGE, UndefinedError) as error:
        cause = error if isinstance(error, BadInput) else f"{path} is damaged"
        print(f"pacecheck: the report was not renewed: {cause}", file=sys.stderr)
        return None
    require_page_place(folder, force=force)
    write_together(files | {path: as_json(data)})
    return folder / "index.html"


def _fingerprint() -> str:
    """Of the wording of every statement and proof that the claims were written against."""
    entries = read_lock(OUR_LOCK).entries
    wordings = sorted([entry.id, entry.fingerprint, entry.proof or ""] for entry in entries)
    return hashlib.sha256(json.dumps(wordings).encode()).hexdigest()[:16]


def _ours(entries: Sequence[Entry]) -> list[tuple[Claim, Entry]]:
    """A user's conjecture may share an id with a claim of the paper, and is another claim."""
    known = catalog.claims_by_id()
    pairs = [(known[entry["id"]], entry) for entry in entries if entry["id"] in known]
    return [(c, entry) for c, entry in pairs if entry["formula"]["text"] == to_text(c.conclusion)]


def _coq(claim_ids: Sequence[str]) -> dict[str, Entry]:
    """What `pacecheck certify` last recorded. Coq is not run here."""
    from pacecheck.certify.certificate import confirmations

    results = list(dict.fromkeys(map(catalog.find, claim_ids)))
    found = confirmations(results).items() if results else ()
    return {id: each.to_json() | {"sentence": each.sentence} for id, each in found}


def _matched(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """For each result that is tied to the paper's LaTeX: its formulas' places, and what each is."""
    from pacecheck.audit.notation.bindings import BINDINGS

    return {
        entry["id"]: [
            {"formula": place, "name": role.name}
            for place, role in sorted(BINDINGS[entry["id"]].formulas.items())
        ]
        for entry in entries
        if (entry.get("binding") or {}).get("status") == "bound" and entry["id"] in BINDINGS
    }


def _plots(pairs: Sequence[tuple[Claim, Entry]]) -> dict[str, Entry]:
    found = {}
    for claim, entry in pairs:
        # A curve passes through cases that the witness does not, and some have no value.
        with suppress(*explanations.NO_VALUE):
            found[claim.id] = entry["witness"] and plots.of_witness(claim, entry["witness"])
    if any(claim.id.partition("/")[0] == _ILLUSTRATED for claim, _ in pairs):
        found[_ILLUSTRATED] = plots.greatest_element()
    return {id: plot for id, plot in found.items() if plot}


def _neighbours(folder: Path) -> Entry:
    """A damaged file is named on the page, and never costs the run its report."""
    found: Entry = {"unread": []}
    readers: dict[str, Callable[[Entry, Path], Entry]] = {
        "experiments": _experiments,
        "audit": _audit,
    }
    for name, reader in readers.items():
        path = folder / f"{name}.json"
        found[name] = None
        try:
            found[name] = reader(_read(path), folder) if path.is_file() else None
        except _DAMAGE:
            found["unread"].append(path.name)
    return found


def _read(path: Path) -> Entry:
    data: Entry = json.loads(read_text(path, limit=_LARGEST_FILE))
    if data["format"] != 1:
        raise BadInput(f"{path}: it is in a format that this version cannot read")
    return data


def _texts(entry: Entry, *keys: str) -> Entry:
    return {key: str(entry[key]) for key in keys}


def _experiments(data: Entry, folder: Path) -> Entry:
    runs: dict[str, Entry] = {
        each["experiment"]: _texts(each, "experiment", "title", "assumed", "markets")
        | {"notes": list(map(str, each["notes"])), "figures": [], "plots": []}
        for each in data["experiments"]
    }
    for figure in data["figures"]:
        low, high = map(float, figure["spread"])
        numbers = {"measured": float(figure["measured"]), "spread": [low, high]}
        words = _texts(figure, "name", "paper", "status", "note")
        runs[figure["experiment"]]["figures"].append(words | numbers)
    for plot in data["plots"]:
        picture = _texts(plot, "title", "caption") | {"png": _png(folder, plot["file"])}
        runs[plot["experiment"]]["plots"].append(picture)
    return _texts(data, "reduced", "seed") | {"runs": list(runs.values())}


def _png(folder: Path, name: str) -> str | None:
    """Only a picture from inside the folder is embedded, as the page is made to be passed on."""
    path = (folder / name).resolve()
    if not (path.is_relative_to(folder.resolve()) and path.is_file()):
        return None
    content = read_bytes(path, limit=_LARGEST_FILE)
    return base64.b64encode(content).decode() if content.startswith(b"\x89PNG") else None


def _audit(data: Entry, folder: Path) -> Entry:
    lists = ("changed", "proof_changed", "added", "removed", "stale")
    tables = ("recheck", "explanations", "differences")
    return {
        **_texts(data, "paper", "against"),
        **{key: list(map(str, data[key])) for key in lists},
        **{key: _texts(data[key], *data[key]) for key in tables},
        "renamed": [[str(old), str(new)] for old, new in data["renamed"]],
        "warnings": [_texts(each, "file", "line", "message") for each in data["warnings"]],
    }
