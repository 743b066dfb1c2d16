"""Remark 2 (rem:tractability). Whoever can optimise quickly over the outcomes can solve the convex
program quickly. This is informal, so it is not checked.
"""

from pacecheck.framework import Result

RESULT = Result(
    "rem:tractability",
    "remark",
    "The convex program is as easy as the outcome space",
    words="Whoever can optimise quickly over the outcomes can solve the convex program quickly. "
    "The remark names no model of computation, accuracy or running time, so it is not checked.",
)
