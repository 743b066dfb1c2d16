"""How a witness stores product-form payments, and the exact tests of their assumptions."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import groupby

from pacecheck.claims.model import assumptions
from pacecheck.claims.model.symbols import Buyer, V_bar, kappa, mu
from pacecheck.counterexamples.setting import Case, Draw
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.mechanisms.products import properties
from pacecheck.mechanisms.products.shapes import curve
from pacecheck.mechanisms.products.terms import Product, Products
from pacecheck.support.errors import BadInput

_COLUMNS = ("buyer", "term", "bidder", "start", "value", "offset", "factor", "centre", "exponent")
_Column = index_sort("Column")
flat_values = variable("flat_values", BOOL)


class StoredRule:
    """A table with a row for each piece of each curve, and the number of its rows."""

    def __init__(self, name: str) -> None:
        rows = index_sort(f"{name} piece")
        self.count = variable(f"{name}_piece_count", INT)
        self.table = variable(f"{name}_pieces", function(rows, _Column, REAL))
        self.sizes = {rows: lambda case: case[self.count], _Column: lambda case: len(_COLUMNS)}

    def drawn_by(self, draw: Callable[[Case], Products]) -> dict[Term, Draw]:
        return {
            self.count: lambda case: len(case[self.table]),
            self.table: lambda case: _rows(draw(case)),
        }

    def of(self, case: Case) -> Products:
        return case.once(self, partial(self._read, case))

    def _read(self, case: Case) -> Products:
        rows, n = case[self.table][: case[self.count]], case.size(Buyer)
        for row in rows:
            is_rational = all(isinstance(entry, Fraction) for entry in row)
            if not (is_rational and {row[0], row[2]} <= set(range(n)) and row[-1] % 1 == 0):
                raise BadInput(
                    f"symbols: a row of {self.table.data} holds the rationals "
                    f"{', '.join(_COLUMNS)}, with buyers counted from 0 and a whole exponent"
                )
        terms = []
        for (i, _), mine in groupby(sorted(rows), key=lambda row: row[:2]):
            by_bidder = groupby(mine, key=lambda row: int(row[2]))
            curves = {j: curve(*(row[3:] for row in pieces)) for j, pieces in by_bidder}
            own = curves.pop(int(i), None) or curve((0, 1, 1))
            terms.append(Product(int(i), own, tuple(curves.items())))
        return Products(n, tuple(terms))


def _rows(rule: Products) -> tuple[tuple[Fraction, ...], ...]:
    return tuple(
        tuple(map(Fraction, (i, number, j, *vars(piece).values())))
        for i in range(rule.n)
        for number, term in enumerate(rule.of(i))
        for j, factor in term.factors
        for piece in factor.pieces
    )


PAYMENTS, SHARES = StoredRule("payment"), StoredRule("share")


def _charges_at_most_the_bound(case: Case) -> bool:
    bound = case[V_bar]
    return isinstance(bound, Fraction) and properties.charges_at_most(PAYMENTS.of(case), bound)


def _is_rational(case: Case) -> bool:
    if case[flat_values]:
        return _charges_at_most_the_bound(case)
    return properties.charges_only_bidders(PAYMENTS.of(case))


def _values_are_bounded(case: Case) -> bool:
    return bool(case[V_bar] >= 0) and (case[flat_values] or _charges_at_most_the_bound(case))


def _responds(test: Callable[..., bool], exponents: Term, case: Case) -> bool:
    rule = PAYMENTS.of(case)
    return all(isinstance(e, Fraction) and test(rule, i, e) for i, e in enumerate(case[exponents]))


def _passes(test: Callable[[Products], bool], case: Case) -> bool:
    return test(PAYMENTS.of(case))


PLAIN_TESTS: dict[Term, Callable[[Products], bool]] = {
    assumptions.vanishing_bids.formula: properties.is_continuous_as_bids_vanish,
    assumptions.A1.formula: properties.meets_A1,
    assumptions.A2.formula: properties.meets_A2,
    assumptions.A3.formula: properties.meets_A3,
}
meets: dict[Term, Callable[[Case], bool]] = {
    assumptions.individually_rational.formula: _is_rational,
    assumptions.bounded_values.formula: _values_are_bounded,
    assumptions.A4.formula: partial(_responds, properties.meets_A4, kappa),
    assumptions.A5.formula: partial(_responds, properties.meets_A5, mu),
    **{formula: partial(_passes, test) for formula, test in PLAIN_TESTS.items()},
}
