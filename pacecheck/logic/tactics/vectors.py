"""A tactic: vectors with equal entries are equal, and so is what a rule makes of them."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import StepFailed, Theorem
from pacecheck.logic.kernel.terms import Term, expand
from pacecheck.logic.tactics.instantiation import Instances, prove

_MOST_PAIRS = 15


def prove_with_vectors(
    goal: Term, premises: Sequence[Theorem], *, using: Sequence[Term] = (), effort: int = 1
) -> Theorem:
    """As `prove`. Where that fails, it looks for arguments of one function that are equal."""
    try:
        return prove(goal, premises, using=using, effort=effort)
    except StepFailed as failure:
        pairs = _rival_arguments(expand(goal), premises, using)
        equal = []
        for a, b in pairs:
            with suppress(StepFailed):
                equal.append(prove(a == b, premises, effort=0))
        # Entries may also be equal only under a condition that stands inside the goal.
        for more in filter(None, (equal, [kernel.extensionality(a, b) for a, b in pairs[:3]])):
            with suppress(StepFailed):
                return prove(goal, [*premises, *more], using=using, effort=effort)
        raise failure from None


def _rival_arguments(
    goal: Term, premises: Sequence[Theorem], using: Sequence[Term]
) -> list[tuple[Term, Term]]:
    instances = Instances(goal, premises, using)
    instances.grow(1)
    arguments: dict[Term, list[Term]] = {}
    for term in instances.terms:
        if term.op == "apply" and term.args[1].sort.kind == "function":
            arguments.setdefault(term.args[0], []).append(term.args[1])
    pairs = [pair for group in arguments.values() for pair in combinations(group, 2)]
    plain = sorted(dict.fromkeys(pairs), key=lambda pair: sum(t.op == "lambda" for t in pair))
    return plain[:_MOST_PAIRS]
