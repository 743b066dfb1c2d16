r"""How a context is written down. It holds no step: those are read from the paper each time.

Symbols are keyed by their LaTeX, in which `#` stands for an argument, as in `\alpha_{#}^*`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pacecheck.counterexamples.setting import Setting
from pacecheck.framework import Given
from pacecheck.logic.kernel.terms import Term

Section = Literal["", "WELFARE", "TIGHTNESS", "ABSTRACT", "SMOOTHED", "BORGS", "WEIGHTS"]


@dataclass(frozen=True, kw_only=True)
class Stage:
    """What changes at one place in a proof. The place is where the words of `cue` stand.

    Conditions and definitions that the text gives as formulas are read from the text. `given` is
    for those that it gives in words, and `without` for the hypotheses that a proof by
    contradiction is about to contradict.
    """

    cue: str = ""
    depth: int | None = None  # the cases that are nested deeper than this end here
    opens: bool = False  # a case begins, and its "if" holds until the case ends
    role: str = ""  # of the formulas from here to the full stop, where the words would mislead
    given: Given = ()
    without: Given = ()
    names: Mapping[str, Term] = field(default_factory=dict)
    forgets: Sequence[str] = ()  # names of the section that this proof comes before, or defines
    phrases: Mapping[str, Term] = field(default_factory=dict)
    sets: Mapping[str, Term] = field(default_factory=dict)
    intervals: Mapping[str, tuple[Term, Term]] = field(default_factory=dict)
    numerals: Mapping[str, Term] = field(default_factory=dict)
    setting: Setting | None = None
    # A witness must meet these too. They are the exact form of something that the text assumes.
    of_witness: Given = ()
    # Something that the text assumes and the context cannot say. Then no step is refuted or tested.
    omits: str = ""
    # How the context is narrower than the text. Then no step is proved.
    narrows: str = ""


@dataclass(frozen=True)
class Context:
    """`section` names the notation that the proof starts from. The first stage has no cue."""

    of: str
    section: Section
    stages: Sequence[Stage]
    # If it was made from a statement and not written by us: what it can be made from again.
    origin: Mapping[str, object] = field(default_factory=dict)


def start(**changes: Any) -> Stage:
    return Stage(**changes)


def case(cue: str, depth: int = 1, **changes: Any) -> Stage:
    """A case begins. It ends the last one of the same depth."""
    return Stage(cue=cue, depth=depth - 1, opens=True, **changes)


def resume(cue: str, depth: int = 0, **changes: Any) -> Stage:
    """The cases are over."""
    return Stage(cue=cue, depth=depth, **changes)


def note(cue: str, **changes: Any) -> Stage:
    """Something more is known from here on, in the case at hand."""
    return Stage(cue=cue, **changes)


def setup(cue: str, **changes: Any) -> Stage:
    """The rest of the sentence only describes things, and the context says what they are."""
    return Stage(cue=cue, role="in words", **changes)


def entries(letter: str, value: Term, mark: str = "") -> dict[str, Term]:
    """A vector's name, and that of its entries."""
    above = f"^{{{mark}}}" if mark else ""
    return {letter + above: value, f"{letter}_{{#}}{above}": value}
