"""Cuts an expanded paper into statements, proofs, headings and the text between them."""

import re
from dataclasses import dataclass, field

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.tokens import Stream, Token, marked, spell

_KEY = re.compile(r"(?:^|,) ?(name|note|label|restate|store|store\*) ?= ?(\{[^{}]*\}|[^,]*)")
_ENDS_OF_SECTIONS = ("\\appendix", "\\bibliography", "\\printbibliography")


@dataclass(eq=False)
class Passage:
    """`part` is statement, algorithm, restatement, proof, heading or text."""

    part: str
    at: Token
    parent: "Passage | None" = None
    environment: str = ""
    kind: str = ""
    level: int = 0
    label: str | None = None
    number: str | None = None
    title: list[Token] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)
    # What leanblueprint's \uses and \proves name.
    uses: list[str] = field(default_factory=list)
    proves: list[str] = field(default_factory=list)
    restates: "Passage | None" = None


@dataclass(eq=False)
class Target:
    """What a label names: a block, or an equation, item or figure inside one."""

    at: Token
    block: Passage
    environment: str = ""
    start: int = 0
    end: int | None = None


@dataclass
class Structure:
    blocks: list[Passage] = field(default_factory=list)
    labels: dict[str, Target] = field(default_factory=dict)
    # Every equation, item and figure, with a label or without.
    numbered: list[Target] = field(default_factory=list)
    # Short titles and options, which are in no title or wording.
    options: list[list[Token]] = field(default_factory=list)
    # A \tag such as CP1, by which the text can name a formula with no \ref.
    tags: dict[str, Passage] = field(default_factory=dict)


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.stream = Stream(document.tokens, whole=True)
        self.result = Structure()
        self.restatable: dict[str, Passage] = {}
        # keytheorems may print a statement before the place where it is stored.
        self.stored: list[tuple[Passage, str]] = []
        # One entry for each open environment: the block or numbered thing it began, if any.
        self.open: list[Passage | Target | None] = []
        self.inside: Passage | None = None
        self.numbered: list[Target] = []
        self.text = self._add("text", self.stream.stack[-1])

    def run(self) -> Structure:
        while (token := self.stream.next()).text:
            if token.text[0] != "\\" or not self._command(token):
                (self.inside or self.text).tokens.append(token)
        for block, name in self.stored:
            block.restates = self.restatable.get(name)
        return self.result

    def _add(self, part: str, at: Token) -> Passage:
        self.result.blocks.append(Passage(part, at, self.inside))
        return self.result.blocks[-1]

    def _resume(self, at: Token) -> None:
        if not self.inside:
            self.text = self._add("text", at)

    def _command(self, token: Token) -> bool:
        """Whether the command belongs to the paper's structure and not to its text."""
        text, current = token.text, self.inside or self.text
        if (name := marked(text, "\\begin")) is not None:
            return self._begin(name, token)
        if text.startswith("\\end{") and self.open:
            return self._end(token)
        if (label := marked(text, "\\label")) is not None:
            self._label(label, token)
        elif (label := marked(text, "\\uses")) is not None:
            current.uses.append(label)
        elif (label := marked(text, "\\proves")) is not None:
            current.proves.append(label)
        elif text == "\\getkeytheorem":
            self.stream.optional()
            self.stored.append((self._add("restatement", token), self.stream.name()))
            self._resume(token)
        elif text in vocabulary.HEADINGS and not self.inside:
            self.stream.take("*")
            self.result.options.append(self.stream.optional() or [])
            heading = self._add("heading", token)
            heading.level, heading.title = vocabulary.HEADINGS[text], self.stream.argument()
            self._resume(token)
            self.text.title = heading.title
            self.stream.push([t for t in heading.title if t.text.startswith("\\label{")])
        elif text in _ENDS_OF_SECTIONS and not self.inside:
            self._add("heading", token)
            self._resume(token)
        elif text in self.restatable:
            self.stream.take("*")
            self._add("restatement", token).restates = self.restatable[text]
            self._resume(token)
        elif text == "\\caption" and current.part == "algorithm":
            self.result.options.append(self.stream.optional() or [])
            self._title(current, self.stream.argument())
        elif text == "\\tag":
            self.stream.take("*")
            self.result.tags[self.stream.name()] = current
        else:
            if text == "\\item" and self.numbered and self.open[-1] is self.numbered[-1]:
                item = self.numbered[-1]
                item.end = len(item.block.tokens)
                self.open[-1] = self.numbered[-1] = Target(token, item.block, "item", item.end)
                self.result.numbered.append(self.numbered[-1])
            return False
        return True

    def _begin(self, name: str, token: Token) -> bool:
        stream, document = self.stream, self.document
        title, command = None, ""
        if name.rstrip("*") == "restatable":
            title, name, command = stream.optional(), stream.name(), stream.name()
        if kind := document.kind_of(name) or (name if command else ""):
            part = "statement"
        elif name.rstrip("*") in vocabulary.ALGORITHMS:
            part, kind = "algorithm", "algorithm"
        elif document.is_proof(name):
            part = "proof"
        else:
            current = self.inside or self.text
            target = Target(token, current, name.rstrip("*"), len(current.tokens))
            numbered = target.environment in vocabulary.NUMBERED
            self.open.append(target if numbered else None)
            self.numbered += [target] if numbered else []
            self.result.numbered += [target] if numbered else []
            return False
        block = self.inside = self._add(part, token)
        block.environment, block.kind = name, kind
        block.number = (document.numbers.get(token) or [None]).pop(0)
        self.open.append(block)
        if command:
            self.restatable["\\" + command] = block
        title = title or stream.optional() or []
        if (prefix := document.label_prefixes.get(name.rstrip("*"))) is not None:
            self._title(block, [t for t in title if "label=" in spell(title)])
            self.result.options.append(title)
            title = stream.argument()
            if name[-1] != "*" and (label := stream.name()):
                self._label(f"{prefix}:{label}" if prefix else label, token)
        if part != "algorithm":
            self._title(block, title)
        return True

    def _title(self, block: Passage, title: list[Token]) -> None:
        if sum(token.text == "$" for token in title) % 2:
            # The bracket began an interval, and was closed by one inside a later formula.
            self.stream.push([block.at.becomes("["), *title, block.at.becomes("]")])
            return
        keys = {key: value.strip("{} ") for key, value in _KEY.findall(spell(title))}
        if keys:
            if _KEY.sub("", spell(title)).strip() or {"name", "note"} <= keys.keys():
                self.result.options.append(title)
            title = [block.at.becomes(keys.get("name") or keys.get("note") or " ")]
        if "label" in keys:
            self._label(keys["label"], block.at)
        if name := keys.get("store") or keys.get("store*"):
            self.restatable[name] = block
        if "restate" in keys:
            self.restatable["\\" + keys["restate"]] = block
        for token in title:
            if (label := marked(token.text, "\\label")) is not None:
                self._label(label, token)
            else:
                block.title.append(token)

    def _end(self, token: Token) -> bool:
        closed = self.open.pop()
        if isinstance(closed, Passage):
            self.inside = closed.parent
            self._resume(token)
            return True
        if closed:
            self.numbered.pop()
            closed.end = len(closed.block.tokens) + (closed.environment != "item")
        return False

    def _label(self, label: str, token: Token) -> None:
        current = self.inside or self.text
        if self.numbered and self.numbered[-1].block is current:
            target = self.numbered[-1]
        else:
            target = Target(token, current)
            current.label = current.label or label
        if first := self.result.labels.get(label):
            self.document.warn(token, f"the label {label} is repeated; see {first.at.place}")
        else:
            self.result.labels[label] = target


def read_structure(document: Document) -> Structure:
    return _Reader(document).run()
