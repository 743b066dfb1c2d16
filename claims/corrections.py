"""The edits that carry out each erratum. They are written in `corrections.toml`."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Edit:
    """Puts `text` in place of the passage `old`, where that stands between `before` and `after`.

    The three are fingerprints, and an empty one is of no text at all.
    """

    place: str
    text: str
    before: str = ""
    old: str = ""
    after: str = ""


@cache
def corrections() -> dict[str, tuple[Edit, ...]]:
    """By the id of the result that has the erratum. One's edits are applied together or not."""
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {id: tuple(Edit(**edit) for edit in edits) for id, edits in tables.items()}


# How the claims read a statement once an erratum is done, by the erratum's id. A result with an
# erratum of its own that is not listed is then read as stated.
READINGS_ONCE_DONE = {
    "note:fixed-ties": ("as stated", ""),
    "prop:shill-proof": (
        "narrower",
        "We add that payments are measurable, which the statement does not say.",
    ),
    "note:revenue-needs-A1": ("narrower", "We add that the outcome space is convex."),
}
