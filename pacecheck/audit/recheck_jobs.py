"""What a recheck sends to its worker and gets back, as plain data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Request:
    """An edited statement as plain data. Formulas are numbered from 1."""

    id: str
    formulas: tuple[tuple[str, ...], ...]
    changed: tuple[int, ...]
    citations: tuple[tuple[str, ...], ...]
    old_cites: tuple[str, ...]
    confirmed: str | None  # the fingerprint of the claims that agreed with the old wording
    # The other statements that changed, each with its edited formulas, or None if more changed.
    elsewhere: tuple[tuple[str, tuple[int, ...] | None], ...] = ()
    restriction: str = ""  # the place of a new assumption that may stand over it


@dataclass(frozen=True)
class PartPlan:
    id: str
    is_changed: bool
    is_confined: bool  # so that a witness shows that no example can meet it
    was_false: bool
    is_existential: bool  # so that cases which pass say little


@dataclass(frozen=True)
class Plan:
    refusal: str = ""
    changes: tuple[str, ...] = ()
    parts: tuple[PartPlan, ...] = ()
    doubt: str = ""  # why it may be false even if its claims hold


@dataclass(frozen=True)
class Job:
    request: Request
    stage: str
    part: int = 0
