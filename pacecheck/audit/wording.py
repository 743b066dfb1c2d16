"""What a passage says, apart from how it is typed: its words, formulas and citations."""

import hashlib
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.formulas import enclosed, normalise, skip_length
from pacecheck.audit.latex.tokens import VERBATIM, Stream, Token, marked, spell

FORMULA = "<formula>"
CITATION = "<citation>"

_CLOSING = {"$": "$", "\\(": "\\)", "\\[": "\\]"}
_STYLE = (symbols.TEXT | symbols.INVISIBLE | symbols.TRANSPARENT) | {
    *symbols.SWITCHES,
    *vocabulary.commands("em sc sl textsl underline uline hl"),
    *"{}",
}
_PRINTS = {
    "\\ss": "ß",
    "\\i": "i",
    "\\o": "ø",
    "\\l": "ł",
    "\\S": "§",
    "\\ldots": "...",
    "\\dots": "...",
    "\\textendash": "-",
    "\\textemdash": "-",
    "\\endnote": " \\footnote ",
}
_TYPOGRAPHY = (
    (re.compile("``|''|[“”„]"), '"'),
    (re.compile("[`‘’]"), "'"),
    (re.compile("[-‐‑–—]+"), "-"),
    (re.compile("…"), "..."),
)
_HYPHEN = re.compile(r"(?<=[^\W\d_]{2}) - (?=[^\W\d_]{2})")
_BRACKETED_CITATION = re.compile(rf"\(\0({CITATION}(?:\0{CITATION})*)\0\)")
_WITHOUT_OPTIONS = vocabulary.LAYOUT - {"mdframed", "tcolorbox"}
_WORD = re.compile(r"\\[a-zA-Z]+|\w+|\S")
_ITEM_NUMBER = re.compile(r"\(?([0-9]+|[a-zA-Z]|[ivx]+)[.)]?|-*|\$\\bullet\$")
# What \Cref would print by itself before the number.
_NAME_OF_TARGET = re.compile(
    r"(theorem|lemma|lemmata|proposition|corollar(y|ie)|definition|assumption|remark|claim|example"
    r"|conjecture|observation|fact|axiom|algorithm|(sub)?section|chapter|appendi(x|ce)|equation"
    r"|figure|table|satz|§)s?",
    re.IGNORECASE,
)
_ABBREVIATION = re.compile(r"(thm|lem|prop|cor|def|sec|eq|eqn|fig|alg)s?", re.IGNORECASE)


@dataclass(frozen=True)
class Prose:
    words: tuple[str, ...]


@dataclass(frozen=True)
class Formula:
    """`tokens` are as `latex.formulas` spells them. `source` is as typed, with macros expanded."""

    tokens: tuple[str, ...]
    source: str
    at: Token
    # The line of each relation sign among the tokens, since a display may run over many.
    lines: tuple[int, ...] = field(default=(), compare=False)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(key for token in self.tokens for key in _keys(token))

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.keys)


@dataclass(frozen=True)
class Citation:
    """A reference, or a list of them such as "Assumptions 1, 2 and 4"."""

    labels: tuple[str, ...]


Piece = Prose | Formula | Citation
# The labels that a range from one to another stands for, if that is known.
Ranges = Callable[[str, str], tuple[str, ...] | None]


@dataclass(frozen=True)
class Wording:
    pieces: tuple[Piece, ...]

    @property
    def formulas(self) -> list[Formula]:
        return [piece for piece in self.pieces if isinstance(piece, Formula)]

    @cached_property
    def cites(self) -> list[str]:
        """The cited labels, in order and with repeats."""
        labels: list[str] = []
        for piece in self.pieces:
            if isinstance(piece, Citation):
                labels += piece.labels
            elif isinstance(piece, Formula):
                labels += [t[5:-1] for t in piece.tokens if t.startswith("\\ref{")]
        return labels

    @cached_property
    def keys(self) -> list[str]:
        """Everything but the labels, which can be renamed, and where a formula starts or ends."""
        keys: list[str] = []
        for piece in self.pieces:
            if isinstance(piece, Citation):
                keys += [CITATION] * len(piece.labels)
            else:
                keys += piece.keys if isinstance(piece, Formula) else piece.words
        return keys

    @property
    def skeleton(self) -> list[str]:
        """The words, with one placeholder for each formula and for each list of citations."""
        words: list[str] = []
        for piece in self.pieces:
            if isinstance(piece, Prose):
                words += piece.words
            else:
                words.append(FORMULA if isinstance(piece, Formula) else CITATION)
        return words

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.keys)

    @cached_property
    def loose(self) -> str:
        """A fingerprint in which "component-wise" is "componentwise", and (1) is 1 if cited."""
        keys: list[str] = []
        for piece in self.pieces:
            if isinstance(piece, Prose):
                keys += _HYPHEN.sub("", " ".join(piece.words)).split(" ")
            else:
                keys += Wording((piece,)).keys
        return fingerprint([_BRACKETED_CITATION.sub(r"\1", "\0".join(keys))])

    @cached_property
    def sketch(self) -> frozenset[int]:
        """Short hashes of neighbouring pairs, in no order: enough to know the passage again."""
        keys = ["", *(key for key in self.keys if key not in ("{", "}")), ""]
        return frozenset(zlib.crc32(f"{a} {b}".encode()) & 0xFFFF for a, b in pairwise(keys))


