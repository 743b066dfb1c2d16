"""An expression in Python's syntax, read into one term of the logic. Nothing is ever run."""

import ast
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.options import Options
from pacecheck.conjectures.prover.domain import needs
from pacecheck.conjectures.quantities import QUANTITIES
from pacecheck.conjectures.syntax import names, powers
from pacecheck.conjectures.syntax.generators import Loop, fold, range_loop
from pacecheck.conjectures.syntax.source import Source
from pacecheck.conjectures.vocabulary import NUMBERINGS, Numbering
from pacecheck.logic.kernel import language
from pacecheck.logic.kernel.language import all_of, any_of, fresh, implies, when
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, as_sort, as_term
from pacecheck.mechanisms.markets.numbers import number
from pacecheck.support.errors import BadInput

MOST_LOOPS = 4
MOST_ARGUMENTS = 20

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
}  # fmt: skip
_RELATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.LtE: operator.le, ast.Lt: operator.lt, ast.GtE: operator.ge, ast.Gt: operator.gt,
    ast.Eq: operator.eq, ast.NotEq: operator.ne,
}  # fmt: skip
_UNARY: dict[str, Callable[[Term], Term]] = {
    "abs": abs, "log": language.log, "exp": language.exp, "sqrt": language.sqrt,
}  # fmt: skip


def parse(
    text: str,
    *,
    constants: Mapping[str, Term] | None = None,
    role: str = "the conjecture",
    **options: Any,
) -> Term:
    """A formula, or `BadInput` with a caret under the fault. `options` are fields of `Options`."""
    source = Source(text, role)
    return _Parser(source, Options(**options), dict(constants or {})).formula(source.tree())


def parse_number(source: Source, words: Mapping[str, Term]) -> Term:
    return _Parser(source, Options(), dict(words)).number(source.tree())


