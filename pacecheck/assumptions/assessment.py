"""A verdict on each property of a mechanism, and the paper's results that these make apply."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from pacecheck.assumptions import violations
from pacecheck.checking import catalog
from pacecheck.claims.mechanism_proofs.properties import PROPERTIES, Property
from pacecheck.claims.mechanism_proofs.theorems import is_bare_maximizer, theorem_about
from pacecheck.claims.model.shills import fake
from pacecheck.counterexamples.witness import Witness
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.verdicts import Verdict, weakest
from pacecheck.mechanisms.registry import CATALOG, MECHANISMS
from pacecheck.mechanisms.rules import Rule

CASES, TABLE_CASES = 400, 20
FEWEST_PASSED = 5
EXPONENTS = tuple(Fraction(1, 2**k) for k in range(7))


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    scope: str
    witness: Witness | None = None
    exponent: str | None = None  # of A4 or A5


def assess(
    mechanism: str | Rule, *, cases: int = CASES, seed: int = 0, attack: bool = True
) -> dict[str, Finding]:
    """A reference rule by its name, or a user's own. With `attack`, proofs are searched too."""
    return {
        name: _finding(mechanism, each, cases, seed, attack) for name, each in PROPERTIES.items()
    }


def _finding(
    mechanism: str | Rule, property_: Property, cases: int, seed: int, attack: bool
) -> Finding:
    proof = _proof(mechanism, property_) if isinstance(mechanism, str) else None
    witness = violations.known_witness(mechanism, property_)
    passed = 0
    if witness is None and (attack or proof is None):
        passed, witness = violations.search(
            property_.statement(), property_.setting(mechanism), cases, seed
        )
        if witness and not isinstance(mechanism, str):
            judgement, witness = violations.replay(witness, mechanism)
            if not judgement.refutes:
                return Finding(Verdict.UNKNOWN, "a case failed once, and passed when run again")
    if witness and proof:
        return Finding(
            Verdict.UNKNOWN,
            "a fault of ours: its symbolic form has a proof, yet the running form fails",
            witness,
        )
    if witness:
        scope = (
            "a positive payment fails to grow, which rules out every exponent"
            if property_.rate is not None
            else "an exact counterexample"
        )
        return Finding(Verdict.REFUTED, scope + _options_in(witness), witness)
    if proof:
        return proof
    if property_.rate is not None:
        return _with_an_exponent(mechanism, property_, cases, seed)
    return _tested(passed, cases, seed, _proviso(mechanism, property_))


def _options_in(witness: Witness) -> str:
    keys = [
        key
        for key in MECHANISMS.get(witness["market"].get("mechanism"), ())
        if key in witness["market"]
    ]
    return f", for some choice of {' and '.join(keys)}" if keys else ""


def _proviso(mechanism: str | Rule, property_: Property) -> str:
    has_key = isinstance(mechanism, str) and property_.leaves_out in MECHANISMS[mechanism]
    return f", without {property_.leaves_out}" if has_key else ""


def _exponent_of(mechanism: str) -> str:
    if "power" in MECHANISMS[mechanism]:
        return "power"
    return str(CATALOG[mechanism].plainest.elasticity)


def _proof(mechanism: str, property_: Property) -> Finding | None:
    parts = (
        ("pay-your-bid", property_.name)
        if property_.name == "bid-maximizing"
        else (property_.name,)
    )
    try:
        for part in parts:
            theorem = theorem_about(mechanism, part)
            if theorem is None:
                return None
            theorem.proved()
    except ProofError:
        return None
    scope = f"for all numbers of buyers and goods{_proviso(mechanism, property_)}"
    scope += ", as of any bid-maximizing pay-your-bid rule" if is_bare_maximizer(mechanism) else ""
    if property_.rate is None:
        return Finding(Verdict.PROVED, scope)
    exponent = _exponent_of(mechanism)
    return Finding(Verdict.PROVED, f"{scope}, with the exponent {exponent}", exponent=exponent)


def _tested(
    passed: int, cases: int, seed: int, more: str = "", exponent: str | None = None
) -> Finding:
    if passed < FEWEST_PASSED:
        return Finding(
            Verdict.UNKNOWN,
            f"only {passed} of {cases} cases met its premise and could be settled exactly",
        )
    return Finding(
        Verdict.TESTED, f"{passed} cases passed, with seed {seed}{more}", exponent=exponent
    )


def _with_an_exponent(mechanism: str | Rule, property_: Property, cases: int, seed: int) -> Finding:
    """The largest exponent that survives. That all of them fail refutes nothing."""
    statement = property_.statement(property_.rate)
    for exponent in EXPONENTS:
        passed, witness = violations.search(
            statement, property_.setting(mechanism, exponent), cases, seed, shrink=False
        )
        if witness is None:
            return _tested(passed, cases, seed, f" and the exponent {exponent}", str(exponent))
    scope = f"payments grew in every case, but each exponent down to {EXPONENTS[-1]} fails"
    return Finding(Verdict.UNKNOWN, scope)


def _needs(claim: Claim) -> set[str]:
    needed = {
        name
        for name, each in PROPERTIES.items()
        if any(h.formula is own for h in each.hypotheses for own in claim.hypotheses)
    }
    # Claims about shills put them in one market with the real buyers, which takes this for granted.
    return needed | ({"zero-bids"} if any(symbol is fake for symbol in claim.symbols) else set())


@cache
def _requirements() -> list[tuple[Result, list[str]]]:
    results = [each for each in catalog.results() if each.id in catalog.RESULT_IDS]
    needs = [set().union(*map(_needs, result.parts)) for result in results]
    return [
        (r, [name for name in PROPERTIES if name in needed])
        for r, needed in zip(results, needs, strict=True)
    ]


def results_for(findings: Mapping[str, Finding]) -> list[dict[str, Any]]:
    """Each of the paper's results. Its `hypotheses` are as sure as the weakest that it `needs`."""
    entries = []
    for result, needs in _requirements():
        if needs:  # the others are examples in one kind of auction
            sure = weakest([Verdict.PROVED, *(findings[name].verdict for name in needs)])
            entries.append(
                {
                    "id": result.id,
                    "title": result.title,
                    "needs": needs,
                    "hypotheses": str(sure),
                    "lacks": [name for name in needs if findings[name].verdict == Verdict.REFUTED],
                    "as_repaired": result.repair is not None,
                }
            )
    return entries


def entry(name: str, findings: Mapping[str, Finding]) -> dict[str, Any]:
    results = results_for(findings)
    return {
        "name": name,
        "properties": {
            key: vars(each) | {"verdict": str(each.verdict)} for key, each in findings.items()
        },
        "applies": [
            r["id"] for r in results if r["hypotheses"] in (Verdict.PROVED, Verdict.TESTED)
        ],
        "results": results,
    }


def table(
    names: Iterable[str] = CATALOG, *, cases: int = TABLE_CASES, seed: int = 0
) -> list[dict[str, Any]]:
    """An entry for each reference rule, as the report takes them."""
    return [entry(name, assess(name, cases=cases, seed=seed, attack=False)) for name in names]
