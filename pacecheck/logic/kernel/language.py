"""The words that formulas are written with.

A binder takes a sort and a Python function, as in `total(Buyer, lambda i: B[i])`.
"""

import inspect
from collections.abc import Callable
from functools import reduce
from itertools import count

from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import (
    Definition,
    Like,
    Term,
    abstract,
    alike,
    arithmetic,
    as_sort,
    as_term,
    connective,
    free_variables,
    make,
    spine,
    subterms,
    variable,
)

Body = Callable[..., Like]
_serial = count()


def fresh(name: str, sort: Sort) -> Term:
    """A variable that occurs nowhere else."""
    return variable(f"{name}#{next(_serial)}", sort)


def _parameters(sorts: Sort | tuple[Sort, ...], body: Body) -> list[Term]:
    parameters = inspect.signature(body).parameters.values()
    names = [each.name for each in parameters if each.default is inspect.Parameter.empty]
    each_sort = sorts if isinstance(sorts, tuple) else (sorts,) * len(names)
    return [fresh(name, sort) for name, sort in zip(names, each_sort, strict=True)]


def lam(sorts: Sort | tuple[Sort, ...], body: Body) -> Term:
    """A function, or a vector. One sort serves for all of the parameters."""
    parameters = _parameters(sorts, body)
    result = as_term(body(*parameters))
    if result.sort == INT and result.op != "variable" and _is_count(result):
        result = as_sort(result, REAL)
    for parameter in reversed(parameters):
        result = abstract(parameter, result)
    return result


def _is_count(term: Term) -> bool:
    """`lambda i: 1` and `lambda i: when(c, 1, 0)` are meant as real vectors."""
    return term.op == "number" or (term.op == "if" and all(map(_is_count, term.args[1:])))


def bind(quantifier: str, symbol: Term, formula: Term) -> Term:
    """`forall` or `exists` over a variable that is free in the formula."""
    return make(quantifier, (abstract(symbol, as_sort(formula, BOOL)),), BOOL)


def _quantify(quantifier: str, sorts: Sort | tuple[Sort, ...], body: Body) -> Term:
    parameters = _parameters(sorts, body)
    result = as_term(body(*parameters))
    for parameter in reversed(parameters):
        result = bind(quantifier, parameter, result)
    return result


def forall(sorts: Sort | tuple[Sort, ...], body: Body) -> Term:
    return _quantify("forall", sorts, body)


def exists(sorts: Sort | tuple[Sort, ...], body: Body) -> Term:
    return _quantify("exists", sorts, body)


def choice(sort: Sort, body: Body) -> Term:
    """Some element with this property, if there is one."""
    return make("choice", (as_sort(lam(sort, body), function(sort, BOOL)),), sort)


def all_of(*formulas: Term) -> Term:
    return connective("and", *formulas)


def any_of(*formulas: Term) -> Term:
    return connective("or", *formulas)


def implies(condition: Term, consequence: Term) -> Term:
    return make("implies", (as_sort(condition, BOOL), as_sort(consequence, BOOL)), BOOL)


def when(condition: Term, then: Like, otherwise: Like) -> Term:
    branches = alike(then, otherwise)
    return make("if", (as_sort(condition, BOOL), *branches), branches[0].sort)


def between(low: Like, value: Like, high: Like) -> Term:
    return (as_term(low) <= value) & (as_term(value) <= high)


def minimum(*values: Like) -> Term:
    return reduce(lambda a, b: arithmetic("min", a, b), map(as_term, values))


def maximum(*values: Like) -> Term:
    return reduce(lambda a, b: arithmetic("max", a, b), map(as_term, values))


def log(value: Like) -> Term:
    return make("log", (as_sort(value, REAL),), REAL)


def exp(value: Like) -> Term:
    return make("exp", (as_sort(value, REAL),), REAL)


def sqrt(value: Like) -> Term:
    return make("sqrt", (as_sort(value, REAL),), REAL)


