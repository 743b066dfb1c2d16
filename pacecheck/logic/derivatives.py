"""Derivatives by the rules of calculus, for reading a formula that has one. The kernel has none."""

from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, abstract, as_sort, expand, free_variables


def differentiate(f: Term) -> Term:
    """The derivative of a function that is made of arithmetic, logs and exponentials."""
    point = fresh("z", REAL)
    return abstract(point, _slope(expand(f(point)), point))


def _slope(term: Term, point: Term) -> Term:
    if term is point or point not in free_variables(term):
        return as_sort(int(term is point), REAL)
    slopes = [_slope(arg, point) for arg in term.args if arg.sort == REAL]
    match term.op, term.args, slopes:
        case "add", _, [da, db]:
            return da + db
        case "sub", _, [da, db]:
            return da - db
        case "neg", _, [da]:
            return -da
        case "mul", (a, b), [da, db]:
            return da * b + a * db
        case "div", (a, b), [da, db]:
            return (da * b - a * db) / (b * b)
        case "log", (a,), [da]:
            return da / a
        case "exp", _, [da]:
            return da * term
    raise TypeError(f"there is no rule for the derivative of {term}")
