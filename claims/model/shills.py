"""Real and fake buyers in one market, and the tie-breaks that smoothing leads to.

A mechanism ignores zero bids, so the market without shills is the one in which their multipliers
are 0. Revenue is what the real buyers pay: the seller's own shills pay her nothing new.
"""

from pacecheck.claims.model.continuity import Path, at_width, stays_in_box
from pacecheck.claims.model.definitions import in_unit_box, smoothed
from pacecheck.claims.model.symbols import B, Buyer, Vector
from pacecheck.claims.model.tie_breaking import Point, is_tie_break
from pacecheck.logic.kernel.language import (
    all_of,
    define,
    exists,
    forall,
    implies,
    lam,
    total,
    when,
)
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges, each_converges
from pacecheck.logic.kernel.sorts import BOOL, INT, function
from pacecheck.logic.kernel.terms import FALSE, Term, variable

Group = function(Buyer, BOOL)
fake = variable("fake", Group, r"#1 \in F")
p_star = variable("p_star", Vector)
NOBODY = lam(Buyer, lambda i: FALSE)


@define(r"\left({#1}_N, 0^F\right)", Vector)
def without_shills(a: Term) -> Term:
    """The same multipliers for the real buyers, and 0 for the fake ones."""
    return lam(Buyer, lambda i: when(fake[i], 0, a[i]))


@define(r"\mathrm{Rev}_N(#1)", Vector)
def real_revenue(payments: Term) -> Term:
    """The sum of the real buyers' payments."""
    return total(Buyer, lambda i: when(fake[i], 0, payments[i]))


@define(r"\mathrm{PE}_N(#1;\, #2)", Vector, Vector, label="def:abs-pe")
def is_base_equilibrium(a: Term, payments: Term) -> Term:
    """The fake buyers bid nothing, and these payments are an equilibrium among the real ones."""

    def is_settled(i: Term) -> Term:
        return (payments[i] <= B[i]) & implies(payments[i] < B[i], a[i] == 1)

    return in_unit_box(a) & forall(Buyer, lambda i: when(fake[i], a[i] == 0, is_settled(i)))


@define(r"(\cdot, #2) \in \hat X(#1 v)", Vector, Vector)
def can_break_ties(a: Term, payments: Term) -> Term:
    """Some tie-break at these multipliers charges these payments."""
    return exists(Point, lambda x: is_tie_break(a, x, payments))


def stay_out(absent: Term, s: Term) -> Term:
    return forall((INT, Buyer), lambda t, i: implies(absent[i], s(t)[i] == 0))


def paid_along(h: Term, s: Term) -> Term:
    """The smoothed payments, as the width and the multipliers move together."""
    return lam(INT, lambda t: at_width(smoothed, h(t))(s(t)))


@define(r"#3 \in \tilde P_{-#1}(#2)", Group, Vector, Vector, opaque=True)
def is_smoothed_limit(absent: Term, a: Term, payments: Term) -> Term:
    """Smoothed payments tend to these, along some widths that vanish and multipliers that tend
    to a, while the absent buyers bid nothing. Each such limit is a tie-break."""
    return exists(
        (SEQUENCE, Path),
        lambda h, s: all_of(
            forall(INT, lambda t: (h(t) > 0) & (h(t) < 1)),
            converges(h, 0),
            stays_in_box(s),
            stay_out(absent, s),
            each_converges(s, a),
            each_converges(paid_along(h, s), payments),
        ),
    )


@define(r"\mathrm{PE}^{\lim}_N(#1;\, #2)", Vector, Vector, opaque=True)
def is_base_limit(a: Term, payments: Term) -> Term:
    """An equilibrium without shills, whose ties are broken by a limit of smoothed payments."""
    return is_smoothed_limit(fake, a, payments) & is_base_equilibrium(a, payments)


@define(r"\mathrm{PE}^{\max}_N(#1;\, #2)", Vector, Vector)
def is_best_base_limit(a: Term, payments: Term) -> Term:
    """Of those equilibria, it earns the most. That depends on the real buyers alone."""
    return is_base_limit(a, payments) & forall(
        Vector, lambda b, q: implies(is_base_limit(b, q), real_revenue(q) <= real_revenue(payments))
    )
