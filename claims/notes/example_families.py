"""Families of payments that the paper offers as examples: separable, powers, homogeneous."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from claims.framework import Result, claim
from claims.model.assumptions import A1, A2, A3, A4, A5, opponent_inverse_monotone, positive_kappa
from claims.model.definitions import nonnegative, scaled
from claims.model.symbols import Buyer, PaymentRule, Vector, alpha, beta, buyer, kappa, mu, pay
from claims.rules import arithmetic
from claims.rules.arithmetic import termwise
from claims.rules.lifting import exponents_are, factor, group
from claims.rules.properties import at_case
from claims.settings.abstract import rule, run
from claims.settings.forms import among, by_construction
from claims.settings.markets import fractions
from counterexamples.setting import Scene
from logic import kernel
from logic.language import all_of, forall, implies, lam, power, when
from logic.proof import Proof
from logic.sorts import REAL, function
from logic.statement import Condition, condition
from logic.terms import Term, expand, substitute, variable
from mechanisms.symbolic.forms import exponent, positive_exponent, raised

# Pacing keeps her bid on one ray, where it is a multiple of the size of her valuation.
worth = variable("w", Vector)
tariff = variable("c", function(Buyer, REAL, REAL), "c_{#1}(#2)")
share = variable("share", PaymentRule, "x_{#2}(#1 v)")
CASES = {
    "A1": at_case(A1, alpha, beta, buyer),
    "A2": at_case(A2, group, alpha, beta),
    "A3": at_case(A3, alpha, beta),
    "A4": at_case(A4, alpha, factor, buyer),
    "A5": at_case(A5, alpha, beta, buyer),
}
sizes = Condition("non-negative values", nonnegative(worth))


def premises(case: Term) -> tuple[Term, ...]:
    return kernel.conjuncts(expand(case.args[0]))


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


def _tariffs(scene: Scene) -> tuple[Callable[[Any], Any], ...]:
    """What she pays, as the rule's multiplier goes with the size of her bid."""

    def of(i: int) -> Callable[[Any], Any]:
        return lambda bid: rule(scene).run([[bid]] * scene.market.n)[1][i]

    return tuple(map(of, range(scene.market.n)))


_ONE_GOOD = {worth: lambda scene: tuple(row[0] for row in scene.market.values)}
SEPARABLE = among("all-pay", "tullock", "volume-discount", goods=(1,)).but(
    derived={**_ONE_GOOD, tariff: _tariffs},
    grants=by_construction(separable.formula, strictly_increasing.formula),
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
)


@condition("power times share")
def power_times_share() -> Term:
    r"""She pays $b_i^\gamma x_i(b)$, and her share $x_i(b)$ is not negative."""
    return forall(
        (Vector, Buyer),
        lambda a, i: implies(
            nonnegative(a),
            (share(a)[i] >= 0) & (pay(a)[i] == raised(a[i] * worth[i]) * share(a)[i]),
        ),
    )


falls_with_rivals = Condition(
    "share falls with rivals' bids",
    opponent_inverse_monotone(share),
    "When only the others lower their bids, her share is no smaller.",
)


@condition("share rises with own bid")
def rises_with_own_bid() -> Term:
    """When only she raises her bid, her share is no smaller."""

    def holds(a: Term, b: Term, i: Term) -> Term:
        others_fixed = forall(Buyer, lambda k: implies(k != i, a[k] == b[k]))
        return implies(nonnegative(b) & others_fixed & (a[i] >= b[i]), share(a)[i] >= share(b)[i])

    return forall((Vector, Vector, Buyer), holds)


POWERS = among(
    "first-price", "proportional", "power-position", "power-proportional", goods=(1,)
).but(
    derived={
        **_ONE_GOOD,
        share: lambda scene: lambda a: tuple(row[0] for row in run(scene, a)[0]),
        exponent: lambda scene: rule(scene).elasticity,
    },
    grants=by_construction(
        power_times_share.formula, falls_with_rivals.formula, rises_with_own_bid.formula
    ),
)
_RATED = (sizes, positive_exponent, power_times_share)


