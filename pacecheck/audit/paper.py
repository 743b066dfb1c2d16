"""A paper as the audit sees it: its statements, their proofs and what each one uses."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from pacecheck.audit import slips
from pacecheck.audit.excerpts import Excerpt, excerpts_of
from pacecheck.audit.latex.document import Slip
from pacecheck.audit.latex.reader import expand
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.tokens import PARAGRAPH, Token, marked, spell
from pacecheck.audit.latex.vocabulary import DISPLAYS
from pacecheck.audit.proofs import Proofs, attach_proofs
from pacecheck.audit.sentences import sentences
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.structure import Passage, Structure, Target, read_structure
from pacecheck.audit.wording import Prose, Ranges, Wording, read_wording

PROSE = "prose"


@dataclass
class Paper:
    name: str
    statements: list[PrintedStatement]
    algorithms: list[PrintedStatement]
    sentences: list[PrintedStatement]
    # A fingerprint of what each label names.
    anchors: dict[str, str]
    # The labels of equations and list items that stand in the text between statements.
    loose: set[str]
    whole: bool
    warnings: list[Slip]
    structure: Structure
    excerpts: list[Excerpt]
    # The files that were read, the main one first, and where each missing one is included.
    files: list[str]
    missing: dict[str, Token]
    # Whether one of those is in the preamble, and so may declare kinds of statement.
    lacks_definitions: bool
    # Where each label is first cited.
    references: dict[str, Token]
    # The sentences that have been given an id.
    tracked: list[PrintedStatement] = field(default_factory=list)
    # The letter that the source has for each one that our wordings have in its place.
    renamed_letters: dict[str, str] = field(default_factory=dict)
    _copies: dict[tuple[PrintedStatement, str], PrintedStatement] = field(default_factory=dict)

    @property
    def start(self) -> Token:
        return Token("", self.files[0], 1)

    @cached_property
    def all_anchors(self) -> set[str]:
        """A fingerprint of everything that a label could name."""
        blocks = [Target(block.at, block) for block in self.structure.blocks]
        return {_anchor(target) for target in (*self.structure.numbered, *blocks)}

    def copy_of(self, sentence: PrintedStatement, id: str) -> PrintedStatement:
        """For a sentence that is tracked under a second id, since it makes two claims."""
        return self._copies.setdefault((sentence, id), replace(sentence, id=id))

    @property
    def entries(self) -> list[PrintedStatement]:
        return [*self.statements, *self.algorithms, *self.tracked]


def read_paper(
    path: Path, *, root: Path | None = None, main: str | None = None, revision: str | None = None
) -> Paper:
    """With a git `revision`, the paper is read as it was then."""
    document = expand(Sources(path, root=root, main=main, revision=revision))
    structure = read_structure(document)
    proofs, ranges = attach_proofs(structure), _ranges(structure)
    found = {
        block: _statement(block, proofs, ranges)
        for block in structure.blocks
        if block.part in ("statement", "algorithm")
    }
    make_ids_unique(list(found.values()))
    _link(found, structure, proofs)
    prose = {
        PrintedStatement("", PROSE, sentence[0], read_wording(sentence, ranges)): sentence
        for block in structure.blocks
        if block.part == "text"
        for sentence in filter(None, sentences(block.tokens))
    }
    statements = [found[block] for block in found if block.part == "statement"]
    return Paper(
        name=str(path),
        statements=statements,
        algorithms=[found[block] for block in found if block.part == "algorithm"],
        sentences=list(prose),
        anchors=_anchors(structure),
        loose={label for label, target in structure.labels.items() if _is_loose(target)},
        whole=document.whole,
        warnings=slips.find(document, structure, statements, [*found.values(), *prose]),
        structure=structure,
        excerpts=excerpts_of(document, structure, proofs, prose),
        files=document.files,
        missing=document.missing,
        lacks_definitions=document.lacks_definitions,
        references={
            token.text[5:-1]: token
            for token in reversed(document.tokens)
            if token.text.startswith("\\ref{")
        },
    )


def make_ids_unique(statements: list[PrintedStatement]) -> None:
    taken = Counter[str]()
    for statement in statements:
        taken[statement.id] += 1
        if taken[statement.id] > 1:
            statement.id += f"#{taken[statement.id]}"


def _statement(block: Passage, proofs: Proofs, ranges: Ranges) -> PrintedStatement:
    wording = read_wording(block.tokens, ranges)
    return PrintedStatement(
        id=block.label or f"{block.kind.replace(' ', '-')}:{wording.fingerprint[:6]}",
        kind=block.kind,
        at=block.at,
        wording=wording,
        environment=block.environment,
        label=block.label,
        title=spell(block.title) or None,
        number=block.number,
        proof=read_wording(proofs.tokens[block], ranges) if block in proofs.tokens else None,
    )


def _ranges(structure: Structure) -> Ranges:
    by_kind: dict[str, list[str]] = {}
    position: dict[str, tuple[str, int]] = {}
    for block in structure.blocks:
        if block.part == "statement" and block.label:
            labels = by_kind.setdefault(block.kind, [])
            position[block.label] = (block.kind, len(labels))
            labels.append(block.label)

    def between(first: str, last: str) -> tuple[str, ...] | None:
        if first not in position or last not in position or position[first][0] != position[last][0]:
            return None
        return tuple(by_kind[position[first][0]][position[first][1] : position[last][1] + 1])

    return between


def _link(found: dict[Passage, PrintedStatement], structure: Structure, proofs: Proofs) -> None:
    def owners(block: Passage) -> list[PrintedStatement]:
        return [found[b] for b in proofs.subjects.get(block, [block]) if b in found]

    def cited(labels: list[str]) -> list[PrintedStatement]:
        targets = [structure.labels[label] for label in labels if label in structure.labels]
        return [owner for target in targets for owner in owners(target.block)]

    def named(wording: Wording) -> list[PrintedStatement]:
        words = (w for piece in wording.pieces if isinstance(piece, Prose) for w in piece.words)
        tags = [w for w in words if w in structure.tags and not w.isdigit() and len(w) > 1]
        return cited(wording.cites) + [s for tag in tags for s in owners(structure.tags[tag])]

    declared = {block: list(block.uses) for block in found}
    for proof, subjects in proofs.subjects.items():
        for subject in subjects:
            declared[subject] += proof.uses
    last_result: list[PrintedStatement] = []
    lead_in: list[Token] = []
    for block in structure.blocks:
        if statement := found.get(block):
            mentions = named(statement.wording) + cited(block.uses)
            uses = mentions + [found[step] for step in proofs.steps.get(block, [])]
            uses += cited(declared[block])
            if statement.proof:
                uses += named(statement.proof)
            elif statement.kind == "corollary":
                # With no proof, it follows from what introduces it or else from the last result.
                uses += cited(_last_paragraph_cites(lead_in)) or last_result
            statement.mentions = [s for s in dict.fromkeys(mentions) if s is not statement]
            statement.uses = [s for s in dict.fromkeys(uses) if s is not statement]
            if statement.role == "result" and not block.parent:
                last_result = [statement]
        lead_in = block.tokens if block.part == "text" else []


def _last_paragraph_cites(tokens: list[Token]) -> list[str]:
    labels, ended = list[str](), False
    for token in tokens:
        if ended and token.text.strip():
            labels, ended = [], False
        ended = ended or token.text == PARAGRAPH
        labels += filter(None, [marked(token.text, "\\ref")])
    return labels


def _is_loose(target: Target) -> bool:
    return target.block.part == "text" and target.environment in DISPLAYS | {"item"}


def _anchor(target: Target) -> str:
    block = target.block
    if target.environment:
        tokens = block.tokens[target.start : target.end]
    else:
        tokens = block.title if block.part == "text" else block.tokens
    return read_wording(tokens).fingerprint[:8]


def _anchors(structure: Structure) -> dict[str, str]:
    known: dict[Target | Passage, str] = {}
    anchors = {}
    for label, target in structure.labels.items():
        thing = target if target.environment else target.block
        if thing not in known:
            known[thing] = _anchor(target)
        anchors[label] = known[thing]
    return anchors
