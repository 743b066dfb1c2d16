"""The verdict of a result's new wording."""

from dataclasses import dataclass

from pacecheck.audit.lock import Entry, entry_of
from pacecheck.audit.paper import Statement

NEEDS_REVIEW = "needs-review"


@dataclass(frozen=True)
class Recheck:
    verdict: str
    explanation: str


def recheck(id: str, old: Entry, new: Statement) -> Recheck:
    """`id` is the claim's. `old` has fingerprints only; `new.wording` has the formulas."""
    return Recheck(NEEDS_REVIEW, what_changed(old, new))


def changed_formulas(old: Entry, new: Statement) -> list[int] | None:
    """The positions of the formulas that differ, or None if the words around them do too."""
    now = entry_of(new)
    if old.skeleton != now.skeleton or old.role != now.role:
        return None
    return [i for i, (a, b) in enumerate(zip(old.formulas, now.formulas, strict=False)) if a != b]


def what_changed(old: Entry, new: Statement) -> str:
    if old.role != new.role:
        return f"its kind changed from {old.kind} to {new.kind}"
    positions = changed_formulas(old, new)
    if positions is None:
        return "its words changed"
    parts = [f"formula {i + 1} is now ${new.wording.formulas[i].source}$" for i in positions]
    if old.cites != new.wording.cites:
        parts.append(f"it now cites {', '.join(new.wording.cites)} for {', '.join(old.cites)}")
    return "; ".join(parts) or "its citations are grouped differently"
