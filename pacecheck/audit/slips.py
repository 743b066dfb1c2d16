"""Mistakes that can be seen in the source alone."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import chain

from pacecheck.audit.false_arithmetic import false_comparisons
from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.document import Document, Slip
from pacecheck.audit.latex.tokens import Stream, Token, marked, spell
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.structure import Structure

Found = Iterator[tuple[Token, str]]
_NEEDS_BACKSLASH = {name[1:] for name in vocabulary.REFERENCES | vocabulary.CITATIONS} | {"label"}


def find(
    document: Document,
    structure: Structure,
    statements: list[PrintedStatement],
    passages: list[PrintedStatement],
) -> list[Slip]:
    found = chain(
        _in_tokens(document, structure),
        _undeclared(document, structure),
        _unproved(statements, passages),
        _circular(statements),
        _miscalculated(passages),
    )
    return sorted({*document.slips, *(Slip(at.file, at.line, text) for at, text in found)})


def _in_tokens(document: Document, structure: Structure) -> Found:
    tokens = document.tokens
    endnotes = []
    # A fragment, or a paper that reads another's labels, may cite what we cannot see.
    has_all_labels = document.whole and not (document.has_outside_labels or document.missing)
    for index, token in enumerate(tokens):
        text = token.text
        if len(text) < 3:
            continue
        if text.startswith("\\ref{") and has_all_labels and text[5:-1] not in structure.labels:
            yield token, f"the label {text[5:-1]} is undefined"
        elif text in _NEEDS_BACKSLASH or (text.endswith("ref") and text.isalpha()):
            rest = spell(tokens[index + 1 : index + 40])
            known = text in _NEEDS_BACKSLASH or rest[1:].split("}")[0] in structure.labels
            if known and tokens[index + 1 : index + 2] and tokens[index + 1].text == "{":
                yield token, f"{text}{rest.split('}')[0]}}} lacks its backslash"
        elif text == "\\includegraphics":
            stream = Stream(tokens[index + 1 : index + 100])
            stream.optional()
            if stream.take("{") and stream.take("}"):
                yield token, "\\includegraphics names no file"
        elif text == "\\endnote" and "endnotes" in document.packages:
            endnotes.append(token)
    if endnotes and all(token.text != "\\theendnotes" for token in tokens):
        yield endnotes[0], "\\endnote is used, but there is no \\theendnotes to print the notes"


def _undeclared(document: Document, structure: Structure) -> Found:
    """Speaks only where no class or package that we cannot see is likely to declare the name."""
    plain = bool(vocabulary.PLAIN_CLASSES.match(document.document_class))
    known_class = plain or bool(vocabulary.declared_by(document.document_class))
    all_known = plain and document.packages <= vocabulary.KNOWN_PACKAGES
    first: dict[str, Token] = {}
    for block in structure.blocks:
        if block.part == "statement":
            first.setdefault(block.environment, block.at)
    for token in document.tokens:
        if token.text[-1] == "}" and (name := marked(token.text, "\\begin")):
            first.setdefault(name, token)
    kinds = sorted({*vocabulary.USUAL_KINDS, *document.kinds, "proof"})
    for name, at in first.items():
        known = name.rstrip("*") in vocabulary.KNOWN_ENVIRONMENTS
        if known or name in document.environments or name in document.kinds:
            continue
        message = f"the environment {name} is never declared"
        if document.kind_of(name):
            if known_class:
                yield at, message
        elif similar := get_close_matches(name.lower(), kinds, n=1, cutoff=0.8):
            yield at, f"{message}, so it is not counted; is {similar[0]} meant?"
        elif all_known:
            yield at, message


def _unproved(statements: list[PrintedStatement], passages: list[PrintedStatement]) -> Found:
    # As in "In this section we prove Theorem 2", where the running text is the proof.
    announced = {
        label
        for passage in passages
        if passage.wording.cites and (words := set(passage.wording.skeleton)) >= {"this", "section"}
        if words & {"prove", "proving", "proof"}
        for label in passage.wording.cites
    }
    for statement in statements:
        # A corollary is often left to the reader, and a quoted result to its source.
        quoted = "\\cite" in (statement.title or "") or "\\cite" in statement.wording.keys[:2]
        excused = quoted or statement.kind == "corollary" or statement.label in announced
        if statement.role == "result" and not statement.proof and not excused:
            name = ": ".join(filter(None, [statement.number, statement.label])) or statement.id
            yield statement.at, f"{name} has no proof"


def _circular(statements: list[PrintedStatement]) -> Found:
    """A depth-first search along the results that each proof cites."""
    results = {s.label: s for s in statements if s.label and s.role == "result"}
    cites = {
        label: [c for c in dict.fromkeys(s.proof.cites if s.proof else []) if c != label]
        for label, s in results.items()
    }
    done: set[str] = set()
    for start in results:
        path = {} if start in done else {start: iter(cites[start])}
        while path:
            label = next(reversed(path))
            cited = next(path[label], None)
            if cited is None:
                done.add(path.popitem()[0])
            elif cited in path:
                cycle = [*list(path)[list(path).index(cited) :], cited]
                yield results[cited].at, f"circular citations in proofs: {' -> '.join(cycle)}"
                path[label] = iter(())
            elif cited in results and cited not in done:
                path[cited] = iter(cites[cited])


def _miscalculated(passages: list[PrintedStatement]) -> Found:
    for passage in passages:
        for formula in passage.wording.formulas + (passage.proof.formulas if passage.proof else []):
            for message in false_comparisons(formula.tokens):
                yield formula.at, f"{message}, in {formula.source[:80]}"
