"""Which of the paper's assumptions a mechanism meets: as data, as text, and as files to replay."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pacecheck.assumptions import assessment, violations
from pacecheck.checking.terminal import witness_lines, wrap
from pacecheck.claims.mechanism_proofs.properties import PROPERTIES
from pacecheck.counterexamples.witness import Witness, file_name
from pacecheck.mechanisms.markets.market import mechanism_named
from pacecheck.mechanisms.rules import CATALOG, NoExactForm, Rule, load_rule
from pacecheck.mechanisms.rules.custom import names_a_file
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable, write_json
from pacecheck.support.tables import aligned

Entry = dict[str, Any]
_PROBES = ([[1], [1]], [[2, 1], [1, 1], [2, 3]], [[4], [1], [1]])
_LEGEND = (
    "proved: for all sizes and keys, by the kernel, of the rule's symbolic form. tested: no "
    "sampled case fails. NO: refuted by an exact case, for some choice of its keys. "
    "Bid-maximizing and second-price are judged without reserves. `pacecheck assumptions NAME` "
    "shows the cases, and the results that apply."
)


def _repeatable(path: Path) -> Rule:
    """Two runs of a rule that draws lots could look like a counterexample."""
    rule = load_rule(path)
    for bids in _PROBES:
        with suppress(NoExactForm):
            first = rule.run(bids)
            if any(rule.run(bids) != first for _ in range(20)):
                raise BadInput(
                    f"{path}: run gives different results on the same bids {bids}; return the "
                    "expected allocation and payments of a lottery"
                )
    return rule


def examine(name: str, *, cases: int | None = None, seed: int = 0) -> Entry:
    """Of a reference rule, or of a user's file."""
    mechanism = _repeatable(Path(name)) if names_a_file(name) else _plain_name(name)
    findings = assessment.assess(mechanism, cases=cases or assessment.CASES, seed=seed)
    return assessment.entry(_plain_name(name), findings)


def _plain_name(name: str) -> str:
    try:
        return Path(name).name if names_a_file(name) else mechanism_named(name)
    except BadInput as error:
        raise BadInput(f"{error} (a file of your own must end in .py)") from None


def require_witness_place(name: str | None, folder: Path, *, force: bool = False) -> None:
    """For one mechanism or for all, before it is known which properties will have a witness."""
    for mechanism in CATALOG if name is None else [_plain_name(name)]:
        for each in PROPERTIES:
            require_replaceable(_witness_file(mechanism, each, folder), force=force)


def _witness_file(mechanism: str, property: str, folder: Path) -> Path:
    return folder / file_name(f"{mechanism.removesuffix('.py')}/{property}")


def save_witnesses(entries: Sequence[Entry], folder: Path, *, force: bool = False) -> list[Path]:
    witnesses = {
        _witness_file(entry["name"], name, folder): found["witness"]
        for entry in entries
        for name, found in entry["properties"].items()
        if found["witness"]
    }
    for path in witnesses:
        require_replaceable(path, force=force)
    for path, witness in witnesses.items():
        write_json(path, witness)
    return list(witnesses)


def replay_lack(witness: Witness, source: Path | None) -> tuple[bool, str, Witness]:
    """A witness may come from anyone, so it never chooses a file for us to run."""
    if "own_mechanism" in witness and source is None:
        raise BadInput("it is about a mechanism of your own: name its file with --file")
    judgement, fresh = violations.replay(witness, _repeatable(source) if source else None)
    mechanism = fresh.get("own_mechanism") or fresh["market"]["mechanism"]
    name = fresh["claim"].removeprefix("meets:")
    if judgement.refutes:
        headline = f"Confirmed: {mechanism} does not meet {name}."
    else:
        reason = judgement.doubt or f"the conclusion is {judgement.conclusion.name.lower()} here"
        headline = f"Not confirmed that {mechanism} breaks {name}: {reason}."
    return judgement.refutes, "\n".join([headline, *_case_lines(fresh)]), fresh


def _case_lines(witness: Witness) -> list[str]:
    """Budgets play no part in these properties."""
    market = {key: x for key, x in witness["market"].items() if key not in ("budgets", "mechanism")}
    return witness_lines(witness | {"market": market})


def as_table(entries: Sequence[Entry]) -> str:
    rows = [["mechanism", *PROPERTIES, "results"]]
    for entry in entries:
        verdicts = (found["verdict"] for found in entry["properties"].values())
        words = ["NO" if verdict == "refuted" else verdict for verdict in verdicts]
        rows.append([entry["name"], *words, str(len(entry["applies"]))])
    return "\n".join([*aligned(rows, gap=1), "", *wrap(_LEGEND)])


def as_text(entry: Entry) -> str:
    lines = [entry["name"], ""]
    for name, found in entry["properties"].items():
        lines.append(f"{name:<15}{found['verdict']:<9}{PROPERTIES[name].words}")
        lines += wrap(found["scope"], 24)
        if found["witness"]:
            lines += [" " * 22 + line for line in _case_lines(found["witness"])]
    lines += _result_lines(entry["results"])
    if (record := CATALOG.get(entry["name"])) and record.unassessed:
        lines.append(f"All of this is for markets without {' or '.join(record.unassessed)}.")
    if "without reserves" in entry["properties"]["bid-maximizing"]["scope"]:
        lines.append("The results on bid-maximizing mechanisms are for markets without reserves.")
    return "\n".join(lines)


def _result_lines(results: Sequence[Entry]) -> list[str]:
    groups: dict[str, list[str]] = {}
    order = ("proved", "tested", "unknown", "refuted")
    for result in sorted(results, key=lambda each: order.index(each["hypotheses"])):
        heading = {
            "proved": "These results apply, as their hypotheses are proved:",
            "tested": "These probably apply, as some hypothesis is only tested:",
            "unknown": "These may apply, as some hypothesis is undecided:",
            "refuted": f"These are not guaranteed, for want of {', '.join(result['lacks'])}:",
        }[result["hypotheses"]]
        mark = "*" if result["as_repaired"] and result["hypotheses"] != "refuted" else ""
        groups.setdefault(heading, []).append(result["id"] + mark)
    lines = [
        line for heading, ids in groups.items() for line in ("", heading, *wrap(", ".join(ids), 2))
    ]
    if any(result["lacks"] == ["IR"] for result in results):
        lines += ["", "A weaker bound may stand in for IR: `pacecheck show note:examples-break-IR`"]
    if any(id.endswith("*") for ids in groups.values() for id in ids):
        lines += [
            "",
            "* only as repaired. `pacecheck show ID` gives a result and its other conditions.",
        ]
    return lines
