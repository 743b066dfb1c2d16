"""One statement of a paper."""

from dataclasses import dataclass, field

from pacecheck.audit.latex.tokens import Token
from pacecheck.audit.latex.vocabulary import role_of
from pacecheck.audit.wording import Wording


@dataclass(eq=False)
class PrintedStatement:
    """A theorem-like environment; also an algorithm, or a sentence that is tracked like one."""

    id: str
    kind: str
    at: Token
    wording: Wording
    environment: str = ""
    label: str | None = None
    title: str | None = None
    # As printed: "Theorem 3". None if it has no number, or that cannot be told.
    number: str | None = None
    proof: Wording | None = None
    # What its wording cites, and that together with what its proof relies on.
    mentions: list["PrintedStatement"] = field(default_factory=list, repr=False)
    uses: list["PrintedStatement"] = field(default_factory=list, repr=False)

    @property
    def role(self) -> str:
        return role_of(self.kind)
