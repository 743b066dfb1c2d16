"""Finds a comparison between plain numbers that is false, such as 2 x 4 x 10 = 800."""

import operator
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from pacecheck.audit.latex.symbols import RELATIONS

_HOLDS = {
    "=": operator.eq,
    "\\ne": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "\\le": operator.le,
    "\\ge": operator.ge,
}
_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")
_BITS_LIMIT = 2000


class _NotLiteral(Exception):
    pass


def false_comparisons(tokens: tuple[str, ...]) -> Iterator[str]:
    """A message for each false link in a formula's chain of comparisons."""
    if not any(map(str.isdigit, text := "".join(tokens))) or "mod" in text:
        return
    cuts = [-1, *(i for i, token in enumerate(tokens) if token in RELATIONS), len(tokens)]
    for (start, middle), (_, end) in pairwise(pairwise(cuts)):
        left, sign, right = tokens[start + 1 : middle], tokens[middle], tokens[middle + 1 : end]
        # Two bare numbers, as in "so 0 > 1", are a contradiction that the author means.
        if sign not in _HOLDS or all(len([t for t in s if t != "-"]) < 2 for s in (left, right)):
            continue
        try:
            a, b = _value(left), _value(right)
        except (_NotLiteral, ZeroDivisionError):
            continue
        if not _HOLDS[sign](a, b) and not (sign == "=" and _is_rounding(left, right, a - b)):
            yield f"false arithmetic: the left side of {sign} is {a} and the right side is {b}"


def _is_rounding(left: tuple[str, ...], right: tuple[str, ...], difference: Fraction) -> bool:
    places = [len(s[-1].split(".")[1]) for s in (left, right) if len(s) < 3 and "." in s[-1]]
    return any(abs(difference) < Fraction(1, 10**count) for count in places)


def _value(tokens: tuple[str, ...]) -> Fraction:
    if len(tokens) > 200:
        raise _NotLiteral
    joined: list[str] = []
    for token in tokens:
        if re.fullmatch("[0-9]{3}", token) and joined[1:] and joined[-1] == ",":
            joined[-2:] = [joined[-2] + token]
        else:
            joined.append(token)
    rest = ["", *reversed(joined)]
    value = _sum(rest)
    _expect(rest, "")
    return value


def _expect(rest: list[str], token: str) -> None:
    if rest.pop() != token:
        raise _NotLiteral


def _sum(rest: list[str]) -> Fraction:
    total = Fraction(0) if rest[-1] in ("+", "-") else _product(rest)
    while rest[-1] in ("+", "-"):
        total += _product(rest) if rest.pop() == "+" else -_product(rest)
    return _small(total)


def _product(rest: list[str]) -> Fraction:
    value, divided = _power(rest), False
    while rest[-1] in ("\\times", "\\cdot", "*", "/", "\\div", "("):
        # After a slash, 1/2(3) and 1/2 x 3 can each be read in two ways.
        if divided:
            raise _NotLiteral
        divided = rest[-1] != "(" and rest.pop() in ("/", "\\div")
        value = value / _power(rest) if divided else value * _power(rest)
    return _small(value)


def _power(rest: list[str]) -> Fraction:
    token = rest.pop()
    if _NUMBER.fullmatch(token):
        value = Fraction(token)
    elif token == "\\frac":
        value = _group(rest) / _group(rest)
    elif token == "(":
        value = _sum(rest)
        _expect(rest, ")")
    else:
        raise _NotLiteral
    if rest[-1] == "^":
        rest.pop()
        exponent = _group(rest)
        if exponent.denominator != 1 or abs(exponent) > 200:
            raise _NotLiteral
        value **= int(exponent)
    return _small(value)


def _group(rest: list[str]) -> Fraction:
    _expect(rest, "{")
    value = _sum(rest)
    _expect(rest, "}")
    return value


def _small(value: Fraction) -> Fraction:
    if max(map(int.bit_length, value.as_integer_ratio())) > _BITS_LIMIT:
        raise _NotLiteral
    return value
