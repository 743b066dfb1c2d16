r"""Reads a row as a term, by general rules and a table of names. It refuses where in doubt.

Sorts decide what brackets mean: after a function they hold its argument, and after a number they
are a factor. What could be read in two ways, such as `a/bc` or `\log ab`, is not read.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import add, mul, neg, sub, truediv
from typing import Self

from pacecheck.audit.notation import ambiguity
from pacecheck.audit.notation.rows import (
    Item,
    Row,
    UnknownSymbol,
    Unreadable,
    scripted,
    spell,
    split,
)
from pacecheck.audit.notation.symbols import Notation
from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.logic.kernel.language import (
    exp,
    fresh,
    greatest,
    lam,
    least,
    log,
    maximum,
    minimum,
    power,
    series,
    sqrt,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, abstract, as_term

_NUMBER = re.compile(r"(0|[1-9][0-9]{0,29})(\.[0-9]{1,30})?")  # 1,000 is not 1 and 0
_GROUPS = ("()", "[]", "\\{\\}", "{}")
TIMES = ("\\cdot", "\\times")
_FUNCTIONS = {"\\log": log, "\\exp": exp}
_FOLDS = {"\\sum": total, "\\min": least, "\\max": greatest}
BUYERS, ROUNDS = ("i", "j", "k", "h", "\\ell"), ("t", "s", "\\tau")
_HIGHEST_POWER = 12
_MOST_INDICES = 4  # each level is read twice


def entrywise(operation: Callable[..., Term], *values: Term) -> Term:
    if all(value.sort == Vector for value in values):
        return lam(Buyer, lambda i: operation(*(value[i] for value in values)))
    return operation(*values)


@dataclass(frozen=True)
class TermReader(ABC):
    """Each method raises `Unreadable`, or `TypeError` where the sorts do not fit."""

    notation: Notation
    bound: Mapping[str, Term] = field(default_factory=dict)
    depth: int = 0

    def binding(self, name: str, value: Term) -> Self:
        if self.depth == _MOST_INDICES:
            raise Unreadable("its sums, minima and maxima are nested too deeply")
        return replace(self, bound={**self.bound, name: value}, depth=self.depth + 1)

    @abstractmethod
    def formula(self, row: Row) -> Term:
        """A count of rounds has one inside it."""

    def term(self, row: Row) -> Term:
        stretches, signs = split(row, ("+", "-"))
        ambiguity.refuse_escaped_index(stretches)
        if not stretches[0] and signs:
            result = self._product(stretches[1], negated=signs[0] == "-")
            stretches, signs = stretches[1:], signs[1:]
        else:
            result = self._product(stretches[0])
        for sign, stretch in zip(signs, stretches[1:], strict=True):
            result = entrywise(add if sign == "+" else sub, result, self._product(stretch))
        return result

    def _product(self, row: Row, *, negated: bool = False) -> Term:
        result, rest = self._factor(row)
        result = entrywise(neg, result) if negated else result
        before = row[len(row) - len(rest) - 1]
        while rest:
            sign = rest[0].symbol if rest[0].symbol in (*TIMES, "/") and rest[0].is_bare else ""
            if not sign and ambiguity.reads_as_one_number(before, rest[0]):
                raise Unreadable(f"${spell((before, rest[0]))}$ can be read in two ways")
            factor, rest = (self._lone_factor if sign == "/" else self._factor)(rest[bool(sign) :])
            result = (truediv if sign == "/" else mul)(result, factor)
            before = row[len(row) - len(rest) - 1]
        return result

    def _lone_factor(self, row: Row) -> tuple[Term, Row]:
        """A divisor, or a function's argument with no brackets: nothing else may cling to it."""
        factor, rest = self._factor(row)
        is_long_fold = ambiguity.is_fold(row[0]) and self._has_several_factors(row)
        if is_long_fold or (rest and rest[0].symbol not in TIMES):
            raise Unreadable(f"${spell(row)}$ can be read in two ways: add brackets")
        return factor, rest

    def _has_several_factors(self, fold: Row) -> bool:
        return bool(self.binding(fold[0].below[0].symbol, fresh("i", Buyer))._factor(fold[1:])[1])

    def _factor(self, row: Row) -> tuple[Term, Row]:
        if not row:
            raise Unreadable("a term is missing")
        item, rest = row[0], row[1:]
        if ambiguity.is_fold(item):
            reach = ambiguity.reach(item, rest)
            return self._fold(item, rest[:reach]), rest[reach:]
        if item.symbol in ("\\min", "\\max", "\\#") and item.is_bare:
            if not rest or rest[0].symbol != "\\{\\}" or not rest[0].is_bare:
                raise Unreadable(f"${item.symbol}$ needs a set in braces")
            return self._of_set(item.symbol, rest[0].inside or ()), rest[1:]
        if item.symbol in _FUNCTIONS:
            return self._function(item, rest)
        if item.inside is not None:
            return self._bracket(item, item.inside), rest
        if item.symbol == "e" and item.above and not item.below:
            return exp(self.term(item.above)), rest
        if not item.below and (plain := self._unnamed(item)) is not None:
            return self._raised(plain, item.above), rest
        return self._applied(item, rest)

    def _unnamed(self, item: Item) -> Term | None:
        if _NUMBER.fullmatch(item.symbol):
            return as_term(Fraction(item.symbol) if "." in item.symbol else int(item.symbol))
        if item.symbol == "\\frac":
            if item.above:
                raise Unreadable("a power of a fraction needs brackets")
            return self.term(item.arguments[0]) / self.term(item.arguments[1])
        if item.symbol == "\\sqrt":
            return sqrt(self.term(item.arguments[0]))
        return exp(1) if item.symbol == "e" else None

    def _raised(self, base: Term, above: Row) -> Term:
        if not above:
            return base
        exponent = self.term(above)
        if exponent.op != "number" or exponent.data.denominator > 1:
            is_half = exponent.op == "number" and exponent.data == Fraction(1, 2)
            return sqrt(base) if is_half else power(base, exponent)
        whole = int(exponent.data)
        if not 0 < abs(whole) * _highest_power(base) <= _HIGHEST_POWER:
            raise Unreadable(f"the power {whole} is out of range")
        return base**whole if whole > 0 else 1 / base**-whole

    def _bracket(self, item: Item, inside: Row) -> Term:
        value, below, above = self.term(inside), spell(item.below), spell(item.above)
        if item.symbol in _GROUPS and below + above == "+":
            return maximum(value, 0)
        if item.symbol in _GROUPS and not below:
            return self._raised(value, item.above)
        if item.symbol == "||" and not below:
            return self._raised(abs(value), item.above)
        if item.symbol == "\\|\\|" and value.sort == Vector:
            norms = {
                "\\infty": greatest(Buyer, lambda j: abs(value[j])),
                "1": total(Buyer, lambda j: abs(value[j])),
                "2": sqrt(total(Buyer, lambda j: value[j] ** 2)),
            }
            if below in norms:
                return self._raised(norms[below], item.above)
        raise Unreadable(f"${spell((item,))}$ has no meaning here")

    def _function(self, item: Item, rest: Row) -> tuple[Term, Row]:
        if not rest or item.above or (item.below and item.symbol == "\\exp"):
            raise Unreadable(f"${spell((item, *rest[:1]))}$ has no meaning here")
        if rest[0].symbol in _GROUPS and rest[0].is_bare:
            argument, after = self.term(rest[0].inside or ()), rest[1:]
        else:
            argument, after = self._lone_factor(rest)
            is_power = rest[0].above and argument.op in ("pow", "sqrt", "div", "apply")
            if (rest[0].symbol in _GROUPS) or (is_power and self._meaning(rest[0]) is None):
                raise Unreadable(f"${spell((item, rest[0]))}$ can be read in two ways")
        value = entrywise(_FUNCTIONS[item.symbol], argument)
        return (value / log(self.term(item.below)) if item.below else value), after

    def _of_set(self, operator: str, inside: Row) -> Term:
        if operator != "\\#":
            values = [self.term(each) for each in split(inside, (",",))[0]]
            return entrywise(minimum if operator == "\\min" else maximum, *values)
        halves = split(inside, (":",))[0]
        is_set = halves[0] and halves[0][-1].symbol == "\\{\\}" and halves[0][-1].is_bare
        listed = split(halves[0][-1].inside or (), (",",))[0] if is_set else []
        shape = [len(halves), spell(halves[0][1:-1]), *map(spell, listed[-2:-1])]
        if shape != [2, "\\in", "\\dots"] or len(listed) != 3:
            raise Unreadable("only a count of the rounds in a range is read")
        return self._over_rounds(
            halves[0][0], listed[0], listed[2], lambda inner: when(inner.formula(halves[1]), 1, 0)
        )

    def _over_rounds(
        self, index: Item, first: Row, last: Row, body: Callable[[Self], Term]
    ) -> Term:
        name, start = spell((index,)), self.term(first)
        if name not in ROUNDS or start.op != "number" or start.sort != INT:
            raise Unreadable(f"the range of ${name}$ is not a run of rounds")
        length = self.term(last) - start + 1
        return series(length, lambda t: body(self.binding(name, t + start)))

    def _fold(self, item: Item, body: Row) -> Term:
        name, where, top = spell(item.below[:1]), spell(item.below[1:]), spell(item.above)
        if item.symbol == "\\sum" and name in ROUNDS and where.startswith("= "):
            return self._over_rounds(
                item.below[0], item.below[2:], item.above, lambda inner: inner._product(body)
            )
        if (item.symbol, where, top) == ("\\max", "\\in X", "") and name.isalpha():
            for function, largest in self.notation.maxima.items():
                point = fresh(name, function.sort.domain)
                if self.binding(name, point)._product(body) is function(point):
                    return largest
        everyone = (where, top) in (("", ""), ("\\in N", ""), ("= 1", "n"))
        rivals = item.symbol == "\\sum" and where.startswith("\\ne ") and not top
        if name not in BUYERS or not (everyone or rivals):
            raise Unreadable(f"the range in ${spell((item,))}$ is not known")
        index = fresh(name, Buyer)
        value = self.binding(name, index)._product(body)
        if rivals:
            value = when(index != self.term(item.below[2:]), value, 0)
        is_product = item.symbol != "\\sum" and self._has_several_factors((item, *body))
        if is_product and not ambiguity.ends_with_index_or_letter(value, index):
            raise Unreadable(f"it is unclear how far ${spell((item,))}$ reaches")
        function = abstract(index, value)
        return _FOLDS[item.symbol](Buyer, lambda i: function(i))

    def _meaning(self, item: Item) -> Term | None:
        """What the notation makes of the item with all of its scripts."""
        below, above = spell(item.below), spell(item.above)
        if not below and not above and item.base in self.bound:
            return self.bound[item.base]
        # A name that is spelled with a letter, as that of the i-th bound is, is of the free letter.
        fixed = [below] if not ambiguity.letters(item.below) & self.bound.keys() else []
        for low in [*fixed, "#"] if below else [""]:
            for high in [above, "#"] if above else [""]:
                meaning = self.notation.names.get(scripted(item.base, low, high))
                if meaning is not None:
                    indices = self._indices(item.below) if low == "#" else []
                    return meaning(*indices, *([self.term(item.above)] if high == "#" else []))
        return None

    def _indices(self, below: Row) -> list[Term]:
        if all(item.symbol in (*BUYERS, *ROUNDS) for item in below):
            return [self.term((item,)) for item in below]
        return [self.term(each) for each in split(below, (",",))[0]]

    def _name(self, item: Item) -> Term:
        if (meaning := self._meaning(item)) is not None:
            return meaning
        base = self._meaning(replace(item, above=())) if item.above else None
        if base is None or not base.sort.is_number:
            raise UnknownSymbol(item)
        return self._raised(base, item.above)

    def _applied(self, item: Item, rest: Row) -> tuple[Term, Row]:
        """A function takes the bracket after it. One of the multipliers takes them times v."""
        value = self._name(item)
        if value.sort.kind != "function" or value.sort.domain.kind == "index":
            return value, rest
        if not rest or rest[0].symbol != "()" or rest[0].below:
            raise Unreadable("a function lacks its argument")
        inside = rest[0].inside or ()
        if any(each.below not in ((), item.below) for each in inside):
            raise Unreadable(f"${spell((item, rest[0]))}$ mixes two buyers' indices")
        if value.sort.domain == Vector:
            if spell(inside[-1:]) != "v" or split(inside, ("+", "-"))[1]:
                raise Unreadable(f"${spell(inside)}$ is not a vector of multipliers times $v$")
            inside = inside[: -2 if spell(inside[-2:-1]) in TIMES else -1]
        return self._raised(value(self.term(inside)), rest[0].above), rest[1:]


def _highest_power(term: Term) -> int:
    inner = max(map(_highest_power, term.args), default=1)
    return inner * int(term.data) if term.op == "pow" else inner
