"""First-price position auctions, their pacing equilibria, and market equilibria.

The goods are the auctions. An index has no order of its own, so `place` numbers the slots.
"""

from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.symbols import B, Buyer, Good, Vector, alpha
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    define,
    forall,
    implies,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import condition

Slot = index_sort("Slot")
Bundle = function(Good, Slot, REAL)
Allocation = function(Buyer, Bundle)

values = variable("values", function(Buyer, Good, REAL), "v_{#1#2}")
q = variable("q", Bundle, "q^{#1}_{#2}")
place = variable("place", function(Slot, REAL), r"\mathrm{place}(#1)")
x = variable("x", Allocation)
prices = variable("prices", Bundle, "p_{#1#2}")


@condition("numbered slots")
def numbered_slots() -> Term:
    """The slots have the places 1, 2, ..., s."""
    return forall(Slot, lambda k, r: implies(place[k] == place[r], k == r)) & forall(
        Slot, lambda k: place[k] == total(Slot, lambda r: when(place[r] <= place[k], 1, 0))
    )


@condition("enough slots")
def enough_slots() -> Term:
    """There are at least as many slots as buyers."""
    return size(Slot) >= size(Buyer)


@condition("ranked qualities")
def ranked_qualities() -> Term:
    """No quality is negative, and in each auction a lower slot is never better."""
    return forall((Good, Slot), lambda j, k: q[j][k] >= 0) & forall(
        (Good, Slot, Slot), lambda j, k, r: implies(place[k] < place[r], q[j][k] >= q[j][r])
    )


@condition("non-negative values")
def nonnegative_values() -> Term:
    """No value per click is negative."""
    return forall((Buyer, Good), lambda i, j: values[i][j] >= 0)


POSITION_MARKET = (
    positive_budgets, nonnegative_values, numbered_slots, enough_slots, ranked_qualities
)  # fmt: skip


@define(r"{#1}_{#2} v_{#2#3}", Vector, Buyer, Good)
def bid(a: Term, i: Term, j: Term) -> Term:
    """A buyer's paced bid per click in an auction."""
    return a[i] * values[i][j]


@define(r"\mathrm{Rank}_{#1}(#2, #3) \ni #4", Vector, Buyer, Good, Slot)
def is_kth_highest(a: Term, i: Term, j: Term, k: Term) -> Term:
    """Her bid is, or ties for, the k-th highest: fewer than k are above it, and at least k
    reach it."""
    above = total(Buyer, lambda h: when(bid(a, h, j) > bid(a, i, j), 1, 0))
    reach = total(Buyer, lambda h: when(bid(a, h, j) >= bid(a, i, j), 1, 0))
    return (above < place[k]) & (place[k] <= reach)


@define(r"#2 \cdot #1", Bundle, Bundle)
def spending(z: Term, p: Term) -> Term:
    """What a bundle of slots costs at these prices."""
    return total(Good, lambda j: total(Slot, lambda k: p[j][k] * z[j][k]))


@define(r"\textstyle\sum_i {#1}_{i#2#3}", Allocation, Good, Slot)
def sold(w: Term, j: Term, k: Term) -> Term:
    """How much of a slot is given out."""
    return total(Buyer, lambda i: w[i][j][k])


@define(r"\mathrm{Outcome}(#1, #2)", Allocation, Bundle)
def is_outcome(w: Term, p: Term) -> Term:
    """Shares lie between 0 and 1, no slot is given out twice, and no price is negative."""
    return forall((Buyer, Good, Slot), lambda i, j, k: between(0, w[i][j][k], 1)) & forall(
        (Good, Slot), lambda j, k: (sold(w, j, k) <= 1) & (p[j][k] >= 0)
    )


@define(r"\mathrm{Prices}(#1, #2)", Vector, Bundle)
def priced_by_rank(a: Term, p: Term) -> Term:
    """The k-th slot costs its quality times the k-th highest bid."""
    return forall(
        (Buyer, Good, Slot),
        lambda h, j, k: implies(is_kth_highest(a, h, j, k), p[j][k] == q[j][k] * bid(a, h, j)),
    )


@define(r"\mathrm{Ranked}(#1, #2)", Vector, Allocation)
def allocated_by_rank(a: Term, w: Term) -> Term:
    """Only a k-th highest bid gets any of the k-th slot."""
    return forall(
        (Buyer, Good, Slot), lambda i, j, k: implies(w[i][j][k] > 0, is_kth_highest(a, i, j, k))
    )


@define(r"\mathrm{Clears}(#1, #2)", Allocation, Bundle)
def fully_allocated(w: Term, p: Term) -> Term:
    """A slot with a positive price is given out in full."""
    return forall((Good, Slot), lambda j, k: implies(p[j][k] > 0, sold(w, j, k) == 1))


