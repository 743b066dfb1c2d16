"""Verdicts, claims and witnesses as plain text."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

from pylatexenc.latex2text import LatexNodes2Text

from pacecheck.logic.verdicts import Verdict
from pacecheck.report import findings, wording
from pacecheck.report.witness_display import case_of
from pacecheck.support.tables import aligned

Entry = Mapping[str, Any]
_WIDTH = 100
_GROUPS = {"result": "The paper's results", "conjecture": "Conjectures"}
_OTHERS = "Remarks, claims in prose, and side claims"
_FLAGS = ("caveat", "gap", "sharper")
_SHOW_EACH = "(`pacecheck show NAME` prints the proof of one)"
_MATH = re.compile(r"(?<!\\)\$([^$]+)\$")
_TO_TEXT = LatexNodes2Text()


def plain(words: str) -> str:
    """Words with printed numbers for ids, and the LaTeX between dollar signs as Unicode."""
    words = findings.numbered(words)
    return _MATH.sub(lambda found: _TO_TEXT.latex_to_text(found[1]), words).replace(r"\$", "$")


def wrap(text: str, indent: int = 0, hanging: int = 0) -> list[str]:
    """Ids are kept whole, so that they can be copied."""
    first, rest = " " * indent, " " * (indent + hanging)
    return textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _item(text: str, depth: int = 0) -> list[str]:
    return wrap(text, 2 + 2 * depth, hanging=2)


def verdict_word(entry: Entry) -> str:
    return "informal" if entry["informal"] else str(entry["verdict"])


def _verdict_and_reading(entry: Entry) -> str:
    reading = findings.reading(entry)
    return verdict_word(entry) + (f" ({reading})" if reading not in ("", "as stated") else "")


def verdict_table(data: Entry) -> list[str]:
    groups: dict[str, list[Entry]] = {}
    for entry in data["claims"]:
        heading = _OTHERS if entry["about"] else _GROUPS.get(entry["group"], _OTHERS)
        groups.setdefault(heading, []).append(entry)
    lines = []
    for heading, entries in sorted(groups.items(), key=lambda group: group[0] != _OTHERS):
        lines += [f"{heading}: {findings.listing(entries)}"]
        rows = [[e["id"], verdict_word(e), findings.reading(e), _remark(e)] for e in entries]
        for entry, line in zip(entries, aligned(rows), strict=True):
            lines += [f"  {line}"]
            if entry["group"] == "conjecture":
                lines += wrap(entry["reason"], indent=6)
        lines += [""]
    overview = findings.Overview(data)
    for alike in overview.reading_notes:
        ids = ", ".join(map(_named, alike))
        note = plain(alike[0]["reading_note"])
        lines += wrap(f"{ids}: {_verdict_and_reading(alike[0])}. {note}", hanging=2)
    for entry in overview.entries:
        if entry.get("revision"):
            said = f"{_named(entry)}: {verdict_word(entry)}, as this version words it."
            lines += wrap(f"{said} {plain(wording.covered(entry['reason']))}", hanging=2)
    false = [e for e in groups.get(_GROUPS["result"], ()) if e["verdict"] == Verdict.REFUTED]
    if false:
        lines += wrap(f"False as stated: {', '.join(map(_named, false))}.")
    if known := [entry["id"] for entry in false if not entry.get("revision")]:
        lines += [f"For a witness and the repair: pacecheck show {known[0]}"]
    if overview.given:
        lines += [*wrap(overview.answer), *wrap(overview.against), *wrap(overview.steps)]
    run = data["run"]
    if not run["complete"] and set(groups) != {_GROUPS["conjecture"]}:
        lines += ["This was a partial run."]
    lines += [line for failure in run["failures"] for line in wrap(f"FAILED {failure}")]
    if run["failures"] or overview.given:
        return lines
    return [*lines, "No verdict differs from the expected one."]


def _named(entry: Entry) -> str:
    return f"{entry['number']} ({entry['id']})" if entry.get("number") else str(entry["id"])


def _remark(entry: Entry) -> str:
    notes = []
    if findings.is_done(entry):
        notes.append("erratum done")
    elif entry["repair"] and not entry.get("revision"):
        notes.append(f"repair {entry['repair']['verdict']}")
    notes += dict.fromkeys(c["kind"] for c in entry["caveats"] if c["kind"] in _FLAGS)
    title = ". ".join(filter(None, [entry.get("number"), plain(findings.headline(entry))]))
    return title + (f" [{', '.join(notes)}]" if notes else "")


def _opening(entry: Entry) -> list[str]:
    """The verdict, and all that limits it. Each is one line, however long."""
    headline = f"{entry['id']}: {_verdict_and_reading(entry)}"
    if entry["failed_proof"]:
        return [f"{headline}, and its proof fails", entry["failed_proof"], _scope(entry)]
    if entry["formula"] and entry["formula"]["for"] == "some":
        headline += ", of the claim that there is such a case"
    return [headline, _scope(entry)]


def _scope(entry: Entry) -> str:
    reason = entry["reason"].removeprefix(f"{entry['failed_proof']}; ")
    names = [each["name"] for each in entry["hypotheses"]]
    is_short = sum(map(len, names)) <= 2 * _WIDTH
    assumed = ", ".join(names) if is_short else f"the {len(names)} listed below"
    sentences = [f"{reason[:1].upper()}{reason[1:]}.", assumed and f"Hypotheses: {assumed}."]
    return " ".join(filter(None, [plain(entry.get("reading_note", "")), *sentences]))


def describe(entry: Entry) -> list[str]:
    """All that is known of one result."""
    lines = [*_opening(entry), ""]
    if entry.get("title") not in (None, entry["id"]):
        titles = filter(None, [findings.name(entry), plain(findings.headline(entry))])
        lines += [*wrap(". ".join(titles)), ""]
    lines += wrap(plain(findings.statement(entry)))
    if entry.get("improves"):
        lines += ["", *wrap(f"It is a stronger form of {', '.join(entry['improves'])}.")]
    if entry["formula"]:
        lines += _claim(entry)
    for part in entry["parts"]:
        lines += ["", "Part " + "-" * 60, *describe(part)]
    for caveat in entry["caveats"]:
        name = f" {caveat['id']} ({caveat['verdict']})" if caveat["id"] else ""
        lines += ["", *wrap(f"{caveat['kind'].capitalize()}{name}: {plain(caveat['text'])}")]
    if erratum := entry.get("erratum"):
        lines += ["", *wrap(f"Erratum, at {plain(erratum['place'])}: {plain(erratum['summary'])}")]
        for edit in wording.edits(erratum):
            lines += [
                *_item(f"{plain(edit['instruction'])}:"),
                textwrap.indent(edit["text"], "    "),
            ]
    if entry["repair"]:
        lines += ["", "Repair " + "=" * 58, *describe(entry["repair"])]
    return lines


def _claim(entry: Entry) -> list[str]:
    lines = []
    if entry["hypotheses"]:
        lines += ["", "Hypotheses"]
    for each in entry["hypotheses"]:
        need = f" [{each['need']}]" if entry["proof"] else ""
        words = f": {plain(each['words'])}" if each["words"] else ""
        lines += _item(f"{each['name']}{need}{words}")
    some = "there is a case that meets the hypotheses, with: " * (entry["formula"]["for"] == "some")
    lines += ["", "Conclusion", *_item(some + entry["formula"]["text"])]
    if instead := entry["tested_as"]:
        lines += ["", "Tested as", *_item(plain(instead["statement"]) or instead["text"])]
    if entry["proof"]:
        lines += _proof(entry)
    if entry["witness"]:
        lines += ["", "Witness", *witness_lines(entry["witness"])]
        if violation := (entry.get("explanation") or {}).get("violation"):
            lines += _item(f"Counting from 1: {' '.join(plain(violation).split())}")
    lines += ["", "Evidence"]
    for each in entry["evidence"]:
        lines += _item(f"{each['engine']}: {each['outcome']}; {each['scope']}")
    if entry.get("stronger"):
        lines += ["", f"Stronger forms {_SHOW_EACH}"]
        for each in entry["stronger"]:
            lines += _item(f"{each['id']}: {plain(each['statement'])}")
    return lines


def _proof(entry: Entry) -> list[str]:
    lines = ["", "Proof"]
    for step in entry["proof"]["steps"]:
        formula = textwrap.shorten(step["text"], 160, placeholder=" ...")
        lines += _item(step["name"] + (f": {formula}" if formula else ""), step["depth"])
    lemmas = ", ".join(entry["proof"]["lemmas"])
    lines += ["", f"Lemmas {_SHOW_EACH}" if lemmas else "Lemmas", *_item(lemmas or "none")]
    facts = [f"{fact['name']}: {fact['statement']}" for fact in entry["facts"]] or ["none"]
    return [*lines, "", "Textbook facts", *(line for fact in facts for line in _item(fact))]


def witness_lines(witness: Entry) -> list[str]:
    case = case_of(witness)
    rows = [*case.market.items(), *case.sizes.items(), *case.symbols.items()]
    rows += [(f"payments at ({', '.join(point)})", paid) for point, paid in case.grid]
    rows += [(reading["text"], reading["value"]) for reading in witness["values"]]
    texts = [*case.notes, *(f"{name} = {_value(value)}" for name, value in rows)]
    lines = [line for text in texts for line in _item(text)]
    if witness["by_construction"]:
        lines += _item(
            f"The mechanism meets by construction: {', '.join(witness['by_construction'])}"
        )
    return lines


def _value(value: Any) -> str:
    return f"({', '.join(map(_value, value))})" if isinstance(value, list) else str(value)
