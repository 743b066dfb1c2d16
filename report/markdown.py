"""The findings as Markdown, in which no text that we are given can become markup."""

import re

from pacecheck.report import typesetting
from pacecheck.report.findings import (
    Entry,
    Overview,
    ReportedFinding,
    headline,
    numbered,
    reading,
    statement,
    verdict,
)
from pacecheck.report.findings import name as printed_name
from pacecheck.report.wording import GROUPS, READINGS, VERDICTS, edits
from pacecheck.support.tables import markdown_table

_SECTIONS = {"errata": "Errata", "gaps": "Gaps in printed proofs", "wording": "Wording"}
_LINKABLE = re.compile(r"(\S*(?:@|://|www\.|#\d)\S*)")


def code(text: str) -> str:
    fence = "`" * (_longest_fence(text) + 1)
    padding = " " * ("`" in text or not text.strip())
    # Even in a code span, a bar would end a table's cell.
    return f"{fence}{padding}{_one_line(text).replace('|', '¦')}{padding}{fence}"


def prose(text: str) -> str:
    pieces = enumerate(typesetting.pieces(_one_line(text)))
    shown = "".join(_formula(piece) if k % 2 else _words(piece) for k, piece in pieces)
    return re.sub(r"^(\d*)([-+=.)])", r"\1\\\2", shown.strip())


def _formula(latex: str) -> str:
    """GitHub typesets this form, and anywhere else it is a code span."""
    if "`" in latex or not typesetting.typesets(latex):
        return code(f"${latex}$")
    return "$`" + latex.replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip() + "`$"


def _words(text: str) -> str:
    pieces = enumerate(_LINKABLE.split(text.replace(r"\$", "$")))
    return "".join(
        f" {code(piece)} " if k % 2 else re.sub(r"[\\`*_\[\]<>#|~&$!]", r"\\\g<0>", piece)
        for k, piece in pieces
    )


def _one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _longest_fence(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)


def _block(latex: str) -> str:
    fence = "`" * max(3, _longest_fence(latex) + 1)
    return "\n".join([f"{fence}latex", *map(_one_line, latex.splitlines()), fence])


def _said(text: str) -> str:
    return prose(numbered(text))


def _named(entry: Entry) -> str:
    return " ".join(filter(None, [prose(entry.get("number") or ""), code(entry["id"])]))


def _verdict(entry: Entry) -> str:
    word = prose(verdict(entry))
    return f"**{word}**" if word == "refuted" else word


def _verdict_as_read(entry: Entry) -> str:
    return ", ".join(filter(None, [_verdict(entry), prose(reading(entry))]))


def _reading_note(entry: Entry) -> str:
    return _said(entry.get("reading_note", ""))


def _erratum(finding: ReportedFinding) -> list[str]:
    entry, erratum = finding.entry, finding.entry["erratum"]
    facts = [f"{prose(finding.label)}: {_said(erratum['place'])}."]
    if finding.subject is not entry or reading(entry) not in ("", "as stated"):
        facts.append(f"{_named(finding.subject)} is {_verdict_as_read(finding.subject)}.")
    if entry["repair"]:
        facts.append(f"The repair is {prose(verdict(entry['repair']))}.")
    blocks = [f"### {_named(entry)}", " ".join(facts), _said(finding.summary)]
    for edit in edits(erratum):
        blocks += [f"{_said(edit['instruction'])}:", _block(edit["text"])]
    return blocks


def findings(overview: Overview) -> list[str]:
    """Blocks that depend on the verdicts alone: on no seed, timing or machine."""
    blocks = [prose(overview.answer)]
    notes = (
        f"- {', '.join(map(_named, group))}: {_verdict_as_read(group[0])}. "
        + _reading_note(group[0])
        for group in overview.reading_notes
    )
    blocks += filter(None, ["\n".join(notes), overview.beside])
    if overview.findings:
        items = (
            f"1. **{prose(f.label)}**, {_named(f.subject)}. {_said(f.sentence)}"
            for f in overview.findings
        )
        blocks += ["## What needs attention", "\n".join(items)]
    for name, title in _SECTIONS.items():
        if found := overview.section(name):
            blocks += [f"## {title}", *(block for each in found for block in _erratum(each))]
    if overview.done:
        items = (f"- {code(e['id'])}: {_said(e['erratum']['place'])}." for e in overview.done)
        blocks += ["## Errata that are done", "\n".join(items)]
    if sharper := overview.groups.get("sharper"):
        items = (
            f"- {code(e['id'])} ({_verdict_as_read(e)}). {_said(statement(e))}" for e in sharper
        )
        blocks += ["## Sharper than the paper", "\n".join(items)]
    blocks.append("## Every verdict")
    for name, entries in overview.groups.items():
        says = headline if name in ("result", "remark") else statement
        rows = [
            [
                " ".join(filter(None, [prose(printed_name(e)), code(e["id"])])),
                _said(says(e)),
                _verdict(e),
                _verdict(e["repair"]) if e["repair"] else "",
            ]
            for e in entries
        ]
        heads = ["id", "what it says", "verdict", "repair"]
        if any(map(reading, entries)):
            heads.insert(3, "reading")
            for row, e in zip(rows, entries, strict=True):
                row.insert(3, ". ".join(filter(None, [prose(reading(e)), _reading_note(e)])))
        blocks += [f"### {prose(GROUPS.get(name, name))}", markdown_table(heads, rows)]
    meanings = [[name, each.means, each.does_not_mean] for name, each in VERDICTS.items()]
    heads = ["verdict", "it means", "it does not mean"]
    blocks += ["## What the verdicts mean", markdown_table(heads, meanings)]
    if overview.has_readings:
        blocks.append(
            "Each verdict is for a reading of the paper. The readings are model-labelled."
        )
        blocks.append(
            markdown_table(["reading", "it means"], [list(each) for each in READINGS.items()])
        )
    return blocks


def summary(results: Entry) -> str:
    overview, run = Overview(results), results["run"]
    title = results["paper"]["title"] if overview.is_of_paper else "Conjectures"
    blocks = [f"# {prose(title)}"]
    if overview.warning:
        blocks.append("> **{}.** {}".format(*overview.warning))
        blocks += filter(None, ["\n".join(f"- {code(failure)}" for failure in run["failures"])])
    blocks += [prose(f"{overview.against} {overview.steps}")] * overview.is_of_paper
    facts = [f"Seed {run['seed']}", *(f"{name} {v}" for name, v in run["versions"].items())]
    if fingerprint := overview.is_of_paper and results["paper"].get("fingerprint"):
        facts.append(f"the paper's fingerprint {fingerprint}")
    closing = f"{prose(', '.join(facts))}. Formulas, proofs and witnesses are in `index.html`."
    return "\n\n".join([*blocks, *findings(overview), "## This run", closing]) + "\n"
