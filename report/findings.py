"""What a run amounts to: the answer, and what needs attention. Every format is written from it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from logic.words import plural
from report.wording import GROUPS, SEVERITIES, VERDICTS

Entry = Mapping[str, Any]
_PRINTED = ("result", "remark", "note")  # the groups that the paper itself states
_FAULTS = ("false", "vacuous", "corner case")
_SENTENCE = 70  # an opening shorter than this seldom says what is wrong
_STANDING = 1 / 3  # a hypothesis of more than this share of the results stands throughout


@dataclass(frozen=True)
class Finding:
    """`entry` holds the evidence, and `subject` is the statement of the paper that it concerns."""

    entry: Entry
    subject: Entry
    severity: str
    label: str
    summary: str

    @property
    def sentence(self) -> str:
        ends = (m.end() for m in re.finditer(r"(?<!\bal)\.(?= [A-Z$])", self.summary))
        outside_formulas = (end for end in ends if self.summary.count("$", 0, end) % 2 == 0)
        return self.summary[: next((end for end in outside_formulas if end >= _SENTENCE), None)]

    @property
    def section(self) -> str:
        """Empty for a finding that proposes no change to the paper."""
        if not self.entry.get("erratum"):
            return ""
        return {"gap": "gaps", "wording": "wording"}.get(self.severity, "errata")


@dataclass(frozen=True)
class Spare:
    """A hypothesis, and the results that are proved without it."""

    hypothesis: Entry
    results: list[Entry]
    given: int
    is_standing: bool


def verdict(entry: Entry) -> str:
    return "informal" if entry["informal"] else str(entry["verdict"])


def family(entry: Entry) -> Iterator[Entry]:
    """The entry, its parts and its repair, at any depth."""
    yield entry
    for child in (*entry["parts"], *([entry["repair"]] if entry["repair"] else [])):
        yield from family(child)


def single_claims(entry: Entry) -> Sequence[Entry]:
    return [entry] if entry["formula"] else entry["parts"]


def counts(entries: Iterable[Entry]) -> dict[str, int]:
    found = Counter(map(verdict, entries))
    return {name: found[name] for name in VERDICTS if found[name]}


def listing(found: Mapping[str, int]) -> str:
    return ", ".join(f"{number} {name}" for name, number in found.items())


class Overview:
    def __init__(self, results: Entry) -> None:
        self.run: Entry = results["run"]
        self.entries: list[Entry] = results["claims"]
        self.by_id = {entry["id"]: entry for entry in self.entries}
        self.groups: dict[str, list[Entry]] = {}
        for name in dict.fromkeys([*GROUPS, *(entry["group"] for entry in self.entries)]):
            if members := [entry for entry in self.entries if entry["group"] == name]:
                self.groups[name] = members
        self.is_of_paper = any(e["group"] in _PRINTED or e["about"] for e in self.entries)
        self.main: list[Entry] = self.groups.get("result") or self.entries
        found = filter(None, map(self._finding, self.entries))
        self.findings = sorted(found, key=self._rank)

    @property
    def warning(self) -> tuple[str, str] | None:
        """What keeps the run from being a full one, as a title and a sentence."""
        is_partial = self.is_of_paper and not self.run["complete"]
        if self.run["failures"]:
            title = "Failed, partial run" if is_partial else "Failed run"
            return title, "The checks themselves report a problem, so do not rely on this report."
        if is_partial:
            return (
                "Partial run",
                "Only some claims or checks were run. This is not the whole paper.",
            )
        return None

    @property
    def answer(self) -> str:
        found, total = counts(self.main), len(self.main)
        noun = "result" if "result" in self.groups else "claim"
        whole = self.is_of_paper and not self.warning
        scope = (
            f"the paper's {plural(total, noun)}" if whole else f"{plural(total, noun)} in this run"
        )
        proved = found.pop("proved", 0)
        sentences = [f"Of {scope}, {proved} {_are(proved)} proved."]
        if found.pop("refuted", 0):
            sentences.append(self._of_the_refuted())
        if found:
            sentences.append(f"Not settled either way: {listing(found)}.")
        if empty := {f.subject["id"] for f in self.findings if f.severity == "vacuous"}:
            sentences.append(
                f"The hypotheses of {plural(len(empty), noun)} rule out the cases of interest."
            )
        if gaps := {f.subject["id"] for f in self.findings if f.severity == "gap"}:
            sentences.append(f"We found gaps in {plural(len(gaps), 'printed proof')}.")
        return " ".join(sentences)

    @property
    def beside(self) -> str:
        """A sentence or two on the entries that the answer does not count."""
        others = [entry for entry in self.entries if entry not in self.main]
        printed = [entry for entry in others if entry["group"] in _PRINTED]
        sentences = []
        if printed:
            sentences.append(f"Remarks and claims in the running text: {listing(counts(printed))}.")
        if ours := len(others) - len(printed):
            sentences.append(f"We also checked {plural(ours, 'side claim')} of our own.")
        return " ".join(sentences)

    def _of_the_refuted(self) -> str:
        false = [entry for entry in self.main if verdict(entry) == "refuted"]
        text = f"Another {len(false)} {_are(len(false))} false as stated"
        if not any(verdict(entry) == "proved" for entry in self.main):
            text = text.removeprefix("Another ")
        each = "it" if len(false) == 1 else "each"
        if all((entry["erratum"] or {}).get("severity") == "corner case" for entry in false):
            text += ", though only in a corner case" if each == "it" else ", each in a corner case"
        mended = sum(bool(e["repair"]) and verdict(e["repair"]) == "proved" for e in false)
        if mended == len(false):
            return f"{text}, and {each} has a proved repair."
        return f"{text}; a repair is proved for {mended}." if mended else f"{text}."

    def _finding(self, entry: Entry) -> Finding | None:
        subject = entry if entry["group"] in _PRINTED else self.by_id.get(entry["about"], entry)
        if erratum := entry["erratum"]:
            severity = erratum["severity"]
            is_aside = severity == "false" and subject["group"] in ("note", "remark")
            label = "False aside" if is_aside else SEVERITIES.get(severity, severity)
            return Finding(entry, subject, severity, label, erratum["summary"])
        word = verdict(entry)
        # A caveat is often a false reading, stated in order to be refuted.
        if self.is_of_paper and entry["group"] not in _PRINTED:
            return None
        if word in ("refuted", "vacuous"):
            severity = "false" if word == "refuted" else word
            return Finding(entry, entry, severity, SEVERITIES[severity], entry["statement"])
        if word not in ("proved", "informal") and entry in self.main:
            summary = f"{entry['title']}. The verdict is “{word}”. {VERDICTS[word].means}"
            return Finding(entry, entry, "open", "Not proved", summary)
        return None

    def _rank(self, finding: Finding) -> tuple[bool, bool, int, bool]:
        """A false theorem is worse than a false aside, and either is worse than a gap."""
        order = [*_FAULTS, "open", "gap", "wording", finding.severity]
        is_fault, is_numbered = finding.severity in _FAULTS, finding.subject["group"] == "result"
        is_false = verdict(finding.entry) == "refuted" and finding.entry["group"] == "result"
        return (
            not is_false,
            not (is_fault and is_numbered),
            order.index(finding.severity),
            not is_numbered,
        )

    def section(self, name: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.section == name]

    @property
    def spare_hypotheses(self) -> list[Spare]:
        """A result spares a hypothesis only if every part is proved, and no proof uses it."""
        given: Counter[str] = Counter()
        spared: dict[str, tuple[Entry, list[Entry]]] = {}
        for entry in self.main:
            listed = [each for claim in single_claims(entry) for each in claim["hypotheses"]]
            given.update({each["name"] for each in listed})
            used = {each["name"] for each in listed if each["need"] != "not needed"}
            unused = {each["name"]: each for each in listed if each["name"] not in used}
            for name, hypothesis in unused.items() if verdict(entry) == "proved" else ():
                spared.setdefault(name, (hypothesis, []))[1].append(entry)
        many = max(3, _STANDING * len(self.main))
        found = [Spare(h, among, given[n], given[n] > many) for n, (h, among) in spared.items()]
        return sorted(found, key=lambda spare: (spare.is_standing, -len(spare.results)))


def _are(number: int) -> str:
    return "is" if number == 1 else "are"
