r"""Reads a profile of bids as its vector of multipliers.

It is written whole, as in `\lambda \alpha v`, or as one buyer's bid and the others':
`a v_i, \alpha_{-i} v_{-i}`. The valuations are dropped, and `\tilde v` leaves its random factor.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import mul

from pacecheck.audit.notation.expressions import TIMES
from pacecheck.audit.notation.rows import Item, Row, Unreadable, spell, split
from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.logic.kernel.language import lam, when
from pacecheck.logic.kernel.terms import Term

Factor = Callable[[Row], tuple[Term, Row]]  # reads the first factor, and returns the rest
NOISE = "\\epsilon"


def left_out(row: Row) -> Row:
    r"""The `i` of `\alpha_{-i}`, if the row has such a subscript."""
    found = {item.below[1:] for item in row if item.below[:1] == (Item("-"),)}
    if len(found) > 1:
        raise Unreadable(f"${spell(row)}$ leaves out different buyers")
    return found.pop() if found else ()


def whole(row: Row) -> Row:
    r"""With `\alpha` for `\alpha_{-i}`."""
    return tuple(replace(i, below=()) if i.below[:1] == (Item("-"),) else i for i in row)


def has_valuation(row: Row) -> bool:
    return any(item.base in ("v", "\\tilde{v}") and not item.below for item in row)


def product(row: Row, factor: Factor) -> Term:
    """Of numbers and vectors, entry by entry."""
    factors = []
    row = tuple(item for item in row if item.symbol not in TIMES)
    while row:
        value, row = factor(row)
        factors.append(value)
    if not factors or not all(each.sort == Vector or each.sort.is_number for each in factors):
        raise Unreadable("a profile of bids is no product of numbers and vectors")
    if all(each.sort.is_number for each in factors):
        return reduce(mul, factors)
    return lam(Buyer, lambda i: reduce(mul, (f[i] if f.sort == Vector else f for f in factors)))


def read_profile(inside: Row, owner: Row, factor: Factor) -> Term:
    """`owner` is the subscript of the function that takes the profile."""
    parts = split(inside, (",",))[0]
    if len(parts) == 1 and not left_out(inside):
        vector = product(_multipliers(inside, ((), owner)), factor)
    elif len(parts) == 2 and (index := left_out(parts[1])):
        if any(_is_whole_vector(item, factor) for item in parts[1]):
            raise Unreadable(f"${spell(parts[1])}$ mixes all buyers with the others")
        own = product(_multipliers(parts[0], (index,)), factor)
        others = product(_multipliers(whole(parts[1]), ((),)), factor)
        buyer = factor(index)[0]
        unchanged = own is others[buyer]
        vector = others if unchanged else lam(Buyer, lambda k: when(k == buyer, own, others[k]))
    else:
        raise Unreadable(f"${spell(inside)}$ is no profile of bids")
    if vector.sort != Vector:
        raise Unreadable(f"${spell(inside)}$ is no profile of bids")
    return vector


def _is_whole_vector(item: Item, factor: Factor) -> bool:
    if left_out((item,)) or item.symbol in TIMES:
        return False
    return item.base in ("v", "\\tilde{v}") or factor((item,))[0].sort == Vector


def _multipliers(row: Row, subscripts: tuple[Row, ...]) -> Row:
    if split(row, ("+", "-"))[1]:
        raise Unreadable(f"${spell(row)}$ is not a product")
    valuations = [item for item in row if item.base in ("v", "\\tilde{v}")]
    fits = all(v.below in subscripts and spell(v.above) in ("", "N") for v in valuations)
    if len(valuations) > 1 or not fits:
        raise Unreadable(f"${spell(row)}$ does not scale the right valuation")
    noise = [Item(NOISE, below=item.below) for item in valuations if item.base != "v"]
    return (*(item for item in row if item not in valuations), *noise)
