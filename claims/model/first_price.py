"""First-price auctions of single items, for any table of values and any budgets."""

from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.symbols import Buyer, Good, Vector
from pacecheck.logic.kernel.language import (
    all_of,
    define,
    forall,
    greatest,
    implies,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, variable

Table = function(Buyer, Good, REAL)
first, second = variable("first", Buyer, "1"), variable("second", Buyer, "2")
y = variable("y", Table)


@define(r"#1 \in X", Table)
def is_allocation(x: Term) -> Term:
    """No share is negative, and no more than the whole of a good is given out."""
    return forall((Buyer, Good), lambda i, j: x[i][j] >= 0) & forall(
        Good, lambda j: total(Buyer, lambda i: x[i][j]) <= 1
    )


@define(r"\textsf{FPPE}(#3, #4;\, #1, #2)", Table, Vector, Vector, Table)
def is_fppe(v: Term, B: Term, a: Term, x: Term) -> Term:
    """Each good is priced at its highest paced bid, goes only to those who bid that, and is sold
    out unless it is free. Nobody overspends, and whoever has budget left is not paced."""

    def price(j: Term) -> Term:
        return greatest(Buyer, lambda i: a[i] * v[i][j])

    def spent(i: Term) -> Term:
        return total(Good, lambda j: price(j) * x[i][j])

    return all_of(
        in_unit_box(a),
        is_allocation(x),
        forall((Buyer, Good), lambda i, j: implies(x[i][j] > 0, a[i] * v[i][j] == price(j))),
        forall(Good, lambda j: implies(price(j) > 0, total(Buyer, lambda i: x[i][j]) == 1)),
        forall(Buyer, lambda i: (spent(i) <= B[i]) & implies(spent(i) < B[i], a[i] == 1)),
    )


def received(v: Term, x: Term, i: Term) -> Term:
    return total(Good, lambda j: v[i][j] * x[i][j])


@define(r"\mathrm{LW}(#3)", Table, Vector, Table)
def welfare(v: Term, B: Term, x: Term) -> Term:
    """The sum of the buyers' values for their goods, each capped at her budget."""
    return total(Buyer, lambda i: minimum(received(v, x, i), B[i]))


@define(r"\max_{y \in X} \mathrm{LW}(y)", Table, Vector)
def best_welfare(v: Term, B: Term) -> Term:
    """The largest liquid welfare of any allocation of the goods."""
    return greatest(Table, lambda z: when(is_allocation(z), welfare(v, B, z), 0))
