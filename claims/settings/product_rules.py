"""How a witness stores a product of curves, and which hypotheses its payments are granted."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import groupby

from claims.model import assumptions
from claims.model.symbols import Buyer, V_bar, kappa, mu
from counterexamples.setting import Draw, Scene
from logic.errors import BadInput
from logic.sorts import BOOL, INT, REAL, function, index_sort
from logic.terms import Term, variable
from mechanisms.products import properties
from mechanisms.products.shapes import curve
from mechanisms.products.terms import Product, Products

_COLUMNS = ("buyer", "term", "bidder", "start", "value", "offset", "factor", "centre", "exponent")
_Column = index_sort("Column")
flat_values = variable("flat_values", BOOL)


class StoredRule:
    """A table with a row for each piece of each curve, and the number of its rows."""

    def __init__(self, name: str) -> None:
        rows = index_sort(f"{name} piece")
        self.count = variable(f"{name}_piece_count", INT)
        self.table = variable(f"{name}_pieces", function(rows, _Column, REAL))
        self.sizes = {rows: lambda scene: scene[self.count], _Column: lambda scene: len(_COLUMNS)}

    def drawn_by(self, draw: Callable[[Scene], Products]) -> dict[Term, Draw]:
        return {
            self.count: lambda scene: len(scene[self.table]),
            self.table: lambda scene: _rows(draw(scene)),
        }

    def of(self, scene: Scene) -> Products:
        return scene.once(self, partial(self._read, scene))

    def _read(self, scene: Scene) -> Products:
        rows, n = scene[self.table][: scene[self.count]], scene.size(Buyer)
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


def _charges_at_most_the_bound(scene: Scene) -> bool:
    bound = scene[V_bar]
    return isinstance(bound, Fraction) and properties.charges_at_most(PAYMENTS.of(scene), bound)


def _is_rational(scene: Scene) -> bool:
    if scene[flat_values]:
        return _charges_at_most_the_bound(scene)
    return properties.charges_only_bidders(PAYMENTS.of(scene))


def _values_are_bounded(scene: Scene) -> bool:
    return bool(scene[V_bar] >= 0) and (scene[flat_values] or _charges_at_most_the_bound(scene))


def _responds(test: Callable[..., bool], exponents: Term, scene: Scene) -> bool:
    rule = PAYMENTS.of(scene)
    return all(isinstance(e, Fraction) and test(rule, i, e) for i, e in enumerate(scene[exponents]))


def _passes(test: Callable[[Products], bool], scene: Scene) -> bool:
    return test(PAYMENTS.of(scene))


PLAIN_TESTS: dict[Term, Callable[[Products], bool]] = {
    assumptions.vanishing_bids.formula: properties.is_continuous_as_bids_vanish,
    assumptions.A1.formula: properties.meets_A1,
    assumptions.A2.formula: properties.meets_A2,
    assumptions.A3.formula: properties.meets_A3,
}
meets: dict[Term, Callable[[Scene], bool]] = {
    assumptions.individually_rational.formula: _is_rational,
    assumptions.bounded_values.formula: _values_are_bounded,
    assumptions.A4.formula: partial(_responds, properties.meets_A4, kappa),
    assumptions.A5.formula: partial(_responds, properties.meets_A5, mu),
    **{formula: partial(_passes, test) for formula, test in PLAIN_TESTS.items()},
}