class _Parser:
    def __init__(self, source: Source, options: Options, local: dict[str, Term]) -> None:
        self.source, self.options, self.local = source, options, local
        self.error = source.error
        self.loops = 0

    def formula(self, node: ast.expr) -> Term:
        term = self.term(node)
        if term.sort != BOOL:
            raise self.error(node, "expected a statement, such as a comparison with <=, >= or ==")
        return term

    def number(self, node: ast.expr) -> Term:
        return self.as_number(self.term(node), node)

    def as_number(self, term: Term, node: ast.expr) -> Term:
        if term.sort == BOOL:
            return when(term, 1, 0)
        if term.sort in NUMBERINGS:
            return NUMBERINGS[term.sort].number(term)
        if term.sort.kind == "function":
            raise self.error(node, f"this needs a {NUMBERINGS[term.sort.domain].word} in brackets")
        return term

    def term(self, node: ast.expr) -> Term:
        term = self.any_term(node)
        if fault := powers.fault_in_size(term):
            raise self.error(node, fault)
        return term

    def any_term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value=bool(value)):
                return TRUE if value else FALSE
            case ast.Constant(value=int() | float()):
                return self.constant(self.source.text_of(node).replace("_", ""), node)
            case ast.Name() | ast.Attribute():
                found = self.named(node)
                if isinstance(found, Numbering):
                    raise self.error(node, f"this is a set: write 'for i in {found.word}s'")
                return found
            case ast.Subscript():
                return self.subscript(node)
            case ast.UnaryOp(op=ast.Not()):
                return ~self.formula(node.operand)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = self.number(node.operand)
                return -operand if isinstance(node.op, ast.USub) else operand
            case ast.BinOp(op=ast.Pow()):
                return self.power(node)
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                return self.arithmetic(node)
            case ast.BinOp() | ast.UnaryOp():
                raise self.error(node, "the operators are + - * / ** and 'and', 'or', 'not'")
            case ast.BoolOp():
                join = all_of if isinstance(node.op, ast.And) else any_of
                return join(*map(self.formula, self.few(node.values, node)))
            case ast.Compare():
                sides = self.few([node.left, *node.comparators], node)
                terms = [(self.term(side), side) for side in sides]
                return all_of(*map(self.comparison, node.ops, terms, terms[1:]))
            case ast.IfExp():
                test, then, otherwise = self.formula(node.test), node.body, node.orelse
                a, b = self.term(then), self.term(otherwise)
                if a.sort == b.sort == BOOL:
                    return implies(test, a) & implies(~test, b)
                return when(test, self.as_number(a, then), self.as_number(b, otherwise))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self.call(name, node)
            case ast.GeneratorExp() | ast.ListComp():
                raise self.error(node, "a generator goes inside sum, all, any, min or max")
        raise self.error(node, "this has no meaning in a conjecture")

    def few(self, parts: list[ast.expr], node: ast.expr) -> list[ast.expr]:
        if len(parts) > MOST_ARGUMENTS:
            raise self.error(node, f"this has more parts than the limit of {MOST_ARGUMENTS}")
        return parts

    def constant(self, value: str | Fraction, node: ast.expr) -> Term:
        negative = isinstance(value, Fraction) and value < 0
        try:
            size = number(abs(value) if isinstance(value, Fraction) else value, "")
        except BadInput as error:
            raise self.error(node, str(error).removeprefix(": ")) from None
        term = as_term(int(size) if size.denominator == 1 else size)
        return -term if negative else term

    def named(self, node: ast.expr) -> Term | Numbering:
        match node:
            case ast.Name(id=name):
                pass
            case ast.Attribute(value=ast.Name(id="new")):
                name = f"new.{node.attr}"
            case _:
                raise self.error(node, "only 'new' takes a dot, as in new.revenue")
        try:
            return names.meaning(name, self.options, self.local)
        except names.NoMeaning as reason:
            raise self.error(node, str(reason)) from None

    def subscript(self, node: ast.Subscript) -> Term:
        table = self.term(node.value)
        for place in node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]:
            if table.sort.kind != "function":
                raise self.error(node, "this takes fewer indices")
            index = self.term(place)
            wanted, given = NUMBERINGS[table.sort.domain], NUMBERINGS.get(index.sort)
            if given and given.word != wanted.word:
                raise self.error(place, f"expected a {wanted.word} here, and not a {given.word}")
            if (
                given
                and given.kept is not None
                and given is not wanted
                and index.data in ("k", "g")
            ):
                table = self.after_change(table, node)
            elif given is not wanted:
                index = self.index(index, wanted, place)
            table = table(index)
        return table

    def after_change(self, table: Term, node: ast.expr) -> Term:
        """The added buyer's budget and values can only be those of the new market."""
        if table.op != "variable" or table.data not in ("v", "budget"):
            raise self.error(node, "before the change there is no such entry: put 'new.' in front")
        return vocabulary.after(self.options.change)[table.data]

    def index(self, term: Term, wanted: Numbering, node: ast.expr) -> Term:
        if wanted.kept is not None and term.sort == wanted.kept.sort.domain:
            return wanted.kept(term)
        if wanted is vocabulary.BUYERS and term.sort == vocabulary.FEWER_BUYERS.sort:
            assert vocabulary.FEWER_BUYERS.origin is not None
            return vocabulary.FEWER_BUYERS.origin(term)
        if term.sort == BOOL or (term := self.as_number(term, node)).sort != INT:
            raise self.error(node, f"a {wanted.word} is given by a whole number or a loop's name")
        return wanted.at(wanted.count + term if term.op == "number" and term.data < 0 else term)

    def arithmetic(self, node: ast.BinOp) -> Term:
        left, right = self.number(node.left), self.number(node.right)
        operation = _ARITHMETIC[type(node.op)]
        if isinstance(node.op, ast.Div) and right.op == "number" and not right.data:
            raise self.error(node, "this divides by zero")
        if left.op == right.op == "number":
            return self.constant(operation(left.data, right.data), node)
        result: Term = operation(left, right)
        return result

    def power(self, node: ast.BinOp) -> Term:
        base, exponent = self.number(node.left), self.number(node.right)
        if fault := powers.fault_in_power(base, exponent):
            raise self.error(node, fault)
        is_whole = exponent.op == "number" and exponent.data.denominator == 1
        if is_whole and base.op == "number" and (base.data or exponent.data >= 0):
            return self.constant(base.data ** int(exponent.data), node)
        return powers.raised(base, exponent)

    def comparison(
        self, op: ast.cmpop, left: tuple[Term, ast.expr], right: tuple[Term, ast.expr]
    ) -> Term:
        if type(op) not in _RELATIONS:
            raise self.error(right[1], "compare with <, <=, ==, !=, >= or >")
        a, b = left[0], right[0]
        if not isinstance(op, ast.Eq | ast.NotEq) or a.sort != b.sort:
            a, b = self.as_number(*left), self.as_number(*right)
        elif a.sort.kind == "function":
            return _same(a, b) if isinstance(op, ast.Eq) else ~_same(a, b)
        result: Term = _RELATIONS[type(op)](a, b)
        return result

    def call(self, name: str, node: ast.Call) -> Term:
        args = self.few(node.args, node)
        if name not in names.FUNCTIONS:
            hint = names.suggestion(name, names.FUNCTIONS)
            hint = f"write {name}[...]" if name in QUANTITIES else hint
            raise self.error(node.func, f"unknown function {name!r}; {hint}")
        if name == "implies" and len(args) == 2:
            return implies(*map(self.formula, args))
        if name in ("min", "max") and len(args) > 1:
            pick = language.minimum if name == "min" else language.maximum
            return pick(*map(self.number, args))
        if name == "range":
            raise self.error(node, "range goes after 'for i in'")
        if name == "implies" or len(args) != 1:
            count = "two arguments" if name == "implies" else "one argument"
            raise self.error(node, f"{name} takes {count}")
        if name in _UNARY:
            return _UNARY[name](self.number(args[0]))
        return self.aggregate(name, args[0])

    def aggregate(self, name: str, node: ast.expr) -> Term:
        if name == "len" and isinstance(node, ast.Name | ast.Attribute):
            found = self.named(node)
            if isinstance(found, Numbering):
                return found.count
        outer, depth = dict(self.local), self.loops
        if isinstance(node, ast.GeneratorExp | ast.ListComp):
            loops = [self.loop(generator) for generator in node.generators]
            node = node.elt
            body = self.term(node)
        else:
            loop, body = self.entries(node)
            loops = [loop]
        self.local, self.loops = outer, depth
        if name in ("all", "any"):
            if body.sort != BOOL:
                raise self.error(node, f"{name} needs statements, such as alpha[i] < 1")
            return fold(name, loops, body)
        if name == "len":
            one = 0 * self.as_number(body, node) + 1 if needs(body) else 1  # undefined where it is
            return fold("sum", loops, as_sort(one, REAL))
        return fold(name, loops, as_sort(self.as_number(body, node), REAL))

    def loop(self, generator: ast.comprehension) -> Loop:
        target = generator.target
        if not isinstance(target, ast.Name) or names.is_taken(target.id) or generator.is_async:
            raise self.error(target, "a loop needs one name of its own, such as i")
        loop, self.local[target.id] = self.entries(generator.iter, target.id)
        return Loop(loop.symbol, all_of(loop.condition, *map(self.formula, generator.ifs)))

    def entries(self, node: ast.expr, name: str = "i") -> tuple[Loop, Term]:
        """A loop over a set, a range or a vector, and what it yields."""
        self.loops += 1
        if self.loops > MOST_LOOPS:
            raise self.error(node, f"loops are nested deeper than the limit of {MOST_LOOPS}")
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "range":
            return self.range(node, name)
        found = self.named(node) if isinstance(node, ast.Name | ast.Attribute) else self.term(node)
        if isinstance(found, Numbering):
            return Loop(symbol := fresh(name, found.sort), TRUE), symbol
        if found.sort.kind != "function":
            raise self.error(node, "expected buyers, goods, a vector or a generator")
        return Loop(symbol := fresh(name, found.sort.domain), TRUE), found(symbol)

    def range(self, node: ast.Call, name: str) -> tuple[Loop, Term]:
        if 1 <= len(node.args) <= 2 and not node.keywords:
            *_, start, stop = (as_term(0), *map(self.number, node.args))
            if loop := range_loop(name, start, stop):
                return loop, loop.symbol
        raise self.error(node, "write range(n), range(m), range(i), range(i + 1, n) or the like")


def _same(a: Term, b: Term) -> Term:
    if a.sort.kind != "function":
        return a == b
    return language.forall(a.sort.domain, lambda i: _same(a[i], b[i]))
