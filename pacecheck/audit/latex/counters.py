"""LaTeX's counters, and the numbers under which statements are printed."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

_ROMAN = list(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        ("m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i"),
        strict=True,
    )
)
STYLES = ("arabic", "roman", "Roman", "alph", "Alph")
_LARGEST_ROMAN = 10_000


@dataclass
class Counters:
    """Only those that we follow have a value. The page and the equations, for one, have none."""

    values: dict[str, int] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    resets: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    def register(self, name: str) -> str:
        return self.aliases.get(name, name)

    def value(self, name: str) -> int | None:
        return self.values.get(self.register(name))

    def put_within(self, name: str, parent: str) -> None:
        self.resets[self.register(parent)].add(self.register(name))
        if self.value(parent) is None:
            self.values.pop(self.register(name), None)

    def set(self, name: str, value: int | None) -> None:
        if value is None:
            self.values.pop(self.register(name), None)
        elif self.value(name) is not None:
            self.values[self.register(name)] = value

    def step(self, name: str) -> None:
        value = self.value(name)
        self.set(name, None if value is None else value + 1)
        below = [self.register(name)]
        for parent in below:
            below += self.resets[parent].difference(below)
        for each in below[1:]:
            self.set(each, 0)


def formatted(value: int, style: str) -> str:
    """
    >>> [formatted(14, style) for style in STYLES]
    ['14', 'xiv', 'XIV', 'n', 'N']
    """
    if style == "arabic":
        return str(value)
    text = chr(ord("a") + value - 1) if style.lower() == "alph" and 0 < value <= 26 else ""
    rest = value if style.lower() == "roman" and 0 < value < _LARGEST_ROMAN else 0
    for worth, letters in _ROMAN:
        count, rest = divmod(rest, worth)
        text += letters * count
    return text.upper() if style.istitle() else text


def class_numbering(name: str, options: list[str]) -> tuple[bool, str]:
    """Whether a class's statements share the theorem's counter, and what that counts within."""
    if re.match("acmart|siam", name):
        return True, "section"
    within = "section" if {"envcountsect", "numberwithinsect"} & set(options) else ""
    return bool(
        re.match("lipics|oasics|jmlr|colt|alt20", name)
    ) or "envcountsame" in options, within
