"""The steps that a revision adds or changes, for the audit."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from pacecheck.audit.paper import Paper
from pacecheck.steps.check import Task, judge_all
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.verdicts import Checked


def step_fingerprints(paper: Paper, ids: Collection[str] | None = None) -> dict[str, list[str]]:
    return {
        proof.statement.id: [step.fingerprint for step in proof.walk().steps]
        for proof in printed_proofs(paper, rename=False)
        if ids is None or proof.statement.id in ids
    }


def check_revised(paper: Paper, before: Mapping[str, Sequence[str]]) -> Checked:
    """`before` has, for each proof to look at, the fingerprints of the steps that it had."""
    tasks, warnings = [], []
    for proof in printed_proofs(paper, rename=False):
        if proof.statement.id in before:
            found, old, chosen = proof.walk(), Counter(before[proof.statement.id]), []
            for place, step in enumerate(found.steps):
                old[step.fingerprint] -= 1
                chosen += [place] * (old[step.fingerprint] < 0)
            tasks.append(Task(proof, tuple(chosen)))
            lines = {(found.steps[place].file, found.steps[place].line) for place in chosen}
            warnings += [each for each in found.warnings if (each.file, each.line) in lines]
    return Checked(judge_all(tasks), sorted(warnings))
