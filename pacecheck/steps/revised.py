"""The steps that a revision adds or changes, for the audit."""

from collections import Counter
from collections.abc import Collection, Mapping

from pacecheck.audit.paper import Paper
from pacecheck.steps.check import Task, judge_all
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.verdicts import REFUTED, Checked


def step_fingerprints(paper: Paper, ids: Collection[str] | None = None) -> dict[str, str]:
    return {
        proof.statement.id: " ".join(step.fingerprint for step in proof.walk().steps)
        for proof in printed_proofs(paper, rename=False)
        if ids is None or proof.statement.id in ids
    }


def check_revised(paper: Paper, before: Mapping[str, str]) -> Checked:
    """`before` has, for each proof to look at, the fingerprints of the steps that it had."""
    tasks, warnings, were_there = [], [], []
    for proof in printed_proofs(paper, rename=False):
        if (known := before.get(proof.statement.id)) is None:
            continue
        found, spare, chosen = proof.walk(), Counter(known.split()), []
        for place, step in enumerate(found.steps):
            spare[step.fingerprint] -= 1
            if spare[step.fingerprint] < 0:
                chosen.append(place)
                were_there.append(any(each.startswith(step.link) for each in known.split()))
        tasks.append(Task(proof, tuple(chosen)))
        lines = {(found.steps[place].file, found.steps[place].line) for place in chosen}
        warnings += [each for each in found.warnings if (each.file, each.line) in lines]
    steps = judge_all(tasks)
    faulty = [
        step.of
        for step, was_there in zip(steps, were_there, strict=True)
        if step.verdict == REFUTED and not (step.finding and was_there)
    ]
    return Checked(steps, sorted(warnings), list(dict.fromkeys(faulty)))
