"""Logarithms, exponentials and roots."""

from pacecheck.logic.kernel.language import exp, forall, implies, log, sqrt
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term


@Fact
def log_of_one() -> Term:
    """log 1 = 0."""
    return log(1) == 0


@Fact
def log_of_product() -> Term:
    """log(xy) = log x + log y, for positive x and y."""
    return forall(REAL, lambda x, y: implies((x > 0) & (y > 0), log(x * y) == log(x) + log(y)))


@Fact
def log_increasing() -> Term:
    """log is strictly increasing."""
    return forall(REAL, lambda x, y: implies((x > 0) & (x < y), log(x) < log(y)))


@Fact
def log_below_tangent() -> Term:
    """log lies strictly below its tangent at y, away from y. At y = 1: log x < x - 1."""
    return forall(
        REAL, lambda x, y: implies((x > 0) & (y > 0) & (x != y), y * (log(x) - log(y)) < x - y)
    )


@Fact
def exp_inverts_log() -> Term:
    """exp x is positive, and its log is x."""
    return forall(REAL, lambda x: (exp(x) > 0) & (log(exp(x)) == x))


@Fact
def square_root() -> Term:
    """The root of a non-negative x is non-negative, and its square is x."""
    return forall(REAL, lambda x: implies(x >= 0, (sqrt(x) >= 0) & (sqrt(x) * sqrt(x) == x)))
