"""Gives some definitions another meaning, in every term that rests on them."""

from collections.abc import Mapping
from dataclasses import replace

from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.terms import (
    Definition,
    Term,
    abstract,
    free_variables,
    make,
    rebuild,
)


class Redefinition:
    """A definition that changes is a new one, so no oracle and no proof of the old one applies."""

    def __init__(self, bodies: Mapping[Term, Term], formulas: Mapping[Term, Term]) -> None:
        """`bodies` goes by defined term. `formulas` are replaced wherever they stand."""
        self._bodies = {definition_of(term): body for term, body in bodies.items()}
        self._formulas = formulas
        self._known: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if term not in self._known:
            inner = self._formulas.get(term, term)
            if inner.op == "definition":
                self._known[term] = self._redefined(inner, inner.data)
            else:
                args = tuple(map(self, inner.args))
                self._known[term] = rebuild(inner, args) if args else inner
        return self._known[term]

    def _redefined(self, head: Term, old: Definition) -> Term:
        before = old.body(*old.symbols)
        body = self(self._bodies.get(old, before))
        if body is before:
            return head
        symbols = tuple(free_variables(body))
        closed = _over(symbols, body)
        new = make("definition", (), closed.sort, replace(old, body=closed, symbols=symbols))
        return _over(old.symbols, new(*symbols))


def _over(symbols: tuple[Term, ...], body: Term) -> Term:
    for symbol in reversed(symbols):
        body = abstract(symbol, body)
    return body
