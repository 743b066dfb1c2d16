"""The vectors that are feasible once smoothed form a compact set."""

from collections.abc import Callable

from claims.existence.joint_continuity import smoothed_is_continuous_on_box
from claims.existence.sequences import box_is_compact
from claims.framework import Result, claim
from claims.model.assumptions import SMOOTHING
from claims.model.continuity import Path, compact, path, towards
from claims.model.definitions import feasible, smoothed
from claims.model.symbols import Vector, alpha, beta
from claims.settings.abstract import EXACTLY_SMOOTHED
from claims.settings.limits import (
    GREATEST,
    draw_feasible,
    is_feasible_once_smoothed,
    market_with_rational_equilibrium,
    planted,
    with_a_zero,
)
from claims.settings.markets import draw_multipliers
from counterexamples.setting import Scene
from logic.converging import in_the_limit
from logic.evaluation import Truth
from logic.language import define, exists, forall, implies, lam
from logic.library.notions import along
from logic.numbers import Undecided, infinitesimal
from logic.proof import Proof
from logic.sorts import REAL
from logic.terms import Term, expand
from logic.witnesses import exhibit, obtain_all
from mechanisms.market import Vector as Multipliers


@define(r"\mathrm{FeasibleNear}(#1 \text{ towards } #2)", Vector, Vector)
def feasible_just_beyond(a: Term, b: Term) -> Term:
    """Each small enough step from the first vector towards the second is feasible once smoothed."""

    def step(z: Term) -> Term:
        return feasible(smoothed, towards(a, b, z))

    return exists(
        REAL, lambda r: (r > 0) & forall(REAL, lambda z: implies((z > 0) & (z < r), step(z)))
    )


def is_feasible_just_beyond(scene: Scene, start: Multipliers, end: Multipliers) -> bool:
    pairs = zip(start, end, strict=True)
    with infinitesimal(*start, *end) as h:
        return is_feasible_once_smoothed(scene, [a + h * (b - a) for a, b in pairs])


def _is_compact(scene: Scene, contains: Callable[[Multipliers], Truth]) -> bool:
    """A set is not, if it leaves out the end of a segment in it. Nothing here shows that it is."""
    start, end = scene[alpha], scene[beta]
    if contains(start) == Truth.FALSE:
        with infinitesimal(*start, *end) as h:
            beyond = tuple(a + h * (b - a) for a, b in zip(start, end, strict=True))
            if contains(beyond) == Truth.TRUE:
                return False
    raise Undecided("one segment cannot show that a set is compact")


def _draw_on_the_edge(scene: Scene) -> Multipliers:
    point = scene.choose((planted, planted, draw_feasible))(scene)
    return with_a_zero(scene, point, scene.choose(range(scene.market.n)))


# The lone-bidder rule is drawn only once continuity as bids vanish is dropped, and then often.
@claim(
    "lem:compact-space/finite",
    given=[SMOOTHING, feasible_just_beyond(alpha, beta)],
    setting=GREATEST.but(
        markets=market_with_rational_equilibrium((*EXACTLY_SMOOTHED, *["lone-bidder"] * 8)),
        draws={
            alpha: _draw_on_the_edge,
            beta: lambda scene: scene.choose((planted, draw_multipliers))(scene),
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
