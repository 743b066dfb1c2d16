"""The results of a run as plain data: what `results.json` holds, and all that the report sees."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from pacecheck.audit import faithfulness
from pacecheck.checking import catalog
from pacecheck.checking.engines import Options, engines_for
from pacecheck.checking.expectations import complaints
from pacecheck.checking.notation import definition_entry, key_of
from pacecheck.claims import index
from pacecheck.claims.corrections import corrections
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.language import definitions_in
from pacecheck.logic.kernel.terms import Definition
from pacecheck.logic.printing import to_latex, to_text
from pacecheck.logic.verdicts import Evidence, Outcome, Verdict, disagreement, verdict_of, weakest

FORMAT = 1
Entry = dict[str, Any]
Findings = Mapping[str, Sequence[Evidence]]  # by claim
NOT_RUN, STOPPED_EARLY = "the search ended before it ran", "was stopped"
DISAGREES = "it disagrees with the paper."
_COUNTS = ("cases", "binding", "sizes", "confirmed", "program", "solutions")
_LIBRARIES = ("pacecheck", "z3-solver", "cvc5", "sympy", "hypothesis", "python-flint")


def assemble(
    results: Sequence[Result],
    findings: Findings,
    options: Options,
    *,
    seconds: float,
    bindings: Mapping[str, dict[str, str]] | None = None,
) -> Entry:
    """`bindings` say whether each result agrees with the paper; by default the lock does."""
    claims = [claim for result in results for claim in result.claims()]
    finished = {
        claim: len(findings.get(claim.id, ())) >= len(engines_for(options, claim))
        for claim in claims
    }
    failures = [
        complaint
        for claim in claims
        for complaint in complaints(claim, findings.get(claim.id, ()), complete=finished[claim])
    ]
    ours = any(catalog.is_the_papers(result) for result in results)
    everything = ours and set(results) >= set(catalog.results())
    if everything:
        missing = set(catalog.RESULT_IDS) - {result.id for result in results}
        failures += [f"{id}: it has no claim" for id in sorted(missing)]
    entries = [_result_entry(result, findings) for result in results]
    for entry in entries:
        entry["caveats"] += [_as_caveat(side) for side in entries if side["about"] == entry["id"]]
    statuses = (bindings or faithfulness.from_lock(results)) if ours else {}
    for entry in entries:
        entry["binding"] = status = statuses.get(entry["id"])
        if status and status["status"] == "disagrees":
            failures.append(f"{entry['id']}: {DISAGREES} {status['detail']}")
    in_proofs = (
        d for found in findings.values() for e in found for d in e.details.get("notation", ())
    )
    definitions = {d["key"]: d for d in (*map(definition_entry, _definitions(claims)), *in_proofs)}
    return {
        "format": FORMAT,
        "run": {
            "complete": everything and all(finished.values()),
            "failures": failures,
            "seed": options.seed,
            "deep": options.deep,
            "seconds": round(seconds, 1),
            "versions": {
                "python": platform.python_version(),
                **{n: version(n) for n in _LIBRARIES},
            },
        },
        "paper": {"title": catalog.TITLE, "authors": catalog.AUTHORS},
        "claims": entries,
        "definitions": list(definitions.values()),
    }


def _definitions(claims: Sequence[Claim]) -> list[Definition]:
    tested = [claim.tested_as for claim in claims if claim.tested_as]
    return definitions_in(*(claim.formula for claim in (*claims, *tested)))


def _as_caveat(side: Entry) -> Entry:
    text = side["erratum"]["summary"] if side["erratum"] else side["statement"]
    return {"id": side["id"], "kind": side["kind"], "verdict": side["verdict"], "text": text}


def _result_entry(result: Result, findings: Findings) -> Entry:
    parts = [_claim_entry(claim, findings.get(claim.id, ())) for claim in result.parts]
    is_one_claim = [part["id"] for part in parts] == [result.id]
    entry = parts[0] if is_one_claim else _whole_of(result, parts)
    texts = [{"id": None, "kind": "caveat", "verdict": None, "text": t} for t in result.caveats]
    return entry | {
        "kind": result.kind,
        "group": "result" if result.id in catalog.RESULT_IDS else result.kind,
        "title": result.title,
        **_as_printed(result),
        "statement": result.words or " ".join(part["statement"] for part in parts),
        "about": result.about or None,
        "reading": result.reading,
        "reading_note": result.reading_note,
        "caveats": texts,
        "erratum": _erratum_entry(result),
        "repair": _result_entry(result.repair, findings) if result.repair else None,
    }


def _as_printed(result: Result) -> Entry:
    id = result.id if catalog.is_the_papers(result) and result.id in index.NUMBERS else ""
    return {
        "number": index.NUMBERS.get(id),
        "printed_title": index.PRINTED_TITLES.get(id),
        "label": id if id and id not in index.UNLABELLED else None,
    }


def _erratum_entry(result: Result) -> Entry | None:
    if result.erratum is None:
        return None
    edits = corrections().get(result.id, ()) if catalog.is_the_papers(result) else ()
    texts = [{"place": e.place, "text": e.text.strip(), "inserts": not e.old} for e in edits]
    replacement = result.erratum.replacement or "\n\n".join(e.text.strip() for e in edits)
    return asdict(result.erratum) | {"replacement": replacement, "edits": texts, "done": False}


def _whole_of(result: Result, parts: list[Entry]) -> Entry:
    verdict = weakest(Verdict(part["verdict"]) for part in parts)
    deciding = next((part for part in parts if part["verdict"] == verdict), None)
    facts = {fact["name"]: fact for part in parts for fact in part["facts"]}
    return blank(result.id) | {
        "verdict": str(verdict),
        "reason": deciding["reason"]
        if deciding
        else "it is informal, so there is nothing to check",
        "informal": not parts,
        "parts": parts,
        "failed_proof": next(filter(None, (part["failed_proof"] for part in parts)), None),
        "facts": [facts[name] for name in sorted(facts)],
        "evidence": [each | {"part": part["id"]} for part in parts for each in part["evidence"]],
        "witness": deciding["witness"] if deciding else None,
        "uses": sorted({id for part in parts for id in part["uses"]} - {result.id}),
    }


def blank(id: str) -> Entry:
    empty: Entry = {
        key: [] for key in ("parts", "caveats", "facts", "evidence", "hypotheses", "uses")
    }
    keys = ("witness", "repair", "formula", "tested_as", "proof", "failed_proof", "expected")
    absent = dict.fromkeys(keys)
    return {
        "id": id,
        "number": None,
        "informal": False,
        "command": f"pacecheck show {id}",
        **empty,
        **absent,
    }


def _claim_entry(claim: Claim, evidence: Sequence[Evidence]) -> Entry:
    verdict = verdict_of(evidence)
    details = {key: value for each in evidence for key, value in each.details.items()}
    deciding = [each for each in evidence if each.outcome == Outcome(verdict)]
    if verdict == Verdict.UNKNOWN:
        deciding = [each for each in evidence if each.outcome in (Outcome.UNKNOWN, Outcome.FAILED)]
    deciding.sort(key=lambda each: each.engine != "exact")  # a stored witness is the tidiest
    proof: Entry = {
        key: details[key] for key in ("steps", "lemmas", "solver_steps") if key in details
    }
    proof["keys"] = [each["key"] for each in details.get("notation", ())]
    finite = claim.tested_as
    return blank(claim.id) | {
        "verdict": str(verdict),
        "expected": claim.expected and str(claim.expected),
        "reason": disagreement(evidence) or _reason(claim, deciding, evidence),
        "failed_proof": next(
            (each.scope for each in evidence if _is_failed_proof(claim, each)), None
        ),
        "statement": claim.words,
        "formula": _formula_entry(claim),
        "hypotheses": _hypothesis_entries(claim, details),
        "tested_as": finite and {"statement": finite.words, **_formula_entry(finite)},
        "proof": proof if "lemmas" in proof else None,
        "facts": [_fact_entry(name) for name in details.get("facts", ())],
        "evidence": [_evidence_entry(each) for each in evidence],
        "witness": deciding[0].witness if deciding else None,
        "uses": _uses(claim, details.get("lemmas", ())),
    }


def _reason(claim: Claim, deciding: Sequence[Evidence], evidence: Sequence[Evidence]) -> str:
    """What the verdict covers, with whatever limits it."""
    if not deciding:
        return "it was not checked"
    first = deciding[0]
    drawn = next((each for each in evidence if "cases" in each.details), None)
    parts = [first.scope]
    if first.outcome == Outcome.BOUNDED and drawn:
        parts.append(f"also {drawn.scope}")
    if first.outcome == Outcome.TESTED:
        parts += [e.scope for e in evidence if e.engine == "z3" and "has a model" in e.scope]
    if first.outcome in (Outcome.UNKNOWN, Outcome.FAILED):
        parts += [each.scope for each in deciding[1:] if each.engine == "hypothesis"]
    if first.outcome == Outcome.PROVED:
        if not claim.instance and claim.given and _never_met(evidence):
            parts.append("no case was found that meets its hypotheses, so it may say nothing")
    elif claim.setting.fixes:
        parts.append(claim.setting.fixes)
    left_out = [each.engine for each in evidence if _is_unfinished(each)]
    if left_out and first.outcome not in (Outcome.PROVED, Outcome.REFUTED):
        parts.append(f"not finished: {', '.join(left_out)}")
    return "; ".join(parts)


def _is_unfinished(evidence: Evidence) -> bool:
    return evidence.scope.startswith((NOT_RUN, f"{evidence.engine} {STOPPED_EARLY}"))


def _never_met(evidence: Sequence[Evidence]) -> bool:
    was_searched = any(each.engine == "hypothesis" for each in evidence)
    return was_searched and not any(
        each.details.get("cases") or each.outcome == Outcome.BOUNDED for each in evidence
    )


def _is_failed_proof(claim: Claim, evidence: Evidence) -> bool:
    is_kernels = evidence.engine == "kernel" and evidence.outcome == Outcome.UNKNOWN
    return bool(claim.script and is_kernels)


def _formula_entry(claim: Claim) -> Entry:
    return {
        "latex": to_latex(claim.conclusion),
        "text": to_text(claim.conclusion),
        "for": "some" if claim.instance else "all",
        "definitions": [each.name for each in definitions_in(claim.formula)],
        "keys": [key_of(each) for each in definitions_in(claim.formula)],
    }


def _hypothesis_entries(claim: Claim, details: Mapping[str, Any]) -> list[Entry]:
    needed = details.get("needed", {})
    return [
        {
            "name": each.name,
            "label": each.label or None,
            "words": each.words,
            "latex": to_latex(each.formula),
            "need": (
                "needed" if each.name in needed
                else "not needed" if each.name in details.get("unused", ())
                else "open"
            ),
            "witness": needed.get(each.name),
        }
        for each in claim.given
    ]  # fmt: skip


def _fact_entry(name: str) -> Entry:
    return {"name": name, "statement": library.FACTS[name].statement}


def _evidence_entry(evidence: Evidence) -> Entry:
    counts = {k: v for k, v in evidence.details.items() if k in _COUNTS}
    return {
        "engine": evidence.engine,
        "outcome": str(evidence.outcome),
        "scope": evidence.scope,
        "seconds": evidence.seconds,
        **counts,
    }


def _uses(claim: Claim, lemmas: Sequence[str]) -> list[str]:
    """The results that its proof rests on, and the definitions and assumptions that it mentions."""
    known = catalog.claims_by_id() if lemmas else {}
    results = {catalog.find(id).id for id in lemmas if id in known}
    labels = {c.label for c in claim.given} | {d.label for d in definitions_in(claim.formula)}
    return sorted((results | labels) - {"", claim.id})
