"""A power of the bid times a monotone share, as an example of A1 and A5."""

from fractions import Fraction
from typing import Any

from claims.framework import Result, claim
from claims.model.assumptions import opponent_inverse_monotone
from claims.model.definitions import nonnegative
from claims.model.symbols import Buyer, PaymentRule, Vector, alpha, beta, buyer, mu, pay
from claims.notes.separable_rules import ONE_GOOD, sizes, worth
from claims.rules import arithmetic
from claims.rules.lots import exponents_are
from claims.rules.properties import CASES, premises
from claims.settings.abstract import rule, run
from claims.settings.forms import among, by_construction
from claims.settings.markets import fractions
from counterexamples.setting import Scene
from logic.language import forall, implies, power
from logic.proof import Proof
from logic.statement import Condition, condition
from logic.terms import Term, variable
from mechanisms.symbolic.forms import exponent, positive_exponent, raised

share = variable("share", PaymentRule, "x_{#2}(#1 v)")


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
        **ONE_GOOD,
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