def _pays(p: Proof) -> list[Any]:
    form = p.hypothesis(power_times_share)
    return [p.apply("her payment", form.at(a, buyer)) for a in (alpha, beta)]


@claim(
    "note:power-times-share/A1",
    given=[_RATED, falls_with_rivals, rises_with_own_bid],
    setting=POWERS,
    cases=30,
)
def powers_meet_A1() -> Term:
    r"""Payments $b_i^\gamma x_i(b)$ with monotone shares meet A1."""
    return CASES["A1"]


@powers_meet_A1.proof
def _(p: Proof) -> None:
    with p.given(*premises(p.goal)):
        more = p.apply("she gets no less", p.hypothesis(falls_with_rivals).at(alpha, beta, buyer))
        rate = arithmetic.laws_at(p, alpha[buyer] * worth[buyer], beta[buyer] * worth[buyer])
        p.have("at the same rate", p.goal.args[1], by=[more, rate, _pays(p)])


def _only_she_lowers(scene: Scene) -> tuple[Fraction, ...]:
    step = scene.choose(fractions("1/2 1/4 9/10 4/9"))
    return tuple(a * step if k == scene[buyer] else a for k, a in enumerate(scene[alpha]))


@claim(
    "note:power-times-share/A5",
    given=[_RATED, rises_with_own_bid, exponents_are(mu, exponent)],
    setting=POWERS.but(draws={beta: _only_she_lowers}),
    cases=30,
)
def powers_meet_A5() -> Term:
    r"""If her share rises with her own bid, they meet A5 with $\mu_i = \gamma$. A share of 1 gives
    the power payments $b_i^\gamma$."""
    return CASES["A5"]


@powers_meet_A5.proof
def _(p: Proof) -> None:
    with p.given(*premises(p.goal)):
        more = p.apply("she gets no less", p.hypothesis(rises_with_own_bid).at(alpha, beta, buyer))
        ratio = alpha[buyer] / beta[buyer]
        at = {
            arithmetic.x: beta[buyer] * worth[buyer],
            arithmetic.y: alpha[buyer] * worth[buyer],
            arithmetic.ratio: ratio,
            arithmetic.f: share(beta)[buyer],
            arithmetic.g: share(alpha)[buyer],
        }
        scaling = p.use(arithmetic.rated_scaling, at)
        grows = p.apply("the power scales", scaling, by=[more, p.hypothesis(sizes).at(buyer)])
        same = p.have(
            "the exponent",
            power(ratio, mu[buyer]) == power(ratio, exponent),
            by=p.hypothesis(exponents_are(mu, exponent)).at(buyer),
        )
        p.have("combine", p.goal.args[1], by=[grows, same, _pays(p)])


POWER_TIMES_SHARE = Result(
    "note:power-times-share",
    "note",
    "A power of the bid times a monotone share meets A1 and A5",
    [powers_meet_A1, powers_meet_A5],
    words=r"Payments $b_i^\gamma x_i(b)$ with $\gamma > 0$ and monotone shares meet A1 and A5.",
)


@condition("homogeneous")
def homogeneous() -> Term:
    r"""Scaling all bids by $\lambda > 0$ scales payment i by exactly $\lambda^{\kappa_i}$."""
    return forall(
        (Vector, REAL, Buyer),
        lambda a, lambda_, i: implies(
            nonnegative(a) & (lambda_ > 0),
            pay(scaled(lambda_, a))[i] == power(lambda_, kappa[i]) * pay(a)[i],
        ),
    )


@claim(
    "note:homogeneous-rules",
    given=[positive_kappa, homogeneous],
    setting=among("proportional", "second-price", "tullock", "matching").but(
        grants=by_construction(homogeneous.formula)
    ),
    cases=30,
)
def homogeneous_rules() -> Term:
    """Payments that are homogeneous of a positive degree meet A4."""
    return CASES["A4"]


@homogeneous_rules.proof
def _(p: Proof) -> None:
    p.have("with equality", p.goal, by=p.hypothesis(homogeneous).at(alpha, factor, buyer))


HOMOGENEOUS_RULES = Result(
    "note:homogeneous-rules", "note", "Homogeneous payments meet A4", [homogeneous_rules]
)
