"""A conjecture's text as a syntax tree, with errors that point into what was typed."""

import ast
import re
import unicodedata
import warnings

from pacecheck.support.errors import BadInput

MOST_CHARACTERS = 2000
MOST_DEPTH = 50

_SPELLINGS = {
    "^": "**", "≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">=", "≠": "!=", "−": "-", "–": "-",
    "×": "*", "·": "*", "α": "alpha", "²": "**2", "∧": " and ", "∨": " or ", "¬": " not ",
}  # fmt: skip
_LONE_EQUALS = re.compile(r"(?<![<>=!])=(?!=)")
_HINTS = {
    r"=>|->|⇒|→": "write implies(a, b), or >= for 'at least'",
    r"=<": "write <=",
    r"&&": "write 'and'",
    r"\|\|": "write 'or'",
    r"\\": "a conjecture is written in Python's syntax, and not in LaTeX",
    r"[#;'\"`$]": "this character has no meaning in a conjecture",
    r"(?<![\w.])\d+\.?\d*(?![eE][+-]?\d)[A-Za-z(]": "write * for a product",
}


def plain(text: str) -> str:
    """In ASCII and on one line, whatever was typed."""
    return " ".join(Source(text, "the conjecture").python.split())


class Source:
    def __init__(self, text: str, role: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise BadInput(f"{role} is longer than the limit of {MOST_CHARACTERS} characters")
        self.role = role
        self.typed = "".join(" " if c.isspace() else c if c.isprintable() else "?" for c in text)
        self.typed = self.typed.strip()
        if not self.typed:
            raise BadInput(f"{role} is empty; try 'revenue <= welfare'")
        for pattern, hint in _HINTS.items():
            if found := re.search(pattern, self.typed):
                raise self._error(found.start(), len(found[0]), hint)
        doubled = {found.start() for found in _LONE_EQUALS.finditer(self.typed)}
        self.python, self._columns = "", []
        for column, character in enumerate(self.typed):
            spelled = "==" if column in doubled else _SPELLINGS.get(character, character)
            if not spelled.isascii():
                name = unicodedata.name(character, "this character").lower()
                raise self._error(column, 1, f"{name} has no meaning in a conjecture")
            spelled = spelled if self.python else spelled.lstrip()
            self.python += spelled
            self._columns += [column] * len(spelled)
        self._columns.append(len(self.typed))

    def tree(self) -> ast.expr:
        too_deep = BadInput(f"{self.role} is nested deeper than the limit of {MOST_DEPTH}")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse(self.python, mode="eval").body
        except SyntaxError as error:
            if "nested" in error.msg:
                raise too_deep from None
            place = min((error.offset or 0) - 1, len(self.python))
            reason = re.split(r"\. |; ", error.msg)[0]
            raise self._error(self._columns[place], 1, reason) from None
        except (RecursionError, MemoryError):
            raise too_deep from None
        level: list[ast.AST] = [tree]
        for _ in range(MOST_DEPTH):
            level = [child for node in level for child in ast.iter_child_nodes(node)]
        if level:
            raise too_deep
        return tree

    def text_of(self, node: ast.expr) -> str:
        return self.python[node.col_offset : node.end_col_offset]

    def error(self, node: ast.expr, reason: str) -> BadInput:
        start = self._columns[node.col_offset]
        end = self._columns[(node.end_col_offset or 1) - 1] + 1
        return self._error(start, end - start, reason)

    def _error(self, start: int, width: int, reason: str) -> BadInput:
        first = max(0, start - 60)
        shown = self.typed[first : first + 100]
        carets = " " * (start - first) + "^" * max(1, min(width, 40))
        return BadInput(f"{self.role}, column {start + 1}: {reason}\n  {shown}\n  {carets}")
