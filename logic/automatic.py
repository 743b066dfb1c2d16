"""A tactic for a statement that comes with no proof: one solver step, or one summation."""

from logic import kernel
from logic.instantiation import prove
from logic.kernel import ProofError
from logic.proof import Proof, Proved, is_range
from logic.statement import Statement
from logic.summing import bounds_on_log
from logic.terms import FALSE, expand, subterms


def prove_automatically(statement: Statement) -> Proved:
    """Raises `ProofError` if neither will do."""
    given = statement.given
    return Statement(
        id=statement.id, given=given, conclusion=statement.conclusion, script=_try
    ).proved()


def _try(p: Proof) -> None:
    everything = list(p.statement.hypotheses)
    ranges = [formula for formula in everything if is_range(expand(formula))]
    parts = []
    for goal in kernel.conjuncts(expand(p.goal)):
        logs = bounds_on_log() if any(t.op == "log" for t in subterms(goal)) else []
        attempts = [(p.have, ranges), (p.by_summing, everything), (p.have, everything)]
        for number, (tactic, premises) in enumerate(attempts, 1):
            try:
                parts.append(tactic("from the hypotheses", goal, [premises, logs]))
                break
            except ProofError:
                if number == len(attempts):
                    raise
    if len(parts) > 1:
        p.have("together", p.goal, by=parts)


def contradictory(statement: Statement) -> bool:
    """Whether the kernel shows that the hypotheses never hold together."""
    try:
        prove(FALSE, [kernel.assume(formula) for formula in statement.hypotheses], effort=0)
    except ProofError:
        return False
    return True