def fingerprint(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def _keys(token: str) -> tuple[str, ...]:
    if len(token) == 1:
        return (token,)
    if token.startswith("\\ref{"):
        return (CITATION,)
    if token[0].isdigit() and re.fullmatch(r"[0-9]{1,30}\.[0-9]{1,30}", token):
        top, bottom = map(str, Fraction(token).as_integer_ratio())
        return (top,) if bottom == "1" else ("\\frac", "{", top, "}", "{", bottom, "}")
    # A word reads the same inside a formula and outside it; a lone upright letter may not.
    word = marked(token, "\\text")
    return (word if word and (len(word) > 1 or word == "a") else token,)


def read_wording(tokens: list[Token], ranges: Ranges = lambda first, last: None) -> Wording:
    stream = Stream(tokens)
    pieces: list[Piece] = []
    text: list[str] = []

    def add(piece: Piece | None) -> None:
        if words := _words("".join(text)):
            pieces.append(Prose(words))
        text.clear()
        pieces.extend([piece] if piece else [])

    while (token := stream.next()).text:
        if token.text == " " or token.text[0].isalnum():
            text.append(token.text)
        elif (mathematics := _mathematics(token, stream)) is not None:
            source = spell(mathematics)
            lines = (each.line for each in mathematics if is_relation(each.text))
            for formula in normalise(mathematics):
                length = len(formula)
                while length and formula[length - 1] in (".", ",", ";"):
                    length -= 1
                if length:
                    own = tuple(islice(lines, sum(map(is_relation, formula))))
                    add(Formula(formula[:length], source, token, own))
                text += formula[length:]
        elif (label := marked(token.text, "\\ref")) is not None:
            add(Citation((label,)))
        else:
            text.append(_printed(token.text, stream))
    add(None)
    return Wording(_with_lists_of_citations(_with_plain_letters(pieces), ranges))


def is_relation(token: str) -> bool:
    return symbols.USUAL_SPELLING.get(token, token) in symbols.RELATIONS


def _with_plain_letters(pieces: list[Piece]) -> list[Piece]:
    used = {token for piece in pieces if isinstance(piece, Formula) for token in piece.tokens}
    plain = {a: b for a, b in symbols.VARIANTS.items() if a in used and b not in used}
    return [
        replace(piece, tokens=tuple(plain.get(token, token) for token in piece.tokens))
        if plain and isinstance(piece, Formula)
        else piece
        for piece in pieces
    ]


def _words(text: str) -> tuple[str, ...]:
    for pattern, plain in _TYPOGRAPHY:
        text = pattern.sub(plain, text)
    return tuple(_WORD.findall(unicodedata.normalize("NFC", text)))


def _mathematics(token: Token, stream: Stream) -> list[Token] | None:
    if token.text == "\\ensuremath":
        return stream.argument()
    if token.text in _CLOSING:
        doubled = token.text == stream.peek() == "$" and stream.next()
        body, depth = [], 0
        while stream.peek() and (depth > 0 or stream.peek() != _CLOSING[token.text]):
            body.append(stream.next())
            depth += (body[-1].text == "{") - (body[-1].text == "}")
        stream.next()
        if doubled:
            stream.take("$")
        return body
    name = marked(token.text, "\\begin")
    if name and name.rstrip("*") in vocabulary.DISPLAYS:
        if name.startswith(("alignat", "IEEE")):
            stream.argument()
        return enclosed(stream, name)
    return None


def _printed(text: str, stream: Stream) -> str:
    if text in symbols.SPACING:
        return "" if text == "\\/" else " "
    if text in _STYLE or text.startswith("\\label{"):
        return ""
    if text[0] == VERBATIM:
        return f" {text[1:]} "
    if text[0] != "\\" or text in _PRINTS:
        return _PRINTS.get(text, text)
    if text[1:] in symbols.TEXT_ACCENTS:
        letter = stream.name()
        return _PRINTS.get(letter, letter) + symbols.TEXT_ACCENTS[text[1:]]
    if text == "\\\\":
        skip_length(stream)
        return " "
    if text in symbols.INVISIBLE_WITH_ARGUMENT:
        stream.take("*")
        stream.optional()
        stream.argument()
        return ""
    if text == "\\item":
        tag = stream.optional() or []
        stream.push(tag if not _ITEM_NUMBER.fullmatch(spell(tag)) else [])
        return " • "
    name = marked(text, "\\begin") or marked(text, "\\end") or ""
    if name.rstrip("*") in vocabulary.LISTS or name in vocabulary.LAYOUT or name == "algorithmic":
        if text.startswith("\\begin") and name not in _WITHOUT_OPTIONS:
            stream.optional()
        return " "
    return f" {text} "


def _with_lists_of_citations(pieces: list[Piece], ranges: Ranges) -> tuple[Piece, ...]:
    """Makes "Assumptions~\\ref{a} and~\\ref{b}" the same as "\\Cref{a,b}"."""
    result: list[Piece] = []
    for index, piece in enumerate(pieces):
        if not isinstance(piece, Citation):
            if piece != Prose(()):
                result.append(piece)
            continue
        last = result[-1] if result else None
        before = list(last.words) if isinstance(last, Prose) else []
        if before:
            result.pop()
        after = pieces[index + 1] if index + 1 < len(pieces) else None
        if before[-1:] == ["("] and isinstance(after, Prose) and after.words[0] == ")":
            before.pop()
            pieces[index + 1] = Prose(after.words[1:])
        if before[1:] and before[-1] == "." and _ABBREVIATION.fullmatch(before[-2]):
            del before[-2:]
        while before and _NAME_OF_TARGET.fullmatch(before[-1]):
            before.pop()
        last = result[-1] if result else None
        if isinstance(last, Citation):
            if before in ([], [","], ["and"], [",", "and"]):
                result[-1] = Citation(last.labels + piece.labels)
                continue
            if before in (["-"], ["to"]) and (span := ranges(last.labels[-1], piece.labels[0])):
                result[-1] = Citation(last.labels[:-1] + span)
                continue
        result += [Prose(tuple(before)), piece] if before else [piece]
    return tuple(result)
