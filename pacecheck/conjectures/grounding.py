"""Grounds a conjecture, whose buyers and goods have numbers and whose symbols the caller builds."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pacecheck.conjectures.prover.domain import needs
from pacecheck.conjectures.vocabulary import INDEXING, NUMBERINGS
from pacecheck.counterexamples.smt.grounding import Grounding, NoFiniteForm, about_logs
from pacecheck.counterexamples.smt.scope import Scope
from pacecheck.logic.kernel.language import operations_in
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, expand, number


class Grounder(Grounding):
    """`needs` gathers what must hold for the formulas to be defined."""

    def __init__(self, size: Callable[[Sort], int], symbol: Callable[[Term], Any]) -> None:
        super().__init__(Scope(words="", sizes={sort: size(sort) for sort in NUMBERINGS}))
        self.symbol = symbol
        self.needs: list[Term] = []

    def formula(self, term: Term) -> Term:
        term = expand(term)
        if beyond := sorted({"log", "exp"} & set(operations_in(term))):
            raise NoFiniteForm(f"Z3 cannot decide {beyond[0]}")
        found: Term = self.ground(term, ())
        self.needs += [*(self.ground(need, ()) for need in needs(term)), *about_logs([found])]
        return found

    def __getitem__(self, symbol: Term) -> Any:
        if not (among := INDEXING.get(symbol)):
            value = self.symbol(symbol)
            is_number = isinstance(value, Term) and value.op == "number"
            return number(value.data, symbol.sort) if is_number else _tuples(value)
        if symbol is among.at:
            return partial(_index, len(self.range(among.sort)))
        places = self.range(symbol.sort.domain)
        return tuple(number(k, symbol.sort.range) if symbol is among.number else k for k in places)


def _index(size: int, place: Term) -> int:
    """Out of range any will do, since `needs` rules that out wherever it is read."""
    if place.op != "number":
        raise NoFiniteForm("an index depends on the equilibrium")
    return int(place.data) if 0 <= place.data < size else 0


def _tuples(table: Any) -> Any:
    return tuple(map(_tuples, table)) if isinstance(table, list | tuple) else table
