"""The SymPy engine: identities, derivatives and closed forms."""

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from typing import Any

import sympy

from pacecheck.counterexamples.setting import Setting
from pacecheck.counterexamples.witness import replay
from pacecheck.logic.evaluation.world import Stack
from pacecheck.logic.kernel.sorts import Sort
from pacecheck.logic.kernel.terms import Term, free_variables, spine
from pacecheck.logic.statement import Statement
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput

SIZE = 3  # the length at which a sum over an index is written out
_POINTS = tuple(map(sympy.Rational, ("1", "2", "1/2", "3", "1/3", "5", "1/10", "0", "-1")))
_MOST_POINTS = 300
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    "div": operator.truediv,
    "real": operator.pos,
    "abs": sympy.Abs,
    "sqrt": sympy.sqrt,
    "min": sympy.Min,
    "max": sympy.Max,
    "log": sympy.log,
    "exp": sympy.exp,
    "le": sympy.Le,
    "lt": sympy.Lt,
    "ge": sympy.Ge,
    "gt": sympy.Gt,
    "eq": sympy.Eq,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "implies": sympy.Implies,
    "if": lambda test, then, otherwise: sympy.Piecewise((then, test), (otherwise, True)),
}
_FOLDS = {
    "sum": sympy.Add,
    "least": sympy.Min,
    "greatest": sympy.Max,
    "forall": sympy.And,
    "exists": sympy.Or,
}
# What SymPy raises on input that it cannot handle.
_SYMPY_ERRORS = (
    TypeError,
    ValueError,
    NotImplementedError,
    AttributeError,
    ZeroDivisionError,
    RecursionError,
)


class NotAlgebra(Exception):
    """SymPy has no form for the term."""


def to_sympy(term: Term, *, positive: bool = False, size: int = SIZE, stack: Stack = ()) -> Any:
    """An entry of a table becomes a symbol of its own, such as `B[0]`."""

    def convert(part: Term, *bound: Any) -> Any:
        return to_sympy(part, positive=positive, size=size, stack=(*bound, *stack))

    def at(f: Term, point: Any) -> Any:
        return convert(f.args[0], point) if f.op == "lambda" else convert(f)(point)

    op, args = term.op, term.args
    if op == "number":
        return sympy.Rational(term.data.numerator, term.data.denominator)
    if op == "bound":
        return stack[term.data]
    if op == "variable":
        return _symbol(term.data, term.sort, positive)
    if op in ("apply", "definition"):
        head, arguments = spine(term)
        return (
            convert(head.data.body(*arguments))
            if head.op == "definition"
            else at(args[0], convert(args[1]))
        )
    if op == "eq" and not args[0].sort.is_number and args[0].sort.kind != "index":
        raise NotAlgebra("it compares things other than numbers")
    if op in _OPERATIONS:
        return _OPERATIONS[op](*map(convert, args))
    if op == "pow":
        return convert(args[0]) ** term.data
    if op in _FOLDS and args[0].sort.domain.kind == "index":
        return _FOLDS[op](*(at(args[0], sympy.Integer(i)) for i in range(size)))
    z = (
        sympy.Dummy("z", integer=True)
        if op == "series"
        else sympy.Dummy("z", positive=positive or None, real=True)
    )
    if op == "derivative":
        return sympy.diff(at(args[0], z), z).subs(z, convert(args[1]))
    if op == "integral":
        return sympy.integrate(at(args[0], z), (z, convert(args[1]), convert(args[2])))
    if op == "series":
        return sympy.summation(at(args[0], z), (z, 0, convert(args[1]) - 1))
    raise NotAlgebra(f"it has no closed form ('{op}')")


def _symbol(name: str, sort: Sort, positive: bool) -> Any:
    if sort.kind == "function" and sort.domain.kind == "index":
        return lambda index: _symbol(f"{name}[{index}]", sort.range, positive)
    if sort.kind == "function" and sort.domain.kind == "int":
        return lambda index: (
            _symbol(f"{name}[{index}]", sort.range, positive)
            if index.is_Integer
            else _entry(name, sort, index, positive)
        )
    if sort.kind == "index":
        return sympy.Symbol(name, integer=True)
    if not sort.is_number:
        raise NotAlgebra(f"it speaks of an arbitrary {sort}")
    return sympy.Symbol(
        name, real=True, positive=positive or None, integer=sort.kind == "int" or None
    )


def _entry(name: str, sort: Sort, index: Any, positive: bool) -> Any:
    if not sort.range.is_number:
        raise NotAlgebra("it speaks of a sequence of tables")
    return sympy.Function(name, real=True, positive=positive or None)(index)


def decide_identity(formula: Term, *, positive: bool) -> tuple[Outcome, dict[Any, Any]]:
    """`confirmed`, `vacuous`, `unknown`, or `refuted` with the point at which the sides differ."""
    condition, identity = formula.args if formula.op == "implies" else (None, formula)
    if identity.op != "eq" or not identity.args[0].sort.is_number:
        raise NotAlgebra("it is not an identity")
    try:
        holds = sympy.true if condition is None else to_sympy(condition, positive=positive)
        if holds is sympy.false or (len(holds.free_symbols) == 1 and _never(holds)):
            return Outcome.VACUOUS, {}
        gap = to_sympy(identity.args[0] - identity.args[1], positive=positive)
        if _simplified(gap, holds) == 0:
            return Outcome.CONFIRMED, {}
        point = _point_against(gap, holds, positive)
    except _SYMPY_ERRORS:
        return Outcome.UNKNOWN, {}
    return (Outcome.UNKNOWN, {}) if point is None else (Outcome.REFUTED, point)


