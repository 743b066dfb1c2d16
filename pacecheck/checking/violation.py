"""Says in one line why a formula holds or fails in a case, with the numbers put in.

It only reads a case that has been judged, and no verdict rests on it.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from pacecheck.counterexamples.models.limits import limits_at
from pacecheck.counterexamples.setting import Case
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import definition_of, fresh
from pacecheck.logic.kernel.library.notions import continuous_at
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, spine
from pacecheck.logic.printing import to_latex

_SIGNS = {"le": r"\le", "lt": "<", "ge": r"\ge", "gt": ">", "eq": "="}
_OPPOSITES = {"le": ">", "lt": r"\ge", "ge": "<", "gt": r"\le", "eq": r"\ne"}
_LONGEST_FRACTION = 13  # characters
_NOUNS = {"Good": "good", "Buyer": "buyer", "Slot": "slot"}


def is_comparison(formula: Term) -> bool:
    return formula.op in _SIGNS and formula.args[0].sort.is_number


def value_as_latex(value: Any, digits: int = 4) -> str:
    """A short fraction as it is, and any other number in decimals."""
    if isinstance(value, tuple):
        entries = [value_as_latex(each, digits) for each in value]
        return entries[0] if len(entries) == 1 else f"({', '.join(entries)})"
    if _is_short(value):
        return "0" if value == 0 else str(value)
    decimal = f"{float(numbers.enclose(value).mid()):.{digits}g}"
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", decimal)


def _is_short(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_short, value))
    if isinstance(value, int | Fraction):
        return len(str(value)) <= _LONGEST_FRACTION
    return isinstance(value, numbers.Logs) and value == 0


def equals(value: Any) -> str:
    return "=" if _is_short(value) else r"\approx"


class Explainer:
    """Its texts have LaTeX between dollar signs, and count from 1."""

    def __init__(self, case: Case) -> None:
        self.points: dict[Term, Any] = {}  # at which a quantifier is settled
        self.taken = {symbol.data for symbol in case.statement.symbols}
        self.world = replace(
            case.world,
            symbol=lambda s: self.points[s] if s in self.points else case[s],
            samples=partial(_samples, case),
        )

    def why(self, formula: Term, holds: bool) -> str:
        op, args = formula.op, formula.args
        if op == "not":
            return self.why(args[0], not holds)
        if is_comparison(formula):
            return self._compared(formula, holds)
        if op in ("and", "or") and (op == "and") == holds:
            return " and ".join(self.why(part, holds) for part in args)
        if op == "implies" and not holds:
            return f"{self.why(args[0], True)}, yet {self.why(args[1], False)}"
        if op == "implies" and self._is(args[0], False):
            return self.why(args[0], False)
        for opening, part in self._deciding(formula, holds):
            if self._is(part, holds):
                return opening + self.why(part, holds)
        head, arguments = spine(formula)
        if head.op == "definition" and head.data is definition_of(continuous_at) and not holds:
            return self._jump(*arguments)
        return f"${to_latex(formula)}$" + (" holds" if holds else " is false")

    def _deciding(self, formula: Term, holds: bool) -> Iterator[tuple[str, Term]]:
        """The parts of which one may settle the formula alone."""
        head, arguments = spine(formula)
        if formula.op in ("and", "or"):
            yield from (("", part) for part in formula.args)
        elif formula.op == "implies":
            yield "", formula.args[1]
        elif formula.op == "if":
            yield "", formula.args[1 if self._is(formula.args[0], True) else 2]
        elif formula.op == ("exists" if holds else "forall"):
            yield from self._instances(formula.args[0])
        elif head.op == "definition" and not head.data.opaque:
            body = head.data.body(*arguments)
            # A definition that holds in all of its parts reads better by its name.
            if body.op not in (("and", "forall") if holds else ("exists",)):
                yield "", body

    def _instances(self, predicate: Term) -> Iterator[tuple[str, Term]]:
        sort, name = predicate.sort.domain, predicate.name.partition("#")[0]
        name = name or ("k" if sort.kind == "index" else "z")
        while name in self.taken:
            name += "_prime"
        for point in self.world.points(sort)[0] if not _has_functions(sort) else ():
            variable = fresh(name, sort)
            self.points[variable] = point
            if sort.kind == "index":
                opening = (
                    f"for {_NOUNS.get(sort.name, 'index')} ${to_latex(variable)} = {point + 1}$"
                )
            else:
                opening = f"for ${to_latex(variable)} {equals(point)} {value_as_latex(point)}$"
            self.taken.add(name)
            yield f"{opening}, ", predicate(variable)
            self.taken.remove(name)

    def _is(self, formula: Term, holds: bool) -> bool:
        with suppress(Undefined):
            return self.world.truth(formula) == (Truth.TRUE if holds else Truth.FALSE)
        return False

    def _compared(self, formula: Term, holds: bool) -> str:
        sign = (_SIGNS if holds else _OPPOSITES)[formula.op]
        left, right = formula.args
        try:
            a, b = self.world.value(left), self.world.value(right)
        except Undecided:
            return f"${to_latex(left)} {sign} {to_latex(right)}$"
        digits = next((d for d in (4, 8, 15) if value_as_latex(a, d) != value_as_latex(b, d)), 4)
        before = "" if _is_literal(left) else f"{to_latex(left)} {equals(a)} "
        after = "" if _is_literal(right) else f" {equals(b)} {to_latex(right)}"
        if sign == "=":
            return f"${before}{value_as_latex(a)}{after}$"
        return f"${before}{value_as_latex(a, digits)} {sign} {value_as_latex(b, digits)}{after}$"

    def _jump(self, f: Term, x: Term) -> str:
        point = self.world.value(x)
        here, *near = limits_at(self.world.value(f), point)
        limit = next(each for each in near if each != here)
        return (
            f"${to_latex(f(fresh('z', x.sort)))}$ is ${value_as_latex(here)}$ at "
            f"$z = {value_as_latex(point)}$, yet tends to ${value_as_latex(limit)}$ as "
            rf"$z \to {value_as_latex(point)}$"
        )


def _samples(case: Case, sort: Sort) -> list[Any]:
    """The setting's own come first, since they are chosen to tell."""
    own = case.setting.samples[sort](case) if sort in case.setting.samples else ()
    return [*own, *case.sample(sort)]


def _is_literal(term: Term) -> bool:
    return term.op == "number" or (term.op == "real" and term.args[0].op == "number")


def _has_functions(sort: Sort) -> bool:
    """Whether its values are other than numbers and tables of them, and so cannot be written."""
    return sort.kind == "function" and (sort.domain.kind != "index" or _has_functions(sort.range))