def _real_function(sort: Sort, body: Body) -> Term:
    (parameter,) = _parameters(sort, body)
    return abstract(parameter, as_sort(body(parameter), REAL))


def _over_index(op: str, index: Sort, body: Body) -> Term:
    if index.kind != "index":
        raise TypeError(f"a {op} needs a finite index, and {index} is not one")
    return make(op, (_real_function(index, body),), REAL)


def total(index: Sort, body: Body) -> Term:
    return _over_index("sum", index, body)


def size(index: Sort) -> Term:
    return total(index, lambda i: 1)


def least(index: Sort, body: Body) -> Term:
    return _over_index("least", index, body)


def greatest(sort: Sort, body: Body) -> Term:
    """The supremum, over any sort. Nothing is known of it unless the values are bounded."""
    return make("greatest", (_real_function(sort, body),), REAL)


def series(length: Like, body: Body) -> Term:
    """The sum over t = 0, ..., length - 1."""
    return make("series", (_real_function(INT, body), as_sort(length, INT)), REAL)


def iterate(step: Term, start: Term, times: Like) -> Term:
    """`step` applied to `start`, so many times."""
    step = as_sort(step, function(start.sort, start.sort))
    return make("iterate", (step, start, as_sort(times, INT)), start.sort)


def mean(f: Term, point: Term, low: Like) -> Term:
    """The expectation of f(point * e), for independent e[i], each uniform between `low` and 1."""
    vector = function(point.sort.domain, REAL)
    args = (as_sort(f, function(vector, REAL)), as_sort(point, vector), as_sort(low, REAL))
    return make("mean", args, REAL)


def measurable(f: Term) -> Term:
    """A real function of a vector is Borel measurable."""
    vector = function(f.sort.domain.domain, REAL)
    return make("measurable", (as_sort(f, function(vector, REAL)),), BOOL)


def derivative(body: Body, at: Like) -> Term:
    """Only SymPy knows anything of derivatives."""
    return make("derivative", (_real_function(REAL, body), as_sort(at, REAL)), REAL)


def integral(body: Body, low: Like, high: Like) -> Term:
    """Lebesgue's. It may stand inside a proof, but not in what is proved."""
    args = (_real_function(REAL, body), as_sort(low, REAL), as_sort(high, REAL))
    return make("integral", args, REAL)


def define(
    latex: str, *sorts: Sort, label: str = "", opaque: bool = False
) -> Callable[[Body], Term]:
    """Names a term. In `latex`, #1 and #2 stand for the arguments; the docstring says it in words.

    Proofs see through a definition, unless it is `opaque`: then they ask for `unfold`.
    """

    def decorate(body: Body) -> Term:
        closed = lam(sorts, body)
        symbols = tuple(free_variables(closed))
        for symbol in reversed(symbols):
            closed = abstract(symbol, closed)
        words = inspect.getdoc(body) or ""
        named = Definition(body.__name__, closed, symbols, len(sorts), latex, words, label, opaque)
        return make("definition", (), closed.sort, named)(*symbols)

    return decorate


def definition_of(term: Term) -> Definition:
    """The definition behind what `define` returned."""
    head, _ = spine(term)
    if not isinstance(head.data, Definition):
        raise TypeError(f"{term} is not a defined term")
    return head.data


def definitions_in(*terms: Term) -> list[Definition]:
    """Those that the terms mention, and those that these mention in turn."""
    found: dict[Definition, None] = {}
    for part in subterms(*terms):
        if part.op == "definition" and part.data not in found:
            found |= dict.fromkeys([*definitions_in(part.data.body), part.data])
    return list(found)


def operations_in(*terms: Term) -> set[str]:
    """Those of their definitions too."""
    bodies = [definition.body for definition in definitions_in(*terms)]
    return {part.op for part in subterms(*terms, *bodies)}


@define("{#1}^{#2}", REAL, REAL)
def power(base: Term, exponent: Term) -> Term:
    """A real power of a positive number."""
    return exp(exponent * log(base))
