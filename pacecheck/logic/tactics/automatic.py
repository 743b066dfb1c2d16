"""Tactics that need no script: a proof in one step, and contradictions among hypotheses."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import operations_in
from pacecheck.logic.kernel.terms import FALSE, Term, expand, subterms
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.proof import Proof, Proved, is_range
from pacecheck.logic.tactics.summation import bounds_on_log, prove_by_summing


def prove_automatically(statement: Statement) -> Proved:
    """A proof by instantiation or by summing. Raises `ProofError` if neither will do.

    >>> statement = Statement(id="am-gm", given=(), conclusion=2 * x <= x * x + 1)
    >>> prove_automatically(statement).theorem.formula
    2 * x <= x * x + 1
    """
    given = statement.given
    return Statement(
        id=statement.id, given=given, conclusion=statement.conclusion, script=_try
    ).proved()


def _try(p: Proof) -> None:
    everything = list(p.statement.hypotheses)
    ranges = [formula for formula in everything if is_range(expand(formula))]
    parts = [_prove_part(p, goal, ranges, everything) for goal in kernel.conjuncts(expand(p.goal))]
    if len(parts) > 1:
        p.have("together", p.goal, by=parts)


def _prove_part(p: Proof, goal: Term, ranges: list[Term], everything: list[Term]) -> Theorem:
    logs = bounds_on_log() if any(part.op == "log" for part in subterms(goal)) else []
    with suppress(ProofError):
        return p.have("from the hypotheses", goal, [ranges, logs])
    with suppress(ProofError):
        return p.by_summing("by summing over the hypotheses", goal, everything)
    return p.have("from the hypotheses", goal, [everything, logs])


def contradictory(statement: Statement) -> bool:
    """Whether the kernel shows at once that the hypotheses never hold together."""
    hypotheses = [kernel.assume(formula) for formula in statement.hypotheses]
    ranges = [each for each in hypotheses if is_range(each.formula)]
    attempts = [ranges, hypotheses] if len(ranges) < len(hypotheses) else [hypotheses]
    return any(_succeeds(partial(prove, FALSE, each, effort=0)) for each in attempts)


def contradictory_sums(statement: Statement) -> bool:
    """Whether adding up the other hypotheses contradicts one that compares sums."""
    parts = [part for h in statement.hypotheses for part in kernel.split(kernel.assume(h))]

    def refute(comparison: Theorem, opposite: Term) -> Theorem:
        others = [part for part in parts if part is not comparison]
        return kernel.step(FALSE, [comparison, prove_by_summing(opposite, others, effort=0)])

    return any(
        _succeeds(partial(refute, part, opposite))
        for part in parts
        if "sum" in operations_in(part.formula)
        for opposite in _opposites(part.formula)
    )


def proof_finds_contradiction(statement: Statement, proved: Proved) -> bool:
    """Whether some step's premises that follow from the hypotheses alone cannot hold together."""
    given = set(map(expand, statement.hypotheses))
    steps = [each for each in proved.theorem.history(lambda name: True) if each.rule == "step"]
    groups = [[p for p in step.parents if given >= set(p.assumptions)] for step in steps]
    outright = [step for step in steps if given >= set(step.assumptions)]
    attempts = [partial(kernel.step, FALSE, group, effort=0) for group in groups if group]
    hypotheses = [kernel.assume(formula) for formula in statement.hypotheses]
    attempts.append(partial(prove, FALSE, [*outright, *hypotheses], effort=0))
    return any(map(_succeeds, attempts))


def _opposites(formula: Term) -> list[Term]:
    if formula.op not in ("le", "lt", "eq") or not formula.args[0].sort.is_number:
        return []
    left, right = formula.args
    by_relation = {"le": [right < left], "lt": [right <= left], "eq": [left < right, right < left]}
    return by_relation[formula.op]


def _succeeds(attempt: Callable[[], Theorem]) -> bool:
    try:
        attempt()
    except ProofError:
        return False
    return True
