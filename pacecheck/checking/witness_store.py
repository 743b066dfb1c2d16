"""Keeps a run's witnesses in the source tree, where later runs replay them."""

from pacecheck.checking import catalog, necessity
from pacecheck.checking.results import Entry
from pacecheck.checking.run import claim_entries
from pacecheck.counterexamples.witness import CASE, STORE, file_name
from pacecheck.logic.verdicts import Verdict
from pacecheck.support.files import write_json


def store_witnesses(data: Entry) -> None:
    for entry in claim_entries(data["claims"]):
        if entry["verdict"] == entry["expected"] == Verdict.REFUTED:
            write_json(STORE / file_name(entry["id"]), entry["witness"])
        needed = {
            each["name"]: {k: v for k, v in each["witness"].items() if k in CASE}
            for each in entry["hypotheses"]
            if each["witness"]
        }
        necessity.store(catalog.claims_by_id()[entry["id"]], needed)
