"""Looking for a case in which a mechanism lacks a property, and replaying such a case.

A table takes hundreds of short searches, so they draw with `random`, at a tenth of Hypothesis's
cost. `python -m claims.rules.refuting` searches the reference rules at length and stores the finds.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from pacecheck.claims.mechanism_proofs.properties import CARRIER, PROPERTIES, Property
from pacecheck.claims.mechanism_proofs.theorems import theorem_about
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.counterexamples.witness import Judgement, Witness, judge, to_witness
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import CATALOG, Rule
from pacecheck.mechanisms.rules.custom import CustomRule
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_json

STORE = witnesses.STORE / "mechanisms" / "lacking.json"
_MOST_SHRINKS = 300
_LONG_SEARCH = 5_000


class Search(NamedTuple):
    passed: int  # cases that met the premise, and in which the conclusion was certain
    witness: Witness | None


def search(
    statement: Statement, setting: Setting, cases: int, seed: int, *, shrink: bool = True
) -> Search:
    source, passed = random.Random(seed), 0
    for _ in range(cases):
        picks: list[int] = []
        judgement, case = _run(statement, setting, picks, source)
        if judgement.refutes:
            return Search(passed, to_witness(_shrunk(case, picks) if shrink else case))
        passed += judgement.hypotheses == judgement.conclusion == Truth.TRUE
    return Search(passed, None)


def _run(
    statement: Statement, setting: Setting, picks: list[int], source: random.Random | None = None
) -> tuple[Judgement, Case]:
    """Follows `picks`, then adds random ones to it, or takes the first option."""
    made = 0

    def choose(options: Sequence[Any]) -> Any:
        nonlocal made
        if made == len(picks):
            picks.append(source.randrange(len(options)) if source else 0)
        made += 1
        return options[min(picks[made - 1], len(options) - 1)]

    case = Case(statement, setting, choose)
    case.complete()
    del picks[made:]
    return judge(case), case


def _shrunk(case: Case, picks: list[int]) -> Case:
    """Options come simplest first, so lower picks make a plainer case."""
    tries = 0
    while True:
        for simpler in _simpler(picks):
            tries += 1
            if tries > _MOST_SHRINKS:
                return case
            judgement, other = _run(case.statement, case.setting, simpler)
            if judgement.refutes and (len(simpler), simpler) < (len(picks), picks):
                case, picks = other, simpler
                break
        else:
            return case


def _simpler(picks: list[int]) -> Iterator[list[int]]:
    for place, pick in enumerate(picks):
        for lower in range(min(pick, 3)):
            yield [*picks[:place], lower, *picks[place + 1 :]]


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
    return judgement, fresh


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
