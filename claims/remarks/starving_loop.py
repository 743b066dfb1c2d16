"""On Lemma 6 (note:starving-loop). The printed loop, which lowers one overspender at a time, can
pass over a buyer for ever.
"""

from dataclasses import replace
from fractions import Fraction

from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.continuity import Path, with_entry
from pacecheck.claims.model.definitions import feasible, smoothed
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha
from pacecheck.claims.paper.properties.descent import infeasible, multipliers
from pacecheck.counterexamples.models.abstract import SMOOTHED, smoothed_payments
from pacecheck.counterexamples.models.equilibria import planted, planted_market
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.language import all_of, between, define, exists, forall, implies
from pacecheck.logic.kernel.library.notions import each_converges
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.market import Vector as Numbers

alpha_hat = variable("alpha_hat", Vector)


@define(r"#1 \to #2", Vector, Vector)
def is_turn(a: Term, b: Term) -> Term:
    """One buyer who overspends is lowered just until she spends her budget."""

    def lowers(i: Term) -> Term:
        def overspends_at(z: Term) -> Term:
            return smoothed(with_entry(a, i, z))[i] > B[i]

        return all_of(
            b == with_entry(a, i, b[i]),
            between(0, b[i], a[i]) & (smoothed(a)[i] > B[i]) & (smoothed(b)[i] == B[i]),
            forall(REAL, lambda z: implies((b[i] < z) & (z <= a[i]), overspends_at(z))),
        )

    return exists(Buyer, lowers)


@define(r"#1 \to^{\infty} #2", Vector, Vector)
def is_limit_of_loop(a: Term, b: Term) -> Term:
    """An endless run of such turns starts at the first vector, and converges to the second."""
    return exists(
        Path,
        lambda s: all_of(
            s(0) == a,
            forall(INT, lambda t: implies(t >= 0, is_turn(s(t), s(t + 1)))),
            each_converges(s, b),
        ),
    )


def confirm_limit_of_loop(case: Case, a: Numbers, b: Numbers) -> bool:
    """Confirms one kind of run: in the damped rule with one good, two buyers take turns.

    A payment there is linear in the own bid. The bid that just spends a budget is a positive,
    strictly increasing and convex function of the other's, and so is a whole round, G. If G(b) = b
    and G(a) < a with b < a, then b < G(z) < z between them: the turns never end, and tend to b.
    """
    market = case.market
    moved = [i for i in range(market.n) if a[i] != b[i]]
    if (market.mechanism, market.m, len(moved)) == ("damped", 1, 2):
        start, end = smoothed_payments(case, a), smoothed_payments(case, b)
        if all(0 < b[i] < a[i] and start[i] > market.budgets[i] == end[i] for i in moved):
            return True
    raise Undecided("this is no run of the one kind that can be confirmed")


def _draw_market(case: Case) -> Market:
    """The first two buyers spend their budgets at the planted vector. A third may overspend."""
    market = planted_market(["damped"], smooth=True, buyers=(3,), goods=(1,))(case)
    rest = (budget * case.choose(fractions("1 1/10")) for budget in market.budgets[2:])
    return replace(market, budgets=(*market.budgets[:2], *rest))


def _draw_start(case: Case) -> Numbers:
    factor = case.choose(fractions("2 3/2 11/10"))
    first_two = (min(Fraction(1), factor * a) for a in case[alpha_hat][:2])
    return (*first_two, *case[alpha_hat][2:])


@claim(
    "note:starving-loop",
    given=[
        SMOOTHING,
        multipliers,
        infeasible,
        Condition(
            "limit of the loop",
            is_limit_of_loop(alpha, alpha_hat),
            r"A run of the loop from $\alpha$ converges to $\hat\alpha$.",
        ),
    ],
    setting=SMOOTHED.but(
        name="the damped rule, with two buyers who take turns",
        markets=_draw_market,
        draws={alpha_hat: planted, alpha: _draw_start},
        oracles={is_limit_of_loop: confirm_limit_of_loop},
        scopes=None,
        others=(),
    ),
    expect="refuted",
    cases=200,
)
def loop_ends_feasible() -> Term:
    """The printed step: whichever overspending buyer is lowered at each turn, the limit of the
    multipliers is feasible."""
    return feasible(smoothed, alpha_hat)


RESULT = Result(
    "note:starving-loop",
    "gap",
    "In any order, the loop that lowers overspenders ends within budgets",
    [loop_ends_feasible],
    about="lem:alpha-existence-by-continuity",
    erratum=Erratum(
        severity="gap",
        place="the proof of lem:alpha-existence-by-continuity",
        summary="Lowering one buyer can push another over her budget, and back, without end. If "
        "the loop always picks one of those two, a third who overspends is never lowered, and the "
        "limit is not feasible. The lemma holds: we prove it with the greatest feasible vector "
        "below the given one.",
    ),
)
