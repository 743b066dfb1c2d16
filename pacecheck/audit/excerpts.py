"""All of a paper that is neither a statement nor its proof, in small pieces with fingerprints."""

from collections.abc import Iterator
from dataclasses import dataclass

from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.tokens import BLANK, Stream, Token
from pacecheck.audit.proofs import Proofs
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.structure import Structure
from pacecheck.audit.wording import CITATION, Wording, fingerprint, read_wording

# The kinds of excerpt whose order counts.
TEXT, HEADING = "text", "heading"
# The kind of one whose every change shows elsewhere, as a macro's does where it is used.
ACCOUNTED = ""
# What is printed, but left out of a wording.
_ASIDES = {
    "\\tag": "equation tag",
    "\\todo": "note in the margin",
    "\\marginpar": "note in the margin",
}
_TITLED_BOXES = ("\\begin{tcolorbox}", "\\begin{mdframed}")
_PLAIN_TITLE = {"proof", "of", ".", CITATION}


@dataclass(eq=False)
class Excerpt:
    """A sentence, a heading, a command of the preamble. `source` has its words, if any."""

    kind: str
    at: Token
    tokens: list[Token]
    source: PrintedStatement | None = None

    @property
    def wording(self) -> Wording | None:
        return self.source.wording if self.source else None

    @property
    def cites(self) -> list[str]:
        return self.wording.cites if self.wording else []

    @property
    def fingerprint(self) -> str:
        if self.wording:
            return self.wording.loose[:12]
        return fingerprint(token.text for token in self.tokens if token.text not in BLANK)[:12]


def excerpts_of(
    document: Document,
    structure: Structure,
    proofs: Proofs,
    sentences: dict[PrintedStatement, list[Token]],
) -> list[Excerpt]:
    in_proofs = {id(token) for tokens in proofs.tokens.values() for token in tokens}
    found = [Excerpt(each.kind, each.tokens[0], each.tokens) for each in document.unfollowed]
    found += [Excerpt("option", tokens[0], tokens) for tokens in structure.options if tokens]
    printed = [
        Excerpt(ACCOUNTED if is_proof else TEXT, sentence.at, tokens, sentence)
        for sentence, tokens in sentences.items()
        if sentence.wording.pieces
        for is_proof in [id(tokens[0]) in in_proofs and id(tokens[-1]) in in_proofs]
    ]
    for block in structure.blocks:
        if block.part == "heading":
            printed.append(_printed(HEADING, [block.at, *block.title]))
        elif block.part == "proof":
            title = _printed("title of a proof", [block.at.becomes(" "), *block.title])
            if title.wording and not {key.lower() for key in title.wording.keys} <= _PLAIN_TITLE:
                found.append(title)
            if not proofs.subjects[block]:
                found.append(_printed("proof of no statement", [block.at, *block.tokens]))
    position = {id(token): index for index, token in enumerate(document.tokens)}
    printed.sort(key=lambda excerpt: position.get(id(excerpt.at), 0))
    return [*found, *printed, *_asides(document.tokens)]


def _printed(kind: str, tokens: list[Token]) -> Excerpt:
    return Excerpt(
        kind, tokens[0], tokens, PrintedStatement("", kind, tokens[0], read_wording(tokens))
    )


def _asides(tokens: list[Token]) -> Iterator[Excerpt]:
    for index, token in enumerate(tokens):
        if token.text in _ASIDES or token.text in _TITLED_BOXES:
            stream = Stream(tokens[index + 1 : index + 2000])
            stream.take("*")
            option = stream.optional() or []
            if token.text in _ASIDES:
                yield Excerpt(_ASIDES[token.text], token, [token, *option, *stream.argument()])
            elif any("title" in each.text for each in option):
                yield Excerpt("title of a box", token, [token, *option])
