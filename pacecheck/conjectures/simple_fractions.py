"""The simplest fraction in a range."""

from fractions import Fraction
from math import floor


def simplest_between(a: Fraction, b: Fraction) -> Fraction:
    """The fraction with the smallest denominator from a to b, both included."""
    low, high = sorted((a, b))
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole + (whole != low))
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
