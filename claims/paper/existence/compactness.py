"""Lemma 4 (lem:compact-space). The vectors that are budget-feasible for the smoothed payments form
a compact set.
"""

from collections.abc import Callable

from pacecheck.claims.lemmas.existence.joint_continuity import smoothed_is_continuous_on_box
from pacecheck.claims.lemmas.existence.sequences import box_is_compact
from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.continuity import Path, compact, path, towards
from pacecheck.claims.model.definitions import feasible, smoothed
from pacecheck.claims.model.symbols import Vector, alpha, beta
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED
from pacecheck.counterexamples.models.limits import (
    GREATEST,
    draw_feasible,
    is_feasible_once_smoothed,
    market_with_rational_equilibrium,
    planted,
    with_a_zero,
)
from pacecheck.counterexamples.models.markets import draw_multipliers
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Result, claim
from pacecheck.logic.evaluation.numbers import Undecided, infinitesimal
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel.language import define, exists, forall, implies, lam
from pacecheck.logic.kernel.library.notions import along
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, expand
from pacecheck.logic.tactics.convergence import in_the_limit
from pacecheck.logic.tactics.existentials import exhibit, obtain_all
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Vector as Multipliers


@define(r"\mathrm{FeasibleNear}(#1 \text{ towards } #2)", Vector, Vector)
def feasible_just_beyond(a: Term, b: Term) -> Term:
    """Each small enough step from the first vector towards the second is feasible once smoothed."""

    def step(z: Term) -> Term:
        return feasible(smoothed, towards(a, b, z))

    return exists(
        REAL, lambda r: (r > 0) & forall(REAL, lambda z: implies((z > 0) & (z < r), step(z)))
    )


def is_feasible_just_beyond(case: Case, start: Multipliers, end: Multipliers) -> bool:
    pairs = zip(start, end, strict=True)
    with infinitesimal(*start, *end) as h:
        return is_feasible_once_smoothed(case, [a + h * (b - a) for a, b in pairs])


def _is_compact(case: Case, contains: Callable[[Multipliers], Truth]) -> bool:
    """A set is not, if it leaves out the end of a segment in it. Nothing here shows that it is."""
    start, end = case[alpha], case[beta]
    if contains(start) == Truth.FALSE:
        with infinitesimal(*start, *end) as h:
            beyond = tuple(a + h * (b - a) for a, b in zip(start, end, strict=True))
            if contains(beyond) == Truth.TRUE:
                return False
    raise Undecided("one segment cannot show that a set is compact")


def _draw_on_the_edge(case: Case) -> Multipliers:
    point = case.choose((planted, planted, draw_feasible))(case)
    return with_a_zero(case, point, case.choose(range(case.market.n)))


# The lone-bidder rule is drawn only once continuity as bids vanish is dropped, and then often.
@claim(
    "lem:compact-space/finite",
    given=[SMOOTHING, feasible_just_beyond(alpha, beta)],
    setting=GREATEST.but(
        markets=market_with_rational_equilibrium((*EXACTLY_SMOOTHED, *["lone-bidder"] * 8)),
        draws={
            alpha: _draw_on_the_edge,
            beta: lambda case: case.choose((planted, draw_multipliers))(case),
        },
        oracles={feasible_just_beyond: is_feasible_just_beyond, compact: _is_compact},
    ),
)
def closed_along_segments() -> Term:
    """A vector that feasible vectors approach along a straight line is feasible."""
    return feasible(smoothed, alpha)


@claim("lem:compact-space", given=SMOOTHING, tested_as=closed_along_segments)
def feasible_set_is_compact() -> Term:
    """The set of vectors that are feasible for the smoothed payments is compact."""
    return compact(lam(Vector, lambda a: feasible(smoothed, a)))


@feasible_set_is_compact.proof
def _(p: Proof) -> None:
    continuity = p.use(smoothed_is_continuous_on_box)
    (s,) = p.fix("s", Path)
    stays_feasible, accumulates = expand(p.goal).args[0](s).args
    with p.given(s, stays_feasible):
        (phi, a), facts = obtain_all(p, "phi a", p.use(box_is_compact, {path: s}))
        payments = p.apply("the payments converge", continuity.at(along(s, phi), a), by=facts)
        always = p.hypothesis(stays_feasible)
        kept = in_the_limit(p, "and stay within budget", phi, [payments, *facts], always)
        exhibit(p, "so the limit is feasible", accumulates, phi, a, by=[facts, kept])


RESULT = Result(
    "lem:compact-space",
    "lemma",
    "The feasible set of the smoothed mechanism is compact",
    [feasible_set_is_compact],
)
