"""Where a conclusion says something. A case that passes by a false condition tests nothing."""

from functools import cache

from pacecheck.logic.kernel.language import any_of, bind, fresh
from pacecheck.logic.kernel.terms import TRUE, Term


@cache
def guard(formula: Term) -> Term:
    """That one of its implications applies."""
    op, args = formula.op, formula.args
    if op == "implies":
        return args[0] if (inner := guard(args[1])) is TRUE else args[0] & inner
    if op == "forall" and args[0].op == "lambda":
        point = fresh(args[0].name, args[0].sort.domain)
        return TRUE if (inner := guard(args[0](point))) is TRUE else bind("exists", point, inner)
    guards = list(map(guard, args)) if op == "and" else [TRUE]
    return TRUE if any(each is TRUE for each in guards) else any_of(*guards)
