"""Unnumbered (note:power-times-share). A power of the bid times a monotone share, as an example of
A1 and A5.
"""

from fractions import Fraction
from typing import Any

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.mechanism_proofs.lots import exponents_are
from pacecheck.claims.mechanism_proofs.properties import CASES, premises
from pacecheck.claims.mechanism_proofs.settings import among, by_construction
from pacecheck.claims.model.assumptions import opponent_inverse_monotone
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.symbols import Buyer, PaymentRule, Vector, alpha, beta, buyer, mu, pay
from pacecheck.claims.remarks.separable_rules import ONE_GOOD, sizes, worth
from pacecheck.counterexamples.models.abstract import rule, run
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.kernel.language import forall, implies, power
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.symbolic.forms import exponent, positive_exponent, raised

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
        share: lambda case: lambda a: tuple(row[0] for row in run(case, a)[0]),
        exponent: lambda case: rule(case).elasticity,
    },
    assumed_by_construction=by_construction(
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
        rate = sums_and_powers.laws_at(p, alpha[buyer] * worth[buyer], beta[buyer] * worth[buyer])
        p.have("at the same rate", p.goal.args[1], by=[more, rate, _pays(p)])


def _only_she_lowers(case: Case) -> tuple[Fraction, ...]:
    step = case.choose(fractions("1/2 1/4 9/10 4/9"))
    return tuple(a * step if k == case[buyer] else a for k, a in enumerate(case[alpha]))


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
            sums_and_powers.x: beta[buyer] * worth[buyer],
            sums_and_powers.y: alpha[buyer] * worth[buyer],
            sums_and_powers.ratio: ratio,
            sums_and_powers.f: share(beta)[buyer],
            sums_and_powers.g: share(alpha)[buyer],
        }
        scaling = p.use(sums_and_powers.rated_scaling, at)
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
