"""A paper after expansion: one run of tokens, and what its preamble declared."""

from dataclasses import dataclass, field

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.tokens import Token


@dataclass(frozen=True, order=True)
class Slip:
    """Something that is probably a mistake, and does not stop the reading."""

    file: str
    line: int
    message: str


@dataclass
class Unfollowed:
    """Source whose effect we do not know. `kind` says what it is, or is empty if we do know."""

    kind: str
    tokens: list[Token]


@dataclass
class Document:
    r"""Each \begin{..}, \end{..}, \label{..}, \ref{..} and \cite{..} is a single token here."""

    tokens: list[Token] = field(default_factory=list)
    # False for a fragment, which has no \begin{document}.
    whole: bool = False
    has_outside_labels: bool = False
    document_class: str = ""
    packages: set[str] = field(default_factory=set)
    environments: set[str] = field(default_factory=set)
    kinds: dict[str, str] = field(default_factory=dict)
    proofs: set[str] = field(default_factory=set)
    # Environments that open a statement or proof, and so are not one themselves.
    wrappers: set[str] = field(default_factory=set)
    label_prefixes: dict[str, str] = field(default_factory=dict)
    unfollowed: list[Unfollowed] = field(default_factory=list)
    # The files that were read, and where each one that does not exist is included.
    files: list[str] = field(default_factory=list)
    missing: dict[str, Token] = field(default_factory=dict)
    lacks_definitions: bool = False
    # What is printed for each statement that begins at this token, such as "Theorem 3".
    numbers: dict[Token, list[str | None]] = field(default_factory=dict)
    slips: list[Slip] = field(default_factory=list)

    def warn(self, at: Token, message: str) -> None:
        self.slips.append(Slip(at.file, at.line, message))

    def kind_of(self, environment: str) -> str | None:
        if environment in self.wrappers:
            return None
        bare = environment.removesuffix("*")
        declared = self.kinds.get(environment) or self.kinds.get(bare)
        return declared or vocabulary.USUAL_KINDS.get(bare)

    def is_proof(self, environment: str) -> bool:
        if environment in self.wrappers or self.kind_of(environment):
            return False
        return environment in self.proofs or vocabulary.is_proof(environment)
