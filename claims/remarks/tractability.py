"""A remark on computation, which makes no claim that could be checked."""

from pacecheck.framework import Result

RESULT = Result(
    "rem:tractability",
    "remark",
    "The convex program is as easy as the outcome space",
    words="Whoever can optimise quickly over the outcomes can solve the convex program quickly. "
    "The remark names no model of computation, accuracy or running time, so it is not checked.",
)
