"""Tables for the terminal, and in Markdown."""

from collections.abc import Iterable, Sequence


def aligned(rows: Sequence[Sequence[str]], *, right: bool = False, gap: int = 2) -> list[str]:
    """One line for each row, with the cells in columns. A column of empty cells takes no room.

    >>> aligned([["buyer", "", "pays"], ["0", "", "1/2"]])
    ['buyer  pays', '0      1/2']
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pad = str.rjust if right else str.ljust
    cells = ([pad(c, w) for c, w in zip(row, widths, strict=True) if w] for row in rows)
    return [(" " * gap).join(row).rstrip() for row in cells]


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))
