"""The words of a scope: what was covered, and what was fixed, assumed or left out."""

from collections.abc import Iterator
from typing import Any

from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import MOST_TIED_VALUES
from pacecheck.conjectures.prover.domain import may_be_undefined
from pacecheck.conjectures.syntax.source import plain
from pacecheck.conjectures.vocabulary import swayed_by_ties
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.search.tally import FEWEST_MET, Tally
from pacecheck.mechanisms.registry import CONDITIONS, MECHANISMS
from pacecheck.support.words import plural

_MISSED = {
    Status.UNMET: "missed the assumptions or guards",
    Status.UNDEFINED: "left it undefined",
    Status.UNSETTLED: "could not be settled exactly",
}


def markets(conjecture: Conjecture, noun: str = "market") -> str:
    absent = [key.absent for key in MECHANISMS[conjecture.mechanism].values() if key.absent]
    return f"{conjecture.mechanism} {noun}" + f" with {' and '.join(absent)}" * bool(absent)


def assumed(conjecture: Conjecture) -> list[str]:
    return [f"assumed: {' and '.join(map(plain, conjecture.assume))}"] if conjecture.assume else []


def provisos(conjecture: Conjecture, tally: Tally[Any]) -> list[str]:
    found = []
    if tally.undefined:
        reasons = ", ".join(reason for reason, _ in tally.undefined.most_common(3))
        found.append(f"wherever it is defined, and in some markets it is undefined ({reasons})")
    elif any(map(may_be_undefined, (*conjecture.assumptions, conjecture.conclusion))):
        found.append("wherever it is defined")
    return found + assumed(conjecture)


def cases(tally: Tally[Any], seed: int) -> str:
    """Those that put the conjecture to the test."""
    spans = [
        f"{min(seen)} to {max(seen)} {noun}s"
        if len(set(seen)) > 1
        else f"only {plural(seen[0], noun)}"
        for seen, noun in zip(zip(*tally.sizes, strict=True), ("buyer", "good"), strict=True)
    ]
    n, m = max(tally.sizes, key=lambda size: (size[0] * size[1], size))
    binding = f"{tally.binding:,}"
    if tally.binding < max(FEWEST_MET, tally.met / 20):
        few = f"only {binding}, so pacing was hardly tested"
        binding = few if tally.binding else "none, so pacing was not tested"
    return (
        f"{tally.met:,} case{'s' * (tally.met != 1)} with {' and '.join(spans)} "
        f"(seed {seed}; the largest is {n}x{m}; a budget binds in {binding})"
    )


def covered(tally: Tally[Any], seed: int) -> str:
    counts = tally.counts
    head = f"none of {counts.total():,} cases could test it (seed {seed})"
    if tally.met:
        head = f"it holds in {cases(tally, seed)}"
        head += f", too few to count, since {FEWEST_MET} are needed" * (tally.met < FEWEST_MET)
    return ", ".join([head, *(f"{counts[s]:,} {why}" for s, why in _MISSED.items() if counts[s])])


def sampled(conjecture: Conjecture) -> Iterator[str]:
    """What the cases were drawn from."""
    conditions, keys = CONDITIONS[conjecture.mechanism], MECHANISMS[conjecture.mechanism].values()
    has_slots = any(key.shape == "slots" for key in keys)
    yield (
        f"all are {markets(conjecture, 'markets')}"
        + ", and slot qualities of at most 1" * has_slots
    )
    if conditions.untried:
        yield conditions.untried
    elif conditions.has_ties and swayed_by_ties(conjecture.mentions):
        yield f"only some ways to break ties were tried, and one past {MOST_TIED_VALUES} values"
