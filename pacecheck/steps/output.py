"""The verdicts on steps, for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pacecheck.audit.text import printable
from pacecheck.steps.plain_text import plain, with_plain_formulas
from pacecheck.steps.verdicts import PROVED, REFUTED, UNREAD, Checked, StepVerdict
from pacecheck.support.words import plural


def outcome(step: StepVerdict) -> str:
    if step.verdict == PROVED:
        return PROVED
    known = f" (see {step.finding})" if step.finding else ""
    return f"{step.verdict}: {with_plain_formulas(step.reason)}{known}"


def step_line(step: StepVerdict) -> str:
    return printable(f"{step.file}:{step.line}  {plain(step.latex)}   {outcome(step)}")


def tally(steps: Sequence[StepVerdict], noun: str = "step") -> str:
    counts = Checked(list(steps)).counts.items()
    found = ", ".join(f"{count} {verdict}" for verdict, count in counts if count)
    return plural(len(steps), noun) + (f": {found}" if found else "")


def as_lines(checked: Checked, *, everything: bool) -> Iterator[str]:
    """Unless `everything` is asked for, steps that hold are only counted."""
    for id, group in groupby(checked.steps, key=lambda step: step.of):
        steps = list(group)
        yield printable(f"{id}: {tally(steps)}")
        listed = [s for s in steps if everything or s.verdict in (REFUTED, UNREAD)]
        yield from map(step_line, listed)
        yield ""
    for each in checked.warnings:
        yield printable(f"{each.file}:{each.line}: warning: {with_plain_formulas(each.message)}")
    yield f"{tally(checked.steps)}; {plural(len(checked.warnings), 'warning')}."
