"""What a run amounts to: the answer, and what needs attention. Every format is written from it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pacecheck.claims.index import NUMBERS
from pacecheck.report.wording import (
    GROUPS,
    READINGS,
    SEVERITIES,
    SOME_STATEMENT,
    SOME_TITLE,
    VERDICTS,
)
from pacecheck.support.words import plural

Entry = Mapping[str, Any]
ID = re.compile(r"(\b[a-z]+:[\w-]+(?:/[\w-]+)*)")
_PRINTED = ("result", "remark", "note")  # the groups that the paper itself states
_FAULTS = ("false", "vacuous", "corner case")
_SENTENCE = 70  # an opening shorter than this seldom says what is wrong
_STANDING = 1 / 3  # a hypothesis of more than this share of the results stands throughout


@dataclass(frozen=True)
class ReportedFinding:
    """`entry` holds the evidence, and `subject` is the statement of the paper that it concerns."""

    entry: Entry
    subject: Entry
    severity: str
    label: str
    summary: str
    corrects: bool = True  # whether the entry's erratum, if it has one, is what was found

    @property
    def sentence(self) -> str:
        ends = (m.end() for m in re.finditer(r"(?<!\bal)\.(?= [A-Z$])", self.summary))
        outside_formulas = (end for end in ends if self.summary.count("$", 0, end) % 2 == 0)
        return self.summary[: next((end for end in outside_formulas if end >= _SENTENCE), None)]

    @property
    def section(self) -> str:
        """Empty for a finding that proposes no change to the paper."""
        if not (self.corrects and self.entry.get("erratum")):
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


def reading(entry: Entry) -> str:
    """Empty if nothing was checked, if no printed words are read, or if the run records none."""
    found = str(entry.get("reading", ""))
    is_own = found == "as stated" and entry.get("group") not in _PRINTED
    return "" if entry["informal"] or is_own else found


def _is_existential(entry: Entry) -> bool:
    return {claim["formula"]["for"] for claim in single_claims(entry)} == {"some"}


def headline(entry: Entry) -> str:
    return f"{SOME_TITLE} {entry['title']}" if _is_existential(entry) else str(entry["title"])


def name(entry: Entry) -> str:
    """As a reader of the paper knows it: "Lemma 3 (Join-closure)". Empty if it has no number."""
    title = f" ({entry['printed_title']})" if entry.get("printed_title") else ""
    return f"{entry['number']}{title}" if entry.get("number") else ""


def numbered(text: str, numbers: Mapping[str, str] = NUMBERS) -> str:
    """With "Theorem 3" for each id that has a printed number."""
    return ID.sub(lambda found: numbers.get(found[0], found[0]), text)


def is_done(entry: Entry) -> bool:
    """Whether the paper that was given has this entry's erratum mended."""
    return bool(entry["erratum"] and entry["erratum"].get("done"))


def statement(entry: Entry) -> str:
    parts = entry["parts"]
    if parts and entry["statement"] == " ".join(part["statement"] for part in parts):
        return " ".join(map(statement, parts))
    words = str(entry["statement"])
    return f"{SOME_STATEMENT} {words}".strip() if _is_existential(entry) else words


def counts(entries: Iterable[Entry]) -> dict[str, int]:
    found = Counter(map(verdict, entries))
    return {name: found[name] for name in VERDICTS if found[name]}


def listing(entries: Sequence[Entry]) -> str:
    return ", ".join(
        f"{number} {name}{_by_reading(entries, name)}" for name, number in counts(entries).items()
    )


def _by_reading(entries: Sequence[Entry], word: str) -> str:
    """Splits the count of a verdict, if it is not always for the printed statement."""
    found = Counter(reading(entry) for entry in entries if verdict(entry) == word)
    names = [name for name in READINGS if found[name]]
    if names in ([], ["as stated"]):
        return ""
    return f" ({', '.join(f'{found[name]} {name}' for name in names)})"


