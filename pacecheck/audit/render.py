"""An audit in words: for a terminal, and as Markdown for a pull request."""

import re
from dataclasses import dataclass

from pacecheck.audit.latex.document import Slip
from pacecheck.audit.revision import Audit
from pacecheck.audit.text import code, code_block, printable
from pacecheck.steps.output import outcome, tally
from pacecheck.steps.plain_text import plain
from pacecheck.support.tables import aligned
from pacecheck.support.words import plural

count = plural  # its other released name


@dataclass(frozen=True)
class _ChangeRow:
    """Only `verdict` is our own text. The rest may quote the paper."""

    subject: str
    detail: str = ""
    verdict: str = ""
    difference: str = ""


def _named(audit: Audit, id: str) -> str:
    place = audit.places.get(id)
    return f"{place.number} ({id})" if place and place.number else id


def _where(audit: Audit, id: str) -> str:
    place = audit.places.get(id)
    return ":".join(str(part) for part in (place.file, place.line) if part) if place else ""


def _in_the_papers_words(audit: Audit, text: str) -> str:
    """With "Assumption 2" for its label, and a place for the id of a sentence."""
    sentences = {sentence.id for sentence in audit.paper.tracked}

    def printed(found: re.Match[str]) -> str:
        place = audit.places.get(id := found[0])
        if id in sentences and not id.startswith("note:"):
            return f"the sentence at {_where(audit, id)}"
        return place.number if place and place.number else id

    return re.sub(r"(?<!erratum )(?<![\w{:-])\w+:[\w:-]*\w(?![\w/}:-]*[\w/}])", printed, text)


def _sections(audit: Audit) -> dict[str, list[_ChangeRow]]:
    changes = audit.changes
    verdicts = {id: result.verdict for id, result in audit.recheck.items()}
    repairs = audit.repairs

    def judged(id: str) -> _ChangeRow:
        said = _in_the_papers_words(audit, audit.explanations.get(id, ""))
        said += "; `reproduce` compares with what it said before" * id.startswith("number:")
        return _ChangeRow(id, said, verdicts.get(id, ""), audit.differences.get(id, ""))

    def cause(id: str) -> str:
        name = _named(audit, id)
        return f"{id} at {_where(audit, id)}" if name == id and _where(audit, id) else name

    sections = {
        "Errata carried out": [_ChangeRow(f"erratum {id}") for id in repairs.errata],
        "Repaired statements": [judged(id) for id in changes.changed if id in repairs.statements],
        "Changed statements": [
            judged(id) for id in changes.changed if id not in repairs.statements
        ],
        "Rechecked under what changed": [
            judged(id) for id in changes.stale if id in verdicts and id not in changes.changed
        ],
        "Stale": [
            _ChangeRow(id, "rests on " + ", ".join(cause(each) for each in why))
            for id, why in (changes.stale | changes.stale_text).items()
        ],
        "Changed proofs": [
            _ChangeRow(id, difference=audit.proof_differences.get(id, ""))
            for id in changes.proof_changed
            if id not in repairs.proofs
        ],
        "New or changed steps": [
            _ChangeRow(f"{step.file}:{step.line}", f"{plain(step.latex)}   {outcome(step)}")
            for step in audit.steps.steps
        ],
        "Added": [judged(id) for id in changes.added],
        "Removed": [_ChangeRow(id) for id in changes.removed if id not in repairs.statements],
        "Renamed": [_ChangeRow(new, f"was {old}") for old, new in changes.renamed],
        "Renamed throughout": [
            _ChangeRow(f"${old}$", f"is now ${new}$") for old, new in audit.renamed_letters.items()
        ],
        "New titles": [_ChangeRow(id) for id in changes.retitled],
        "Not seen, since a file is missing": [_ChangeRow(id) for id in changes.unseen],
        "Unchecked": [_ChangeRow(f"{u.file}:{u.line}", u.reason) for u in audit.unchecked],
        "Not accepted": [_ChangeRow(id, reason) for id, reason in audit.held.items()],
    }
    return {title: rows for title, rows in sections.items() if rows}


