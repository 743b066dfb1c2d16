"""Anchors, and text in which formulas are typeset and ids are links."""

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from pacecheck.report import typesetting

_ID = re.compile(r"(\b[a-z]+:[\w-]+(?:/[\w-]+)*)")


def anchor(id: str) -> str:
    """An id with a colon is its own anchor. The page's sections have none, so nothing clashes."""
    safe = re.sub(r"[^A-Za-z0-9:/.-]", lambda found: f"_{ord(found[0]):x}_", id)
    return safe if ":" in safe else f"claim_{safe}"


class Links:
    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = set(ids)

    def link(self, id: str) -> Markup:
        if id not in self.ids:
            return Markup("<code>{}</code>").format(id)
        return Markup('<a class="id" href="#{}">{}</a>').format(anchor(id), id)

    def prose(self, text: str, *, linked: bool = True) -> Markup:
        return Markup().join(
            typesetting.math(piece) if place % 2 else self._words(piece, linked)
            for place, piece in enumerate(typesetting.pieces(text))
        )

    def _words(self, text: str, linked: bool) -> Markup:
        pieces = _ID.split(text.replace(r"\$", "$"))
        return Markup().join(
            self.link(p) if linked and p in self.ids else escape(p) for p in pieces
        )
