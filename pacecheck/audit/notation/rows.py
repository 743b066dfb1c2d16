"""A formula's tokens as a row of items, with brackets matched and scripts attached.

The tokens are spelled as the audit spells them: every script and argument is in braces, and a
number or an upright word is one token.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

MOST_SYMBOLS = 200  # a product is as deep as it is long, and terms are walked by recursion
DEEPEST = 20
_ARITY = {"\\frac": 2, "\\xrightarrow": 2, "\\sqrt": 1} | dict.fromkeys(
    ("\\bar", "\\tilde", "\\hat", "\\dot", "\\underline", "\\mathcal", "\\mathbb", "\\mathbf"), 1
)
_ARITY |= {"\\begin{cases}": 1, "\\substack": 1}
_OPENING, _CLOSING, _BARS = ("(", "[", "\\{"), (")", "]", "\\}"), ("|", "\\|")


class Unreadable(Exception):
    """The formula cannot be read with certainty. The message says why."""


class UnknownSymbol(Unreadable):
    def __init__(self, item: "Item") -> None:
        super().__init__(f"${spell((item,))}$ is not in this result's notation")
        self.item = item


@dataclass(frozen=True)
class Item:
    """For a bracket, `symbol` is both of its ends, such as "(]", and `inside` is what it holds."""

    symbol: str
    arguments: tuple["Row", ...] = ()
    below: "Row" = ()
    above: "Row" = ()
    inside: "Row | None" = None

    @property
    def base(self) -> str:
        """As it is written, without its scripts."""
        if self.inside is not None:
            cut = 2 if self.symbol.startswith("\\") else 1
            return f"{self.symbol[:cut]}{spell(self.inside)}{self.symbol[cut:]}"
        return self.symbol + "".join(f"{{{spell(argument)}}}" for argument in self.arguments)

    @property
    def is_bare(self) -> bool:
        return not self.below and not self.above


Row: TypeAlias = tuple[Item, ...]


def scripted(base: str, below: str, above: str) -> str:
    return base + (f"_{{{below}}}" if below else "") + (f"^{{{above}}}" if above else "")


def spell(row: Row) -> str:
    return " ".join(scripted(item.base, spell(item.below), spell(item.above)) for item in row)


def split(row: Row, separators: Container[str]) -> tuple[list[Row], list[str]]:
    """The stretches between the separators, and the separators."""
    stretches: list[Row] = [()]
    found = []
    for item in row:
        if item.symbol in separators and item.is_bare:
            stretches.append(())
            found.append(item.symbol)
        else:
            stretches[-1] += (item,)
    return stretches, found


def read_row(tokens: Sequence[str]) -> Row:
    if sum(token not in ("{", "}", "_", "^") for token in tokens) > MOST_SYMBOLS:
        raise Unreadable(f"it has more than {MOST_SYMBOLS} symbols")
    waiting = ["}", *reversed(tokens)]
    row = _until_brace(waiting, 0)
    if waiting:
        raise Unreadable("its braces do not match")
    return row


def _until_brace(waiting: list[str], depth: int) -> Row:
    if depth > DEEPEST:
        raise Unreadable("it is nested too deeply")

    def braced() -> Row:
        if not waiting or waiting.pop() != "{":
            raise Unreadable("an argument is missing")
        return _until_brace(waiting, depth + 1)

    def script(sign: str) -> Row:
        return braced() if waiting[-1:] == [sign] and waiting.pop() else ()

    items = []
    while waiting and waiting[-1] != "}":
        if waiting[-1] == "{":
            item = Item("{}", inside=braced())
        else:
            symbol = waiting.pop()
            item = Item(symbol, tuple(braced() for _ in range(_ARITY.get(symbol, 0))))
            if symbol == "\\sqrt" and waiting[-1:] == ["{"]:
                raise Unreadable("only square roots are read")
        items.append(replace(item, below=script("_"), above=script("^")))
    if not waiting:
        raise Unreadable("its braces do not match")
    waiting.pop()
    return _bracketed(items)


def _bracketed(items: list[Item]) -> Row:
    opened: list[tuple[str, list[Item]]] = [("", [])]
    for item in items:
        opening = opened[-1][0]
        closes_bar = item.symbol in _BARS and item.symbol == opening
        if closes_bar or (item.symbol in _CLOSING and opening in _OPENING):
            inside = tuple(opened.pop()[1])
            opened[-1][1].append(replace(item, symbol=opening + item.symbol, inside=inside))
        elif item.symbol in (*_OPENING, *_BARS) and item.is_bare and len(opened) <= DEEPEST:
            opened.append((item.symbol, []))
        elif item.symbol in (*_OPENING, *_CLOSING, *_BARS):
            raise Unreadable("its brackets do not match")
        else:
            opened[-1][1].append(item)
    if len(opened) > 1:
        raise Unreadable("its brackets do not match")
    return tuple(opened[0][1])
