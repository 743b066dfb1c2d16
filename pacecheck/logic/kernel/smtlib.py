"""Formulas as quantifier-free SMT-LIB text, which Z3 and cvc5 both read.

Arithmetic keeps its meaning. Everything else (a quantified formula, a sum, a logarithm, a function
as a value) becomes an unknown. So `unsat` carries over to the formulas, and `sat` may not.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from pacecheck.logic.kernel.sorts import INT, REAL, Sort
from pacecheck.logic.kernel.terms import Term, expand

_PLAIN = {
    "add": "+",
    "sub": "-",
    "neg": "-",
    "mul": "*",
    "le": "<=",
    "lt": "<",
    "eq": "=",
    "not": "not",
    "and": "and",
    "or": "or",
    "implies": "=>",
    "if": "ite",
    "real": "to_real",
}
_BUILT_IN = {"bool": "Bool", "int": "Int", "real": "Real"}
_ARITHMETIC = {*_PLAIN, "number", "min", "max", "abs", "pow", "div"}


@dataclass(frozen=True)
class Query:
    text: str
    unknowns: dict[Term, str]  # the numbers and truth values that a model gives a value to
    forgotten: frozenset[str]  # the operations whose meaning the solver was not told


def to_query(formulas: Sequence[Term], *, reals_only: bool = False) -> Query:
    """Asks whether all the formulas can hold.

    With `reals_only`, it also forgets that equal arguments give equal values and that whole numbers
    are whole. What is left is polynomial arithmetic, for which there is a complete method.
    """
    writer = _Writer(reals_only)
    for formula in formulas:
        writer.lines.append(f"(assert {writer.write(expand(formula))})")
    return Query("\n".join(writer.lines), writer.unknowns, frozenset(writer.forgotten))


class _Writer:
    def __init__(self, reals_only: bool) -> None:
        self.reals_only = reals_only
        self.lines: list[str] = []
        self.unknowns: dict[Term, str] = {}
        self.forgotten: set[str] = set()
        self.names: dict[object, str] = {}

    def sort(self, sort: Sort) -> str:
        if sort.kind in _BUILT_IN:
            return "Real" if self.reals_only and sort == INT else _BUILT_IN[sort.kind]
        if sort not in self.names:
            self.names[sort] = f"S{len(self.names)}"
            self.lines.append(f"(declare-sort {self.names[sort]} 0)")
        return self.names[sort]

    def write(self, term: Term) -> str:
        if term not in self.names:
            is_known = term.op in _ARITHMETIC and not (
                self.reals_only and term.op == "eq" and term.args[0].sort.kind not in _BUILT_IN
            )
            text = self.known(term) if is_known else self.unknown(term)
            if len(text) > 40:  # named once, since terms are shared
                sort, name = self.sort(term.sort), f"t{len(self.names)}"
                self.lines.append(f"(define-fun {name} () {sort} {text})")
                text = name
            self.names[term] = text
            if not is_known and term.sort.kind in _BUILT_IN:
                self.unknowns[term] = text
        return self.names[term]

    def known(self, term: Term) -> str:
        op = term.op
        if op == "number":
            return _numeral(term.data, whole=self.sort(term.sort) == "Int")
        if op == "div":
            return f"(* {self.write(term.args[0])} {self.inverse(term.args[1])})"
        args = [self.write(arg) for arg in term.args]
        if not args:
            return "true" if op == "and" else "false"
        if op in ("min", "max"):
            return f"(ite ({'<=' if op == 'min' else '>='} {args[0]} {args[1]}) {' '.join(args)})"
        if op == "abs":
            return f"(ite (>= {args[0]} (- {args[0]})) {args[0]} (- {args[0]}))"
        if op == "pow":
            return f"(* 1.0 {' '.join(args * term.data)})"
        if op == "real" and self.reals_only:
            return args[0]
        return f"({_PLAIN[op]} {' '.join(args)})"

    def inverse(self, divisor: Term) -> str:
        """Nothing is assumed of 1/0."""
        if divisor.op == "number" and divisor.data:
            return _numeral(1 / divisor.data, whole=False)
        key = ("inverse", divisor)
        if key not in self.names:
            value = self.write(divisor)
            name = self.call(key if self.reals_only else "inverse", [divisor], REAL)
            self.lines.append(f"(assert (or (= {value} 0.0) (= (* {value} {name}) 1.0)))")
            self.names[key] = name
        return self.names[key]

    def unknown(self, term: Term) -> str:
        if term.op not in ("variable", "apply"):
            self.forgotten.add(term.op)
        if self.reals_only or not term.args or term.op in ("forall", "exists", "choice"):
            return self.call(term, [], term.sort)
        if term.op == "lambda":
            # Functions of one shape are equal when their closed parts are.
            parts: list[Term] = []
            return self.call((_shape(term.args[0], parts), term.sort), parts, term.sort)
        return self.call(term.op, term.args, term.sort)

    def call(self, symbol: object, args: Sequence[Term], sort: Sort) -> str:
        args = [] if self.reals_only else args
        values = [self.write(arg) for arg in args]
        key = ("function", symbol, tuple(arg.sort for arg in args), sort)
        if key not in self.names:
            signature = f"({' '.join(self.sort(arg.sort) for arg in args)}) {self.sort(sort)}"
            self.names[key] = f"f{len(self.names)}"
            self.lines.append(f"(declare-fun {self.names[key]} {signature})")
        return f"({self.names[key]} {' '.join(values)})" if values else self.names[key]


def _shape(term: Term, parts: list[Term]) -> object:
    if not term.loose:
        parts.append(term)
        return term.sort
    if term.op == "choice":  # kept whole: it can be very large
        return (id(term),)
    return (term.op, term.data, term.sort, *(_shape(arg, parts) for arg in term.args))


def _numeral(value: Fraction, *, whole: bool) -> str:
    size = abs(value)
    text = f"{size}" if whole else f"{size.numerator}.0"
    if size.denominator > 1:
        text = f"(/ {text} {size.denominator}.0)"
    return f"(- {text})" if value < 0 else text
