"""Looking for a case in which a mechanism lacks a property, and replaying such a case.

Run as a program, it searches the reference rules at length and stores the finds.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from pacecheck.claims.mechanism_proofs.properties import CARRIER, PROPERTIES, Property
from pacecheck.claims.mechanism_proofs.theorems import theorem_about
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.search.claim_problem import ClaimProblem
from pacecheck.counterexamples.search.claim_search import shrunk
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.search.random_search import draw_cases
from pacecheck.counterexamples.setting import Setting
from pacecheck.counterexamples.witness import Judgement, Witness
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import CATALOG, Rule
from pacecheck.mechanisms.rules.custom import CustomRule
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_json

STORE = witnesses.STORE / "mechanisms" / "lacking.json"
_LONG_SEARCH = 5_000


class Search(NamedTuple):
    passed: int  # cases that met the premise, and in which the conclusion was certain
    witness: Witness | None


def search(
    statement: Statement, setting: Setting, cases: int, seed: int, *, shrink: bool = True
) -> Search:
    problem = ClaimProblem(statement, setting)
    tally = draw_cases(problem, seed, cases=cases, steered=False)
    passed = tally.counts[Status.HOLDS] - tally.sampled
    if tally.failing is None:
        return Search(passed, None)
    failing = shrunk(problem, tally.failing[1]) if shrink else tally.failing[1]
    return Search(passed, _of_assumption(problem.witness(failing)))


def _of_assumption(witness: Witness | None) -> Witness | None:
    return witness and witness | {"kind": "assumption"}


def replay(witness: Mapping[str, Any], own: Rule | None = None) -> tuple[Judgement, Witness]:
    """With `own`, the case is run on that rule, whichever it was found for."""
    named = {each.id: each for each in PROPERTIES.values()}
    if str(witness.get("claim")) not in named:
        raise BadInput(
            f"there is no claim {witness.get('claim')!r}; choose from {', '.join(named)}"
        )
    property_, market = named[witness["claim"]], witness.get("market")
    if own is not None and isinstance(market, Mapping):
        plain = replace(Market.from_mapping(market), mechanism=CARRIER, options={})
        witness = {**witness, "market": plain.to_mapping()}
    judgement, fresh = witnesses.replay(witness, property_.statement(), property_.setting(own))
    if own is not None:
        del fresh["market"]["mechanism"]
        fresh["own_mechanism"] = own.path.name if isinstance(own, CustomRule) else "a rule"
    return judgement, fresh | {"kind": "assumption"}


@cache
def _stored() -> Mapping[str, Mapping[str, Witness]]:
    found: Mapping[str, Mapping[str, Witness]] = witnesses.read_witness(STORE)["lacks"]
    return found


def known_witness(mechanism: str | Rule, property_: Property) -> Witness | None:
    """A stored case that it fails. A user's rule is tried on those of all the reference rules."""
    cases = _stored().get(property_.name, {})
    own = None if isinstance(mechanism, str) else mechanism
    tried = [case for name, case in cases.items() if own or name == mechanism]
    for case in sorted(tried, key=_length):
        judgement, fresh = replay({**case, "claim": property_.id}, own)
        if judgement.refutes:
            return fresh
    return None


def _length(witness: Witness) -> int:
    return len(str([witness["market"], witness["symbols"]]))


def _add_to_store() -> None:
    """A stored case stays for as long as it replays, since some are too rare to find again."""
    lacks: dict[str, dict[str, Witness]] = {name: {} for name in PROPERTIES}
    for (name, property_), mechanism in product(PROPERTIES.items(), CATALOG):
        case = known_witness(mechanism, property_)
        if case is None and theorem_about(mechanism, name) is None:
            setting = property_.setting(mechanism)
            case = search(property_.statement(), setting, _LONG_SEARCH, 0).witness
        if case:
            lacks[name][mechanism] = {key: case[key] for key in ("market", "symbols")}
    write_json(STORE, {"format": witnesses.FORMAT, "lacks": lacks})


if __name__ == "__main__":
    _add_to_store()