@define(r"\mathrm{OneSlot}(#1)", Allocation)
def one_slot_each(w: Term) -> Term:
    """In each auction, a buyer's shares add up to one slot."""
    return forall((Buyer, Good), lambda i, j: total(Slot, lambda k: w[i][j][k]) == 1)


@define(r"\textsf{Pos-FPPE}(#1, #2, #3)", Vector, Allocation, Bundle, label="def:pos-fppe")
def is_position_equilibrium(a: Term, w: Term, p: Term) -> Term:
    """Prices and slots follow the ranking of the paced bids, priced slots are sold out, everyone
    has one slot in each auction, nobody overspends, and whoever has budget left is not paced."""
    return all_of(
        in_unit_box(a),
        is_outcome(w, p),
        priced_by_rank(a, p),
        allocated_by_rank(a, w),
        fully_allocated(w, p),
        one_slot_each(w),
        forall(Buyer, lambda i: spending(w[i], p) <= B[i]),
        forall(Buyer, lambda i: implies(spending(w[i], p) < B[i], a[i] == 1)),
    )


@condition("equilibrium", label="def:pos-fppe")
def position_equilibrium() -> Term:
    r"""$\alpha$ is a pacing equilibrium of the auctions, with allocation $x$ and prices $p$."""
    return is_position_equilibrium(alpha, x, prices)


@define(r"u_{#1}(#2, #3)", Buyer, Bundle, Bundle)
def utility(i: Term, z: Term, p: Term) -> Term:
    """Quasilinear utility: the value of the slots, less their price."""
    return total(
        Good, lambda j: total(Slot, lambda k: (values[i][j] * q[j][k] - p[j][k]) * z[j][k])
    )


@define(r"#2 \in \mathcal B_{#1}(#3)", Buyer, Bundle, Bundle)
def affordable(i: Term, z: Term, p: Term) -> Term:
    """The bundle has no negative share, and costs no more than her budget."""
    return forall((Good, Slot), lambda j, k: z[j][k] >= 0) & (spending(z, p) <= B[i])


@define(r"\mathrm{AtMostOneSlot}(#1)", Bundle)
def fits_positions(z: Term) -> Term:
    """The bundle holds at most one slot of each auction."""
    return forall(Good, lambda j: total(Slot, lambda k: z[j][k]) <= 1)


@define(r"#2 \in D_{#1}(#3)", Buyer, Bundle, Bundle)
def is_demanded(i: Term, z: Term, p: Term) -> Term:
    """No bundle that she can afford gives her more quasilinear utility than this affordable one."""
    return affordable(i, z, p) & forall(
        Bundle, lambda y: implies(affordable(i, y, p), utility(i, y, p) <= utility(i, z, p))
    )


@define(r"#2 \in D^{\mathrm{pos}}_{#1}(#3)", Buyer, Bundle, Bundle)
def is_demanded_by_position(i: Term, z: Term, p: Term) -> Term:
    r"""The same for position-aware utility. That is $-\infty$ beyond one slot of an auction, so
    such a bundle beats none, and loses to the empty one."""

    def allowed(y: Term) -> Term:
        return affordable(i, y, p) & fits_positions(y)

    return allowed(z) & forall(
        Bundle, lambda y: implies(allowed(y), utility(i, y, p) <= utility(i, z, p))
    )


def _is_market_equilibrium(demands: Term, w: Term, p: Term) -> Term:
    return all_of(
        forall(Buyer, lambda i: demands(i, w[i], p)),
        forall((Good, Slot), lambda j, k: sold(w, j, k) <= 1),
        fully_allocated(w, p),
    )


@define(r"\mathrm{ME}(#1, #2)", Allocation, Bundle, label="def:market-equilibrium")
def is_market_equilibrium(w: Term, p: Term) -> Term:
    """Each buyer gets a bundle that she demands under quasilinear utility, no slot is given out
    twice, and priced slots are sold out."""
    return _is_market_equilibrium(is_demanded, w, p)


@define(r"\mathrm{ME}^{\mathrm{pos}}(#1, #2)", Allocation, Bundle, label="def:market-equilibrium")
def is_position_aware_equilibrium(w: Term, p: Term) -> Term:
    """A market equilibrium for buyers who want at most one slot of each auction."""
    return _is_market_equilibrium(is_demanded_by_position, w, p)


# Two buyers, an auction, and two of its slots, for the claims that single some out.
rival = variable("h", Buyer)
auction = variable("j", Good)
slot = variable("k", Slot)
lower_slot = variable("k_prime", Slot, "k'")
