"""A tactic for a statement that comes with no proof: one solver step, or one summation."""

from contextlib import suppress

from logic import kernel
from logic.instantiation import prove
from logic.kernel import ProofError, Theorem
from logic.proof import Proof, Proved, is_range
from logic.statement import Statement
from logic.summing import bounds_on_log
from logic.terms import FALSE, Term, expand, subterms


def prove_automatically(statement: Statement) -> Proved:
    """Raises `ProofError` if neither will do."""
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
    """Whether the kernel shows that the hypotheses never hold together."""
    try:
        prove(FALSE, [kernel.assume(formula) for formula in statement.hypotheses], effort=0)
    except ProofError:
        return False
    return True
