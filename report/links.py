"""Anchors, and text in which formulas are typeset and ids are links."""

import re
from collections.abc import Iterable, Mapping

from markupsafe import Markup, escape

from pacecheck.report import typesetting
from pacecheck.report.findings import ID


def anchor(id: str) -> str:
    """An id with a colon is its own anchor. The page's sections have none, so nothing clashes."""
    safe = re.sub(r"[^A-Za-z0-9:/.-]", lambda found: f"_{ord(found[0]):x}_", id)
    return safe if ":" in safe else f"claim_{safe}"


class Links:
    """`ids` are those on the page, and `numbers` those that the paper prints, such as "Lemma 4"."""

    def __init__(self, ids: Iterable[str], numbers: Mapping[str, str]) -> None:
        self.ids, self.numbers = set(ids), numbers

    def link(self, id: str) -> Markup:
        number = self.numbers.get(id)
        if id not in self.ids:
            return escape(number) if number else Markup("<code>{}</code>").format(id)
        if number:
            return Markup('<a class="number" href="#{}" title="{}">{}</a>').format(
                anchor(id), id, number
            )
        return Markup('<a class="id" href="#{}">{}</a>').format(anchor(id), id)

    def prose(self, text: str, *, linked: bool = True) -> Markup:
        return Markup().join(
            typesetting.math(piece) if place % 2 else self._words(piece, linked)
            for place, piece in enumerate(typesetting.pieces(text))
        )

    def _words(self, text: str, linked: bool) -> Markup:
        pieces = ID.split(text.replace(r"\$", "$"))
        return Markup().join(
            self.link(p) if linked and p in self.ids else escape(self.numbers.get(p, p))
            for p in pieces
        )
