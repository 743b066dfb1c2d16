"""Python's `**` in the logic, and the limits that keep what it builds quick to work out."""

from functools import cache

from pacecheck.logic.kernel.language import exp, log, sqrt, when
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term

MOST_EXPONENT = 64
MOST_PARTS = 20_000
MOST_DIGITS = 250  # so that floats, which steer the search, can hold every constant


def fault_in_power(base: Term, exponent: Term) -> str | None:
    if exponent.op != "number":
        refusal = "with this exponent the base must not be negative: use abs(...)"
        return refusal if _may_be_negative(base) else None
    is_too_high = abs(exponent.data) * _degree(base) > MOST_EXPONENT
    return f"the exponent is past the limit of {MOST_EXPONENT}" if is_too_high else None


def raised(base: Term, exponent: Term) -> Term:
    if exponent.op == "number" and exponent.data.denominator <= 2:
        whole, bottom = exponent.data.as_integer_ratio()
        if whole == 0:
            return 0 * base + 1  # still undefined wherever the base is
        product: Term = (base if bottom == 1 else sqrt(base)) ** abs(whole)
        return product if whole > 0 else 1 / product
    positive = exp(exponent * log(base))
    if base.op == "number" and base.data > 0:
        return positive
    return when((base == 0) & (exponent >= 0), when(exponent == 0, 1, 0), positive)


def fault_in_size(term: Term) -> str | None:
    if _parts(term) > MOST_PARTS:
        return f"written out, this has more parts than the limit of {MOST_PARTS:,}"
    if _digits(term) > MOST_DIGITS:
        return f"multiplied out, its constants pass the limit of {MOST_DIGITS} digits"
    return None


@cache
def _may_be_negative(term: Term) -> bool:
    if term.op in ("abs", "exp", "sqrt", "apply") or term.sort == BOOL:
        return False
    is_negative = term.op == "number" and term.data < 0
    return is_negative or term.op in ("sub", "neg", "log") or any(map(_may_be_negative, term.args))


@cache
def _degree(term: Term) -> int:
    return _multiplied_out(term, [_degree(arg) for arg in term.args if arg.op != "number"] or [1])


@cache
def _digits(term: Term) -> int:
    if term.op == "number":
        return len(str(max(abs(term.data.numerator), term.data.denominator))) - 1
    return _multiplied_out(term, [_digits(arg) for arg in term.args] or [0])


def _multiplied_out(term: Term, measures: list[int]) -> int:
    """Factors add to a measure, and an exponent multiplies it."""
    inner = sum(measures) if term.op in ("mul", "div") else max(measures)
    return inner * int(term.data) if term.op == "pow" else inner


@cache
def _parts(term: Term) -> int:
    """A power, a chained comparison and a filtered minimum each repeat what is inside them."""
    return 1 + sum(map(_parts, term.args))
