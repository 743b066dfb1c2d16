"""Which proof belongs to which statement, wherever in the paper it stands."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from pacecheck.audit.latex.tokens import BLANK, PARAGRAPH, Token, spell
from pacecheck.audit.latex.vocabulary import is_proof, role_of, words
from pacecheck.audit.structure import Passage, Structure
from pacecheck.audit.wording import Citation, Prose, read_wording

# In "Proof of A using B", B is not what is proved.
_MEANS = words("using via by from assuming given with modulo under based cf see follows is uses")
_RESTATING = words("restated restatement restating repeated of again formal full version")
_ELSEWHERE = re.compile(r"appendi|deferred|postponed|supplement", re.IGNORECASE)


@dataclass
class Proofs:
    tokens: dict[Passage, list[Token]] = field(default_factory=lambda: defaultdict(list))
    # Results that are stated as steps within the proof of another.
    steps: dict[Passage, list[Passage]] = field(default_factory=lambda: defaultdict(list))
    # The original of each statement that only repeats one.
    copies: dict[Passage, Passage] = field(default_factory=dict)
    # What each proof environment proves.
    subjects: dict[Passage, list[Passage]] = field(default_factory=dict)


class _Matcher:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.proofs = Proofs()
        self.proved: set[Passage] = set()
        # The statements of this section that a proof could be for, under the block around them.
        self.waiting: dict[Passage | None, list[Passage]] = defaultdict(list)
        self.latest: dict[Passage | None, Passage] = {}
        self.by_kind: dict[str, list[Passage]] = defaultdict(list)
        # What the heading "Proof of ..." above us is about, and its level.
        self.section: tuple[Passage, int] | None = None

    def run(self) -> Proofs:
        in_passing: dict[Passage, list[Token]] = {}
        previous = None
        for block in self.structure.blocks:
            if block.part == "heading":
                self._heading(block)
            elif block.part == "proof":
                self._proof(block)
            elif block.part == "statement":
                self._statement(block)
            elif block.restates:
                self._await(block.restates, block.parent)
            elif block.part == "text":
                if self.section and any(token.text not in BLANK for token in block.tokens):
                    self.proofs.tokens[self.section[0]] += [*block.tokens, block.at.becomes(" ")]
                elif previous and previous.part == "statement":
                    in_passing[previous] = _proof_in_prose(block.tokens)
            previous = block
        for statement, tokens in in_passing.items():
            if tokens and statement not in self.proofs.tokens:
                self.proofs.tokens[statement] = tokens
        for copy, original in self.proofs.copies.items():
            if original in self.proofs.tokens:
                self.proofs.tokens.setdefault(copy, self.proofs.tokens[original])
        return self.proofs

    def _await(self, statement: Passage, parent: Passage | None) -> None:
        self.latest[parent] = statement
        if role_of(statement.kind) not in ("definition", "assumption"):
            self.waiting[parent].append(statement)

    def _statement(self, block: Passage) -> None:
        self.by_kind[block.kind].append(block)
        # A copy under a title such as "Theorem 1, restated" stands for the original.
        said = {word.lower() for word in read_wording(block.title).skeleton if word.isalpha()}
        copied = self._named(block.title, title=True) if said <= _RESTATING else []
        for original in copied[:1]:
            self.proofs.copies[block] = original
        self._await(self.proofs.copies.get(block, block), block.parent)
        around = [self.section[0]] if self.section else []
        if role_of(block.kind) == "result":
            for subject in self.proofs.subjects.get(block.parent, []) if block.parent else around:
                self.proofs.steps[subject].append(block)

    def _heading(self, block: Passage) -> None:
        if self.section and block.level <= self.section[1]:
            self.section = None
        # Past a section's end, only a result that lacks a proof can get one with no title.
        latest = self.latest.get(None)
        if (
            latest
            and block.level < 3
            and (role_of(latest.kind) != "result" or latest in self.proved)
        ):
            del self.latest[None]
        about_proof = any(is_proof(token.text) for token in block.title if token.text.isalpha())
        subjects = self._named(block.title, title=True) if about_proof else []
        if subjects or (block.level < 4 and not self.section):
            self.waiting[None] = subjects[::-1]
        if len(subjects) == 1:
            self.section = (subjects[0], block.level)

    def _proof(self, block: Passage) -> None:
        subjects = (
            self._statements(tuple(block.proves))
            or self._named(block.title, title=True)
            or self._named(block.tokens, title=False)
            or self._numbered(block.title)
            or self._nearest(block.parent)
        )
        self.proofs.subjects[block] = subjects
        for subject in subjects:
            self.proofs.tokens[subject] += [*block.tokens, block.at.becomes(" ")]
            self.proved.add(subject)
            if self.section and self.section[0] is subject:
                self.section = None

    def _named(self, tokens: list[Token], *, title: bool) -> list[Passage]:
        """The statements that a title, or the first words of a proof, say are proved."""
        if not title:
            tokens = _opening(tokens)
            bare = re.match(r"\{([^{}]+)\}", spell(tokens))
            if bare and bare[1] in self.structure.labels:
                return self._statements((bare[1],))
        for piece in read_wording(tokens).pieces:
            if isinstance(piece, Prose):
                said = [word.lower() for word in piece.words]
                first = next((word for word in said if word.isalpha()), "")
                if not (title or is_proof(first) or first == "of"):
                    break
                if _MEANS.intersection(said) or "." in said:
                    break
                title = True
            elif title and isinstance(piece, Citation):
                return self._statements(piece.labels)
            elif not title:
                break
        return []

    def _statements(self, labels: tuple[str, ...]) -> list[Passage]:
        targets = (self.structure.labels.get(label) for label in labels)
        return [t.block for t in targets if t and t.block.part == "statement"]

    def _numbered(self, title: list[Token]) -> list[Passage]:
        """For "Proof of Theorem 2", typed with no reference: the first theorem still unproved."""
        match = re.search(r"of (\w+)[ ~][A-Z]?\.?[0-9]", spell(title))
        candidates = self.by_kind[match[1].lower()] if match else []
        while candidates and candidates[0] in self.proved:
            candidates.pop(0)
        return candidates[:1]

    def _nearest(self, parent: Passage | None) -> list[Passage]:
        waiting = self.waiting[parent]
        while waiting and waiting[-1] in self.proved and waiting[-1] is not self.latest.get(parent):
            waiting.pop()
        # A remark may stand between a result and its proof.
        for index in range(len(waiting) - 1, max(len(waiting) - 5, -1), -1):
            statement = waiting[index]
            if role_of(statement.kind) != "remark":
                if statement not in self.proved or index == len(waiting) - 1:
                    return [waiting.pop(index)]
                break
        if waiting:
            return [waiting.pop()]
        if parent and parent.part == "statement":
            return [parent]
        if parent:
            return self.proofs.subjects.get(parent, [])
        return [self.latest[None]] if None in self.latest else []


def _opening(tokens: list[Token]) -> list[Token]:
    """The first few tokens, with any braces that they open closed again."""
    start = tokens[:60]
    return start + [token.becomes("}") for token in start if token.text == "{"]


def _proof_in_prose(tokens: list[Token]) -> list[Token]:
    """The paragraph after a statement, if it begins "Proof" or "The proof"."""
    paragraph: list[Token] = []
    for token in tokens:
        if token.text == PARAGRAPH and paragraph:
            break
        if paragraph or token.text not in BLANK:
            paragraph.append(token)
    said = [token.text for token in paragraph if token.text.isalpha() or token.text == "\\proof"]
    begins_a_proof = any(map(is_proof, said[:2]))
    return paragraph if begins_a_proof and not _ELSEWHERE.search(spell(paragraph)) else []


def attach_proofs(structure: Structure) -> Proofs:
    return _Matcher(structure).run()
