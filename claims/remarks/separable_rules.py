"""Unnumbered (note:separable-rules). Payments that depend on a buyer's own bid alone, as examples
of A1 to A3.
"""

from collections.abc import Callable
from typing import Any

from pacecheck.claims.mechanism_proofs.lots import group
from pacecheck.claims.mechanism_proofs.properties import CASES, premises
from pacecheck.claims.mechanism_proofs.settings import among, by_construction
from pacecheck.claims.mechanism_proofs.sums_and_powers import termwise
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, beta, buyer, pay
from pacecheck.counterexamples.models.abstract import rule
from pacecheck.counterexamples.setting import Case, Draw
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import all_of, forall, implies, lam, when
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, substitute, variable
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.proof import Proof

# Pacing keeps her bid on one ray, where it is a multiple of the size of her valuation.
worth = variable("w", Vector)
tariff = variable("c", function(Buyer, REAL, REAL), "c_{#1}(#2)")
sizes = Condition("non-negative values", nonnegative(worth))


@condition("separable")
def separable() -> Term:
    """A buyer's payment is a function of her own bid."""
    return forall(
        (Vector, Buyer),
        lambda a, i: implies(nonnegative(a), pay(a)[i] == tariff[i](a[i] * worth[i])),
    )


@condition("strictly increasing")
def strictly_increasing() -> Term:
    """A higher bid pays more."""
    return forall(
        (Buyer, REAL, REAL),
        lambda i, b, c: implies((b >= 0) & (b < c), tariff[i](b) < tariff[i](c)),
    )


@condition("no fixed fee")
def no_fixed_fee() -> Term:
    """A bid of zero pays nothing, as individual rationality would imply."""
    return forall(Buyer, lambda i: tariff[i](0) == 0)


def _tariffs(case: Case) -> tuple[Callable[[Any], Any], ...]:
    """What she pays, as the rule's multiplier goes with the size of her bid."""

    def of(i: int) -> Callable[[Any], Any]:
        return lambda bid: rule(case).run([[bid]] * case.market.n)[1][i]

    return tuple(map(of, range(case.market.n)))


ONE_GOOD: dict[Term, Draw] = {worth: lambda case: tuple(row[0] for row in case.market.values)}
SEPARABLE = among("all-pay", "tullock", "volume-discount", goods=(1,)).but(
    derived={**ONE_GOOD, tariff: _tariffs},
    assumed_by_construction=by_construction(separable.formula, strictly_increasing.formula),
)


@claim(
    "note:separable-rules/meet",
    given=[sizes, separable, strictly_increasing, no_fixed_fee],
    setting=SEPARABLE,
    cases=40,
)
def separable_rules() -> Term:
    """Payments that depend only on the buyer's own bid, and rise strictly with it from zero, meet
    A1, A2 and A3."""
    return all_of(CASES["A1"], CASES["A2"], CASES["A3"])


def _if_member(a: Term) -> Callable[[Term], Term]:
    return lambda k: when(group[k], pay(a)[k], 0)


@separable_rules.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)

    def compared(k: Term) -> list[Any]:
        bids = (beta[k] * worth[k], alpha[k] * worth[k])
        return [
            *(
                p.apply("she pays her tariff", p.hypothesis(separable).at(a, k))
                for a in (beta, alpha)
            ),
            p.hypothesis(strictly_increasing).at(k, *bids),
            p.hypothesis(sizes).at(k),
        ]

    with p.given(*premises(CASES["A1"])) as first:
        p.have("rivals do not matter", CASES["A1"].args[1], by=compared(buyer))
    with p.given(*premises(CASES["A2"])) as second:
        before, after = _if_member(beta), _if_member(alpha)
        with p.given(i) as each:
            p.have(
                "a member who pays something values something, so her bid rises",
                (before(i) <= after(i)) & implies(before(i) > 0, before(i) < after(i)),
                by=[compared(i), p.hypothesis(no_fixed_fee).at(i)],
            )
        summed = termwise(p, "sum over the group", "strict", Buyer, before, after, each)
        p.have("the group pays more", CASES["A2"].args[1], by=summed)
    with p.given(*premises(CASES["A3"])) as third:
        with p.given(i) as each:
            p.have("nobody pays less", pay(beta)[i] <= pay(alpha)[i], by=compared(i))
        termwise(p, "sum up", "order", Buyer, lambda k: pay(beta)[k], lambda k: pay(alpha)[k], each)
    p.have("all three hold", p.goal, by=[first, second, third])


@claim(
    "note:separable-rules/fixed-fee",
    given=sizes,
    instance={"sizes": {"Buyer": 1}, "symbols": {"w": [0], "G": [True], "alpha": [1], "beta": [0]}},
)
def a_fixed_fee_breaks_A2() -> Term:
    """The strictly increasing payment $1 + b_i$ breaks A2 for a buyer who values nothing, since her
    multiplier does not move her bid."""
    with_fee = lam((Vector, Buyer), lambda a, i: 1 + a[i] * worth[i])
    return ~substitute(CASES["A2"], {pay: with_fee})


SEPARABLE_RULES = Result(
    "note:separable-rules",
    "note",
    "Separable, strictly increasing payments meet A1 to A3",
    [separable_rules, a_fixed_fee_breaks_A2],
    words="Payments that rise strictly with the own bid alone meet A1 to A3, if 0 pays 0.",
    caveats=[
        "The paper does not say that $c_i(0) = 0$, which its model implies. Only A2 needs it, and "
        "only for a buyer who values nothing."
    ],
    reading="narrower",
    reading_note="We add that a bid of zero pays nothing, without which A2 can fail.",
)
