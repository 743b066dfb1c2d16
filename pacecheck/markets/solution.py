"""What `pacecheck.solve` returns."""

from typing import Any

from pacecheck.markets.answer import Answer
from pacecheck.markets.output import as_mapping, page_of


class Solution(Answer):
    """An answer that prints as tables, in a terminal, a notebook or a paper."""

    def to_json(self) -> dict[str, Any]:
        """The fields of `pacecheck solve --json`."""
        return as_mapping(self)

    def to_latex(self) -> str:
        return page_of(self).latex()

    def __str__(self) -> str:
        return page_of(self).text()

    def _repr_html_(self) -> str:
        return page_of(self).html()
