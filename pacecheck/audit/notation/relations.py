"""Reads a row as a formula: chains of comparisons, intervals and limits."""

from collections.abc import Callable
from operator import ge, gt, le, lt

from pacecheck.audit.notation.expressions import TermReader
from pacecheck.audit.notation.rows import Item, Row, Unreadable, spell, split
from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.logic.kernel.language import all_of, any_of, forall, fresh, when
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, abstract

RELATIONS: dict[str, Callable[[Term, Term], Term]] = {
    "\\le": le,
    "\\ge": ge,
    "<": lt,
    ">": gt,
    "=": lambda a, b: a == b,
    "\\ne": lambda a, b: a != b,
}


class Reader(TermReader):
    def formula(self, row: Row) -> Term:
        parts, words = split(row, ("\\text{and}", "\\text{or}"))
        if len(set(words)) > 1:
            raise Unreadable("it mixes 'and' with 'or'")
        return (any_of if "\\text{or}" in words else all_of)(*map(self._relation, parts))

    def _relation(self, row: Row) -> Term:
        for place, item in enumerate(row):
            if item.symbol == "\\xrightarrow" and item.is_bare:
                return self._limit(row[:place], item, row[place + 1 :])
            if item == Item("\\in") and len(row) == place + 2:
                members = split(row[:place], (",",))[0]
                return all_of(*(self._member(self.term(each), row[-1]) for each in members))
        sides, signs = split(row, RELATIONS)
        if not signs:
            raise Unreadable(f"${spell(row)}$ is no equation or inequality")
        return self.chain([self.term(side) for side in sides], signs)

    def chain(self, sides: list[Term], signs: list[str]) -> Term:
        if not all(side.sort.is_number for side in sides):
            raise Unreadable("it compares things that are not numbers")
        return all_of(*(RELATIONS[s](*sides[k : k + 2]) for k, s in enumerate(signs)))

    def _member(self, value: Term, interval: Item) -> Term:
        ends = split(interval.inside or (), (",",))[0]
        dimension = "n" if value.sort == Vector else ""
        is_interval = interval.symbol in ("()", "(]", "[)", "[]") and len(ends) == 2
        if not is_interval or interval.below or spell(interval.above) != dimension:
            raise Unreadable(f"${spell((interval,))}$ is no interval that fits")
        low, high = map(self.term, ends)
        above, below = (
            gt if interval.symbol[0] == "(" else ge,
            lt if ")" in interval.symbol else le,
        )

        def within(x: Term) -> Term:
            return all_of(above(x, low), below(x, high))

        return forall(Buyer, lambda i: within(value[i])) if dimension else within(value)

    def _limit(self, sequence: Row, arrow: Item, limit: Row) -> Term:
        note = arrow.arguments[0] + arrow.arguments[1]
        if spell(note[1:]) != "\\to \\infty" or spell(note[:1]) != "T":
            raise Unreadable("only limits in the number of rounds are read")
        rounds = fresh("T", INT)
        value = self.binding("T", rounds).term(sequence)
        return converges(abstract(rounds, when(rounds >= 1, value, 0)), self.term(limit))
