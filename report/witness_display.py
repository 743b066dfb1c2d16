"""What a reader is shown of a witness's case, in the terminal and in the report alike."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise, product
from typing import Any

from pacecheck.mechanisms.products.curves import Curve, Piece

# The rules that `models.product_rules` stores as tables, each with a row for a piece of a curve.
_RULES = ("payment", "share")
_VALUES = {
    True: "Every outcome is worth the bound on values to every buyer.",
    False: "An outcome is worth to a buyer what she pays for it, over her multiplier.",
}
_SEGMENTS = {
    (True, True): "The outcomes are the interval [0, 1], on which values are linear.",
    (True, False): "The outcomes are the interval [0, 1), on which values are linear.",
    (False, True): "The only outcomes are 0 and 1.",
}
_TABLE = (
    "Everyone is served, at the bound on values. Between the multipliers that are listed, payments "
    "are linear in each multiplier."
)


@dataclass(frozen=True)
class Display:
    """`notes` are lines of plain text: the setting, and the rule where no market names one."""

    notes: list[str]
    market: dict[str, Any]
    buyers: int  # 0 if the case has none
    sizes: dict[str, int]
    symbols: dict[str, Any]
    grid: list[tuple[tuple[str, ...], Any]]  # multipliers and payments, of a rule that is a table


def case_of(witness: Mapping[str, Any], *, first_buyer: int = 0) -> Display:
    market, symbols = dict(witness.get("market", {})), dict(witness.get("symbols", {}))
    sizes = witness.get("sizes", {})
    buyers = len(market.get("budgets", ())) or sizes.get("Buyer") or len(symbols.get("B", ()))
    market.pop("format", None)
    if "B" in symbols:  # budgets that no market may have are given apart
        market.pop("budgets", None)
    notes = [f"The setting: {witness['setting']}."] if "setting" in witness else []
    tables = {rule: symbols[f"{rule}_pieces"] for rule in _RULES if f"{rule}_pieces" in symbols}
    # Replay does not check a table that the claim never reads. If it is no rule, it stays a table.
    with suppress(KeyError, ValueError):
        notes += _rule_lines(tables, buyers, first_buyer)
        stored = {f"{rule}_{part}" for rule in tables for part in ("pieces", "piece_count")}
        symbols = {name: value for name, value in symbols.items() if name not in stored}
    if "flat_values" in symbols:
        notes.append(_VALUES[symbols.pop("flat_values")])
    if {"divisible", "closed"} <= symbols.keys():
        is_divisible, is_closed = symbols.pop("divisible"), symbols.pop("closed")
        notes.append(_SEGMENTS[is_divisible, is_closed or not is_divisible])
    points = list(product(("0", "1/2", "1"), repeat=min(buyers, 4)))
    is_table = isinstance(symbols.get("table"), list) and len(symbols["table"]) == len(points)
    grid = list(zip(points, symbols.pop("table"), strict=True)) if is_table else []
    notes += [_TABLE] * is_table
    counts = {_counted(sort): size for sort, size in sizes.items()}
    return Display(notes, market, buyers, counts, symbols, grid)


def _counted(sort: str) -> str:
    return "number of buyers" if sort == "Buyer" else f"number of {sort.lower()} indices"


def _rule_lines(tables: Mapping[str, Any], buyers: int, first_buyer: int) -> list[str]:
    """Each buyer's sum of products, in the multipliers a; then the curves that have a name."""
    names: dict[str, str] = {}

    def factor(bidder: Fraction, rows: Sequence[Sequence[Fraction]]) -> str:
        curve = _cases(Curve(tuple(_piece(*row[3:]) for row in rows)))
        if " if " not in curve:
            return curve
        return f"{names.setdefault(curve, f'f{len(names) + 1}')}(a_{bidder + first_buyer})"

    lines = []
    for rule, table in tables.items():
        terms: dict[Fraction, list[str]] = {Fraction(i): [] for i in range(buyers)}
        rows = sorted(tuple(map(Fraction, row)) for row in table)
        for (buyer, _), term in groupby(rows, key=lambda row: row[:2]):
            factors = [factor(j, list(own)) for j, own in groupby(term, key=lambda row: row[2])]
            terms[buyer].append(" * ".join(each for each in factors if each != "1") or "1")
        lines += [
            f"At multipliers a, the {rule} of buyer {i} is {' + '.join(own) or 0}"
            for i, own in enumerate(terms.values(), first_buyer)
        ]
    return lines + [f"{name}(s) = {curve}" for curve, name in names.items()]


def _piece(*numbers: Fraction) -> Piece:
    start, value, offset, factor, centre, exponent = numbers
    return Piece(start, value, offset, factor, centre, int(exponent))


def _cases(curve: Curve) -> str:
    """From left to right. A constant has only one."""
    pieces = curve.pieces
    cases = [(str(pieces[0].value), f"s <= {pieces[0].start}")]
    for piece, following in pairwise(pieces):
        reaches = _takes(piece, following.start, following.value)
        cases.append((_formula(piece), f"s {'<=' if reaches else '<'} {following.start}"))
        if not (reaches or _takes(following, following.start, following.value)):
            cases.append((str(following.value), f"s = {following.start}"))
    cases.append((_formula(pieces[-1]), ""))
    kept = [f"{case[0]} if {case[1]}" for case, after in pairwise(cases) if case[0] != after[0]]
    return ", else ".join([*kept, cases[-1][0]])


def _takes(piece: Piece, point: Fraction, value: Fraction) -> bool:
    return not piece.has_pole_at(point) and piece(point) == value


def _formula(piece: Piece) -> str:
    if piece.is_flat:
        return str(piece(piece.start))
    text = _signs_joined(f"(s + {-piece.centre})") if piece.centre else "s"
    if piece.exponent != 1:
        text += f"^{piece.exponent}"
    if piece.factor != 1:
        text = f"{piece.factor} * {text}"
    return _signs_joined(f"{piece.offset} + {text}") if piece.offset else text


def _signs_joined(text: str) -> str:
    return text.replace("+ -", "- ")