class Overview:
    # For the templates.
    headline, name, reading, statement = map(staticmethod, (headline, name, reading, statement))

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
        self.given: Entry | None = results["paper"].get("given")
        self._steps: list[Entry] = results.get("steps", [])
        self.numbers = dict(NUMBERS) if self.is_of_paper else {}
        self.numbers |= {e["id"]: e["number"] for e in self.entries if e.get("number")}
        self.done = list(filter(is_done, self.entries))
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
        proved, split = found.get("proved", 0), _by_reading(self.main, "proved")
        sentences = [f"Of {scope}, {proved} {_are(proved)} proved{split}."]
        if "refuted" in found:
            sentences.append(self._of_the_refuted())
        if rest := [entry for entry in self.main if verdict(entry) not in ("proved", "refuted")]:
            sentences.append(f"Not settled either way: {listing(rest)}.")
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
            sentences.append(f"Remarks and claims in the running text: {listing(printed)}.")
        if ours := len(others) - len(printed):
            sentences.append(f"We also checked {plural(ours, 'side claim')} of our own.")
        return " ".join(sentences)

    @property
    def against(self) -> str:
        """Which wording of the paper the verdicts are for."""
        if not self.given:
            return "No source was given, so the verdicts are for the paper as we first read it."
        name, done, left = (self.given[key] for key in ("name", "done", "open"))
        errata = f" Errata: {len(done)} done, {len(left)} left." if done or left else ""
        statuses = Counter(e["binding"]["status"] for e in self.entries if e.get("binding"))
        moves = [f"{old} is {new}" for old, new in self.given["renumbered"].items()]
        numbers = f" The numbers here are the first version's; there, {', '.join(moves)}." * bool(
            moves
        )
        return (
            f"The verdicts of numbered results are for the wording of {name}.{numbers}{errata} "
            "Against the paper: "
            f"{statuses['bound']} bound to its formulas, {statuses['model reading']} resting on a "
            f"model's reading, {statuses['disagrees']} at odds."
        )

    @property
    def steps(self) -> str:
        """Empty unless the steps of the printed proofs were checked."""
        found = Counter(step["verdict"] for step in self._steps)
        listed = ", ".join(f"{number} {word}" for word, number in sorted(found.items()))
        return f"Steps of the printed proofs: {listed}." if found else ""

    @property
    def by_number(self) -> dict[str, list[Entry]]:
        """The numbered results of each kind, in the order of their numbers."""
        kinds: dict[str, list[Entry]] = {}
        numbered = [entry for entry in self.main if entry.get("number")]
        for entry in sorted(numbered, key=lambda e: (len(e["number"]), e["number"])):
            kinds.setdefault(entry["number"].partition(" ")[0], []).append(entry)
        order = ["Theorem", "Proposition", "Lemma", "Corollary", *kinds]
        return {kind: kinds[kind] for kind in order if kind in kinds}

    @property
    def has_readings(self) -> bool:
        return any(map(reading, self.entries))

    @property
    def reading_notes(self) -> list[list[Entry]]:
        """The results whose verdict would mislead without its note, grouped by that note."""
        groups: dict[tuple[str, str, str], list[Entry]] = {}
        for entry in sorted(self.main, key=lambda entry: verdict(entry) == "proved"):
            word, how, note = verdict(entry), reading(entry), entry.get("reading_note")
            if (
                how
                and note
                and not entry.get("revision")
                and (word, how) != ("proved", "as stated")
            ):
                groups.setdefault((word, how, note), []).append(entry)
        return list(groups.values())

    def _of_the_refuted(self) -> str:
        false = [entry for entry in self.main if verdict(entry) == "refuted"]
        text = f"Another {len(false)} {_are(len(false))} false"
        is_literal = all(entry.get("reading") == "as stated" for entry in false)
        text += " as stated" if is_literal else _by_reading(false, "refuted")
        if not any(verdict(entry) == "proved" for entry in self.main):
            text = text.removeprefix("Another ")
        each = "it" if len(false) == 1 else "each"
        known = [entry for entry in false if not entry.get("revision")]
        severities = [(entry["erratum"] or {}).get("severity") for entry in known]
        if severities == ["corner case"] * len(false):
            text += ", though only in a corner case" if each == "it" else ", each in a corner case"
        mended = sum(bool(e["repair"]) and verdict(e["repair"]) == "proved" for e in known)
        if mended == len(false):
            return f"{text}, and {each} has a proved repair."
        return f"{text}; a repair is proved for {mended}." if mended else f"{text}."

    def _finding(self, entry: Entry) -> ReportedFinding | None:
        subject = entry if entry["group"] in _PRINTED else self.by_id.get(entry["about"], entry)
        word = verdict(entry)
        if entry.get("revision") and word != "proved":
            severity, label = ("false", "False") if word == "refuted" else ("open", "Not proved")
            summary = f"In this version, {entry['reason'].rstrip('.')}."
            return ReportedFinding(entry, entry, severity, label, summary, corrects=False)
        if (erratum := entry["erratum"]) and not is_done(entry):
            severity = erratum["severity"]
            label = SEVERITIES.get(severity, severity)
            if severity in ("false", "corner case") and subject["group"] in ("note", "remark"):
                label = "False aside"
            return ReportedFinding(entry, subject, severity, label, erratum["summary"])
        # A caveat is often a false reading, stated in order to be refuted.
        if self.is_of_paper and entry["group"] not in _PRINTED:
            return None
        if word in ("refuted", "vacuous"):
            severity = "false" if word == "refuted" else word
            return ReportedFinding(entry, entry, severity, SEVERITIES[severity], statement(entry))
        if word not in ("proved", "informal") and entry in self.main:
            summary = f"{headline(entry)}. The verdict is “{word}”. {VERDICTS[word].means}"
            return ReportedFinding(entry, entry, "open", "Not proved", summary)
        return None

    def _rank(self, finding: ReportedFinding) -> tuple[bool, bool, int, bool]:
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

    def section(self, name: str) -> list[ReportedFinding]:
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