def _never(holds: Any) -> bool:
    with suppress(*_SYMPY_ERRORS):
        return bool(holds.as_set().is_empty)
    return False


def _simplified(gap: Any, holds: Any) -> Any:
    """Under the condition's equations, and with each Min or Max settled that it settles."""
    for part in sympy.And.make_args(holds):
        if isinstance(part, sympy.Eq) and part.lhs.is_Symbol:
            gap = gap.subs(part.lhs, part.rhs)
        elif isinstance(part, sympy.Le | sympy.Lt | sympy.Ge | sympy.Gt):
            slack = sympy.Dummy("slack", nonnegative=True, positive=part.rel_op in "<>" or None)
            if part.gts.is_Symbol and not part.lts.has(part.gts):
                gap = gap.subs(part.gts, part.lts + slack)
    gap = gap.replace(
        lambda e: isinstance(e, sympy.Min | sympy.Max), lambda e: e.rewrite(sympy.Abs)
    )
    return sympy.simplify(sympy.expand_log(sympy.simplify(gap)))


def _point_against(gap: Any, holds: Any, positive: bool) -> dict[Any, Any] | None:
    symbols = sorted(gap.free_symbols | holds.free_symbols, key=str)
    values = [value for value in _POINTS if value > 0 or not positive]
    shifted = (
        {
            symbol: values[(k + start * (place + 1)) % len(values)]
            for place, (symbol, k) in enumerate(zip(symbols, ks, strict=True))
        }
        for start in range(3)
        for ks in islice(product(range(len(values)), repeat=len(symbols)), _MOST_POINTS // 3)
    )
    for point in shifted:
        with suppress(*_SYMPY_ERRORS):
            value = gap.subs(point)
            if holds.subs(point) is sympy.true and value.is_real and value.equals(0) is False:
                return point
    return None


def check(statement: Statement, setting: Setting, identities: Mapping[str, Term]) -> Evidence:
    """The statement, if it is an identity; otherwise the algebra of its printed proof."""
    try:
        evidence = _check_statement(statement, setting)
        if not identities or evidence.outcome in (Outcome.REFUTED, Outcome.VACUOUS):
            return evidence
    except NotAlgebra:
        if not identities:
            reason = "it is no closed-form identity, and no algebra of a printed proof goes with it"
            return Evidence("sympy", Outcome.NOT_APPLICABLE, reason)
    return check_steps(identities)


def check_steps(identities: Mapping[str, Term]) -> Evidence:
    """The identities of a printed proof, in which every symbol is a positive number."""
    undecided = []
    for name, identity in identities.items():
        try:
            outcome, point = decide_identity(identity, positive=True)
        except NotAlgebra as reason:
            return Evidence("sympy", Outcome.FAILED, f"'{name}' cannot be checked: {reason}")
        if outcome in (Outcome.REFUTED, Outcome.VACUOUS):
            return Evidence("sympy", Outcome.FAILED, f"'{name}' is {outcome} {point or ''}".strip())
        undecided += [name] * (outcome == Outcome.UNKNOWN)
    if undecided:
        return Evidence("sympy", Outcome.UNKNOWN, f"SymPy could not settle: {'; '.join(undecided)}")
    return Evidence("sympy", Outcome.CONFIRMED, "; ".join(identities))


def _check_statement(statement: Statement, setting: Setting) -> Evidence:
    if setting.markets or setting.derived:
        raise NotAlgebra("it is about markets")
    outcome, point = decide_identity(statement.formula, positive=False)
    indices = [sort.name for sort in statement.indices]
    length = f", with sums of {SIZE} terms" if indices else ""
    if outcome == Outcome.REFUTED:
        values = {
            str(symbol): Fraction(int(value.p), int(value.q)) for symbol, value in point.items()
        }
        symbols = {
            s.data: _table(s.data, s.sort, values) for s in free_variables(statement.formula)
        }
        with suppress(BadInput):
            case = {"sizes": dict.fromkeys(indices, SIZE), "symbols": symbols}
            judgement, witness = replay(case, statement, setting)
            if judgement.refutes:
                return Evidence("sympy", outcome, "the two sides differ", witness=witness)
        return Evidence(
            "sympy", Outcome.UNKNOWN, "the two sides seem to differ, but no case replays"
        )
    words = {
        Outcome.CONFIRMED: "the two sides are the same expression",
        Outcome.VACUOUS: "the hypotheses never hold",
        Outcome.UNKNOWN: "SymPy could not settle it",
    }
    return Evidence("sympy", outcome, words[outcome] + length)


def _table(name: str, sort: Sort, values: Mapping[str, Fraction]) -> Any:
    if sort.kind == "function":
        return [_table(f"{name}[{i}]", sort.range, values) for i in range(SIZE)]
    value = values.get(name, Fraction(1))
    return value if sort.kind == "real" else int(value)
