"""Between high-precision numbers and fractions."""

from collections.abc import Iterable
from fractions import Fraction
from math import isqrt
from typing import Any

from flint import arb

from pacecheck.mechanisms.linear import to_fmpq
from pacecheck.mechanisms.markets.market import Market


def to_arb(number: Fraction) -> Any:
    return arb(to_fmpq(number))


def midpoint(ball: Any) -> Fraction:
    mantissa, exponent = map(int, ball.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def bits(number: Fraction) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def recognisable_bits(market: Market) -> int:
    """A precision at which a rational multiplier of this market should stand out.

    It is a product of about one ratio of inputs per buyer. The cap keeps large markets quick.
    """
    if market.n * market.m > 150:
        return 384
    height = sum(
        max(map(bits, row)) + bits(b) for row, b in zip(market.values, market.budgets, strict=True)
    )
    return min(128 + 4 * height, 4096)


def recognised(numbers: Iterable[Fraction], accurate_bits: int) -> tuple[Fraction, ...] | None:
    """Short fractions that agree with the positive numbers to that many bits, if all have one."""
    found = []
    for number in numbers:
        top, bottom = number.as_integer_ratio()
        p, q, last_p, last_q = 1, 0, 0, 1
        # Convergents of the continued fraction; `bottom` is |p·denominator − q·numerator|.
        while bottom << accurate_bits > q * number.numerator:
            whole, rest = divmod(top, bottom)
            top, bottom = bottom, rest
            p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        if (p * q).bit_length() > accurate_bits - 16:  # any number has one this long
            return None
        found.append(Fraction(p, q))
    return tuple(found)


def root_above(number: Fraction) -> Fraction:
    top, bottom = number.as_integer_ratio()
    return Fraction(isqrt(top * bottom << 64) + 1, bottom << 32) if top else number


def power_of_ten_above(number: Fraction) -> Fraction:
    """The least one that is not below a positive number."""
    exponent = (number.numerator.bit_length() - number.denominator.bit_length()) * 30103 // 100000
    power = Fraction(10) ** (exponent - 1)
    while power < number:
        power *= 10
    return power
