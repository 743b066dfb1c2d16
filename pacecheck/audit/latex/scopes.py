"""TeX's groups: an assignment lasts to the end of its group, unless it is global."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

BRACE, SEMI_SIMPLE, ENVIRONMENT, MATH = "{", "\\begingroup", "\\begin", "$"
_Value = TypeVar("_Value")


@dataclass
class _Group:
    opening: str
    in_math: bool
    # The braces are, or are inside, the argument of a command that we do not know.
    is_foreign: bool
    shadowed: dict[tuple[int, str], tuple[dict[str, Any], Any]] = field(default_factory=dict)


class Scopes:
    def __init__(self) -> None:
        self.groups: list[_Group] = []
        # Set by \global, for the next assignment.
        self.is_global = False

    @property
    def in_math(self) -> bool:
        return bool(self.groups) and self.groups[-1].in_math

    @property
    def is_foreign(self) -> bool:
        return bool(self.groups) and self.groups[-1].is_foreign

    @property
    def innermost(self) -> str:
        return self.groups[-1].opening if self.groups else ""

    def assign(
        self,
        table: dict[str, _Value],
        name: str,
        value: _Value | None,
        *,
        is_global: bool | None = None,
    ) -> None:
        r"""None takes the name out of the table. Unless it is told, it uses up any \global."""
        key = (id(table), name)
        if is_global is None:
            is_global, self.is_global = self.is_global, False
        if is_global:
            for group in self.groups:
                group.shadowed.pop(key, None)
        elif self.groups:
            self.groups[-1].shadowed.setdefault(key, (table, table.get(name)))
        _store(table, name, value)

    def open(self, opening: str, *, in_math: bool | None = None, foreign: bool = False) -> None:
        in_math = self.in_math if in_math is None else in_math
        self.groups.append(_Group(opening, in_math, foreign or self.is_foreign))

    def close(self, opening: str) -> None:
        """A formula left open ends with the group around it. Any other stray closing is ignored."""
        while self.innermost == MATH != opening:
            self.unwind(len(self.groups) - 1)
        if self.innermost == opening:
            self.unwind(len(self.groups) - 1)

    def unwind(self, depth: int) -> None:
        while len(self.groups) > depth:
            for (_, name), (table, value) in self.groups.pop().shadowed.items():
                _store(table, name, value)


def _store(table: dict[str, _Value], name: str, value: _Value | None) -> None:
    if value is None:
        table.pop(name, None)
    else:
        table[name] = value
