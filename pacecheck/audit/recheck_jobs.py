"""What a recheck sends to its worker and gets back, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Mark = tuple[str, ...]
"""A word, alone; or `FORMULA` and its tokens; or `CITATION` and its labels."""
FORMULA, CITATION = "<formula>", "<citation>"


@dataclass(frozen=True)
class Edit:
    """How a statement differs from a wording that the claims stand for.

    Formulas and lists of citations go by their old number, from 1, and the model's words by their
    old name. Each has what now stands in its place, which is nothing if it was dropped. A list of
    citations that is put in front as a hypothesis has the number 0.
    """

    formulas: Mapping[int, Sequence[str]] = field(default_factory=dict)
    citations: Mapping[int, Sequence[str]] = field(default_factory=dict)
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    appended: Sequence[Mark] = ()  # further sentences
    erratum: str = ""  # the old wording is the one that this erratum gives
    reworded: bool = False  # other words differ too
    new_words: Sequence[str] = ()  # those of them that are new, and no filler
    lost_words: bool = False  # some are gone that are no filler
    unread: str = ""  # why the two cannot be compared part by part

    @property
    def is_substantial(self) -> bool:
        return bool(self.formulas or self.citations or self.words or self.appended)

    @property
    def needs_review(self) -> bool:
        """Whether the other words may have changed its meaning."""
        return bool(self.unread or self.new_words or self.lost_words)


@dataclass(frozen=True)
class Request:
    """A statement to judge. One with no `edit` is new, and is read from its `text`."""

    id: str
    edit: Edit | None
    elsewhere: Mapping[str, Edit] = field(default_factory=dict)  # the others that changed
    text: Sequence[Mark] = ()
    near: Sequence[str] = ()  # the known statements that tell its section, the surest first
    confirmed: str | None = None  # the fingerprint of the claims that agreed with the old wording
    restriction: str = ""  # the place of a new assumption that may stand over it

    def __hash__(self) -> int:
        return hash(repr(self))


@dataclass(frozen=True)
class PartPlan:
    id: str
    is_changed: bool
    is_confined: bool  # so that a witness shows that no example can meet it
    was_false: bool
    needs_proof: bool  # cases that pass say little, as when it says that something exists


@dataclass(frozen=True)
class Plan:
    refusal: str = ""
    changes: tuple[str, ...] = ()
    parts: tuple[PartPlan, ...] = ()
    doubt: str = ""  # why it may be false even if its claims hold
    hypotheses: str = ""  # those of its section, if it was read word by word
    was_false: bool = False


@dataclass(frozen=True)
class Job:
    request: Request
    stage: str
    part: int = 0
