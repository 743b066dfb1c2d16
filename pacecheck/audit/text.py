"""Text from a paper stays text, on a terminal and in Markdown."""

import re


def printable(text: str) -> str:
    """One line, with no control characters for a terminal to obey."""
    return "".join(character if character.isprintable() else "?" for character in text)


def code(text: str) -> str:
    """A Markdown code span, inside which no tag, link, mention or formula is live."""
    fence = "`" * (_longest_fence(text) + 1)
    padding = " " if "`" in text or not text.strip() else ""
    return f"{fence}{padding}{printable(text)}{padding}{fence}"


def code_block(text: str, language: str) -> str:
    fence = "`" * max(3, _longest_fence(text) + 1)
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _longest_fence(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
