"""A few tables and sentences, for a terminal, a notebook or a paper. Names stay text in each."""

import re
import unicodedata
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from pacecheck.support.tables import aligned

_NOTEBOOK_ROWS = 60
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # at the start of a row, \\ would take them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "×": r"$\times$",
}


class Numeral(str):
    """A number as it is printed: 3, 7/2, 1.5e-20, or ~0.25 if it was rounded."""


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Page(NamedTuple):
    """A part is a table, or lines that are each some pieces of text."""

    title: str
    parts: Sequence[Table | Sequence[Sequence[str]]]

    def text(self) -> str:
        blocks = [[printable(self.title)]]
        for part in filter(None, self.parts):
            if isinstance(part, Table):
                rows = [list(map(printable, row)) for row in (part.header, *part.rows)]
                blocks.append(aligned(rows))
            else:
                blocks.append([printable("".join(line)) for line in part])
        return "\n\n".join("\n".join(block) for block in blocks)

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{_html(cell)}</{tag}>" for cell in cells) + "</tr>"

        blocks = [f"<p><strong>{_html(self.title)}</strong></p>"]
        for part in filter(None, self.parts):
            if isinstance(part, Table):
                body = "".join(row(cells, "td") for cells in part.rows[:_NOTEBOOK_ROWS])
                head = row(part.header, "th")
                blocks.append(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
                if (more := len(part.rows) - _NOTEBOOK_ROWS) > 0:
                    blocks.append(f"<p>… and {more:,} more rows, which print() shows.</p>")
            else:
                blocks.append("<p>" + "<br>".join(_html("".join(line)) for line in part) + "</p>")
        # The classes keep a notebook from typesetting what stands between two dollar signs.
        return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(blocks) + "</div>"

    def latex(self) -> str:
        """A float that needs no package."""
        blocks = []
        for part in filter(None, self.parts):
            if isinstance(part, Table):
                header, *rows = (
                    " & ".join(map(_latex, r)) + r" \\" for r in (part.header, *part.rows)
                )
                begin = r"\begin{tabular}{l" + "r" * (len(part.header) - 1) + "}"
                blocks.append(
                    [begin, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"]
                )
            else:
                blocks.append([r"\par ".join("".join(map(_latex, line)) for line in part)])
        body = "\n\\par\\medskip\n".join("\n".join(block) for block in blocks)
        opening = "\\begin{table}\n\\centering\n\\renewcommand{\\arraystretch}{1.25}"
        return f"{opening}\n{body}\n\\caption{{{_latex(self.title)}.}}\n\\end{{table}}"


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    if text.isprintable():
        return text
    spaced = re.sub(r"\s", " ", text)
    return "".join(ascii(c)[1:-1] if unicodedata.category(c)[0] == "C" else c for c in spaced)


def _html(text: str) -> str:
    return escape(printable(text)).replace("$", "<span>$</span>")


def _latex(cell: str) -> str:
    if not isinstance(cell, Numeral):
        return "".join(_LATEX.get(c, c) for c in printable(cell))
    formula = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", cell).replace("~", r"\approx ")
    return "$" + re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", formula) + "$"
