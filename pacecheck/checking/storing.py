"""Keeps a run's witnesses in the source tree, where later runs replay them."""

from counterexamples.witness import CASE, FORMAT, STORE, file_name
from logic.files import write_json
from logic.verdicts import Verdict
from pacecheck.checking.necessity import store_for
from pacecheck.checking.results import Entry
from pacecheck.checking.run import claim_entries


def store_witnesses(data: Entry) -> None:
    for entry in claim_entries(data["claims"]):
        if entry["verdict"] == entry["expected"] == Verdict.REFUTED:
            write_json(STORE / file_name(entry["id"]), entry["witness"])
        needed = {
            each["name"]: {k: v for k, v in each["witness"].items() if k in CASE}
            for each in entry["hypotheses"]
            if each["witness"]
        }
        if needed:
            write_json(
                store_for(entry["id"]), {"format": FORMAT, "claim": entry["id"], "without": needed}
            )