def _summary(audit: Audit) -> str:
    changes = audit.changes
    counts = {
        "changed": [id for id in changes.changed if id not in audit.repairs.statements],
        "stale": changes.stale | changes.stale_text,
        "with a changed proof": [
            id for id in changes.proof_changed if id not in audit.repairs.proofs
        ],
        "added": changes.added,
        "removed": [id for id in changes.removed if id not in audit.repairs.statements],
        "renamed": changes.renamed,
        "with a new title": changes.retitled,
        "not seen": changes.unseen,
    }
    found = ", ".join(f"{len(ids)} {name}" for name, ids in counts.items() if ids)
    others = {"renamed letter": audit.renamed_letters, "unchecked difference": audit.unchecked}
    if rest := ", ".join(plural(len(items), name) for name, items in others.items() if items):
        found = f"{found or 'none changed'}; {rest}"
    if audit.steps.steps:
        found = f"{found}; {tally(audit.steps.steps, 'new or changed step')}"
    if errata := len(audit.repairs.errata):
        done = f"{errata} {'erratum' if errata == 1 else 'errata'} carried out"
        found = f"{done}; {found}" if found else f"{done}, and nothing to review"
    return f"{plural(len(audit.paper.statements), 'statement')}: {found or 'no change'}."


def warning_lines(warnings: list[Slip]) -> list[str]:
    return [printable(f"{w.file}:{w.line}: warning: {w.message}") for w in warnings]


def _detail(row: _ChangeRow) -> str:
    is_said = re.search(rf"(: |now |still |same, ){row.verdict}, ", row.detail)
    return ": ".join(filter(None, [row.detail, "" if is_said else row.verdict]))


def as_text(audit: Audit) -> str:
    lines = warning_lines(audit.warnings) + [""] * bool(audit.warnings)
    for title, rows in _sections(audit).items():
        lines.append(title)
        cells = [(_where(audit, r.subject), _named(audit, r.subject), _detail(r)) for r in rows]
        table = aligned([cell[not any(each[0] for each in cells) :] for cell in cells])
        for row, line in zip(rows, table, strict=True):
            lines.append(printable(f"  {line}"))
            lines += [printable(f"      {row.difference}")] if row.difference else []
        lines.append("")
    for id, skeleton in audit.skeletons.items():
        lines += [printable(f"A claim to fill in for {id}:"), "", skeleton]
    if audit.old_warnings:
        older = plural(len(audit.old_warnings), "warning")
        lines.append(f"Not shown: {older} that the older version has too.")
    lines.append(_summary(audit))
    if audit.accepted:
        lines.append(printable(f"Renewed {audit.accepted}."))
    if audit.held:
        lines.append(
            "Update the claims that were not accepted, or confirm each with --reviewed ID."
        )
    return "\n".join(lines)


def as_markdown(audit: Audit) -> str:
    lines = ["## Audit of the paper", "", _summary(audit)]
    for title, rows in _sections(audit).items():
        lines += ["", f"### {title}", ""]
        for row in rows:
            verdict = f"**{row.verdict}**" if row.verdict else ""
            where = _where(audit, row.subject)
            parts = [where and code(where), code(_named(audit, row.subject)), verdict]
            parts.append(row.detail and code(row.detail))
            lines.append("- " + " ".join(filter(None, parts)))
            lines += [f"  - {code(row.difference)}"] if row.difference else []
    for id, skeleton in audit.skeletons.items():
        lines += ["", f"### A claim to fill in for {code(id)}", "", code_block(skeleton, "python")]
    if audit.warnings:
        lines += [
            "",
            "### Warnings",
            "",
            code_block("\n".join(warning_lines(audit.warnings)), "text"),
        ]
    return "\n".join(lines)
