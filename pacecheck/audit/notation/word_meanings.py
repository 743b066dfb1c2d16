"""What each of the model's words stands for in a result, and what another in its place would."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pacecheck.claims.lemmas.existence.joint_continuity import smoothed_is_continuous_on_box
from pacecheck.claims.model import bid_maximizing as maximizing
from pacecheck.claims.model.assumptions import STANDING
from pacecheck.claims.model.continuity import continuous_on_box, path, stays_in_box, towards
from pacecheck.claims.model.definitions import feasible, in_unit_box, is_equilibrium, smoothed
from pacecheck.claims.model.programs import cp1_objective
from pacecheck.claims.model.symbols import Vector, alpha, alpha_star, beta, gamma, pay
from pacecheck.claims.paper.borgs.payment_update import not_clipped
from pacecheck.claims.paper.existence.compactness import closed_along_segments, feasible_just_beyond
from pacecheck.claims.paper.existence.pareto_dominant import greatest_vector_exists
from pacecheck.claims.remarks.fixed_ties import FIRST_BUYER_WINS_TIES, has_equilibrium
from pacecheck.counterexamples.models.abstract import SMOOTHED
from pacecheck.counterexamples.models.equilibria import TWO_EQUILIBRIA
from pacecheck.counterexamples.models.programs import PROGRAMS
from pacecheck.counterexamples.setting import Setting
from pacecheck.framework import Claim, Given, conditions
from pacecheck.logic.kernel.kernel import split
from pacecheck.logic.kernel.language import all_of, between, exists, forall
from pacecheck.logic.kernel.library.notions import each_converges
from pacecheck.logic.kernel.sorts import BOOL, INT
from pacecheck.logic.kernel.terms import Term, make, spine, substitute, subterms
from pacecheck.logic.tactics.convergence import in_the_limit
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Proof

Restate = Callable[[Claim], Claim]


@dataclass(frozen=True)
class Word:
    """`means` goes by the words in its place, of which "" is none.

    A word of a hypothesis bears on every part. One of a conclusion bears on `part`, and several in
    its place are as many claims. Those in `only_implied` follow from the words and say less, so
    they can refute the result and cannot prove it.
    """

    means: Mapping[str, Restate]
    part: str = ""
    only_implied: tuple[str, ...] = ()
    # It names what this formula does, so it may follow an edit to it: the operator for each word.
    echoes: tuple[int, Mapping[str, str]] | None = field(default=None, kw_only=True)


def _same(claim: Claim) -> Claim:
    """The words say no more than the claim does, or what they lost stands in the model."""
    return claim


def without(*names: str, instead: Given = ()) -> Restate:
    def restate(claim: Claim) -> Claim:
        kept = [each for each in claim.given if each.name not in names]
        is_same = len(kept) == len(claim.given)
        return claim if is_same else replace(claim, given=conditions([kept, instead]))

    return restate


def _saying(conclusion: Term, given: Given = (), **others: Any) -> Restate:
    return lambda claim: replace(
        claim, conclusion=conclusion, given=conditions([claim.given, given]), **others
    )


def _related_by(op: str) -> Restate:
    return lambda claim: replace(claim, conclusion=make(op, claim.conclusion.args, BOOL))


def _only_maximizer(claim: Claim) -> Claim:
    return _related_by("gt")(replace(claim, given=conditions([claim.given, alpha != alpha_star])))


def _of_every_example(claim: Claim) -> Claim:
    is_example, *rest = claim.conclusion.args[0](beta).args
    return _saying(all_of(*rest), is_example)(claim)


def _of_the_best_bid(claim: Claim) -> Claim:
    calls = [
        t for t in subterms(claim.conclusion) if t.op == "apply" and t.args[0] is cp1_objective
    ]
    bids = {each: maximizing.best_total_bid(spine(each)[1][-1]) for each in calls}
    return replace(claim, conclusion=substitute(claim.conclusion, bids))


def _in_the_model(conclusion: Term, given: Given, setting: Setting) -> Restate:
    """With no word of the outcomes' coordinates, which only tie-breaking rules need."""
    return lambda claim: replace(
        claim, given=conditions([STANDING, given]), conclusion=conclusion, setting=setting
    )


_stays_feasible = forall(INT, lambda t: feasible(smoothed, path(t)))


def _limits_are_feasible(p: Proof) -> None:
    limit, always = p.hypothesis(each_converges(path, alpha)), p.hypothesis(_stays_feasible)
    inside = p.have("feasible vectors are multipliers", stays_in_box(path), by=always)
    box = in_the_limit(p, "and so is their limit", lambda t: t, [limit], inside)
    continuity = p.use(smoothed_is_continuous_on_box).at(path, alpha)
    payments = p.apply("the payments converge", continuity, by=[inside, box, limit])
    kept = in_the_limit(p, "and stay within budget", lambda t: t, [payments, limit], always)
    p.have("so the limit is feasible", p.goal, by=kept)


def _some_vector_is_feasible(p: Proof) -> None:
    top, facts = p.obtain("alpha_star", p.use(greatest_vector_exists))
    exhibit(p, "the greatest one is", p.goal, top, by=split(facts))


_IN_THE_SET = [feasible(smoothed, alpha), feasible(smoothed, beta)]
_FEASIBLE_SET = {
    "closed": _saying(
        feasible(smoothed, alpha),
        [_stays_feasible, each_converges(path, alpha)],
        script=_limits_are_feasible,
    ),
    "bounded": _saying(in_unit_box(alpha), _IN_THE_SET[0], setting=SMOOTHED),
    "nonempty": _saying(
        exists(Vector, lambda a: feasible(smoothed, a)), script=_some_vector_is_feasible
    ),
    "convex": _saying(
        feasible(smoothed, towards(alpha, beta, gamma)),
        [_IN_THE_SET, between(0, gamma, 1)],
        setting=SMOOTHED,
    ),
    "open": _saying(
        feasible_just_beyond(alpha, beta),
        [_IN_THE_SET[0], in_unit_box(beta)],
        setting=closed_along_segments.setting,
    ),
}
_WEAKER = Word({"": _same})
_NO_CONVEXITY = without(maximizing.convex_values.name)
NO_CONVEX_PROGRAM = without(*(each.name for each in maximizing.CONVEX))
_TWO_EQUILIBRIA = [
    continuous_on_box(pay),
    is_equilibrium(pay, alpha),
    is_equilibrium(pay, alpha_star),
]
_STRICT = "cor:unique-absp/strict-convexity"

WORDS: dict[str, dict[str, Word]] = {
    "thm:no-me-1": {
        "positive-quality": Word({"": without("useful slot")}),
        "positive-quality#2": Word({"": without("useful lower slot")}),
        "nonzero": Word({"": without("non-zero bid")}),
        "strictly": _WEAKER,
    },
    "prop:no-me-pos": {
        "some": Word({"every": lambda claim: replace(claim, instance=None)}, "prop:no-me-pos")
    },
    # The model makes X nonempty and compact in any case.
    "thm:convex-program": {
        "nonempty": _WEAKER,
        "compact": Word(dict.fromkeys(("", "closed", "bounded"), _same)),
        "convex": Word({"": _NO_CONVEXITY, "closed": _NO_CONVEXITY, "bounded": _NO_CONVEXITY}),
        "affine": Word({"": NO_CONVEX_PROGRAM, "linear": _same}),
        "some": Word(
            {
                "every": _saying(
                    maximizing.equilibrium.formula, maximizing.bid_maximizing, setting=PROGRAMS
                )
            },
            "thm:convex-program",
        ),
    },
    "cor:unique-absp": {
        "convex": Word({"strictly convex": _of_the_best_bid}, _STRICT, ("strictly convex",)),
        "strictly": _WEAKER,
        "strictly#2": _WEAKER,
        "convex#3": Word({"concave": _related_by("gt")}, _STRICT, ("concave",)),
        "unique": _WEAKER,
        "unique#2": _WEAKER,
    },
    "thm:abspe-lw": {
        "bid-maximizing": Word({"": without(maximizing.bid_maximizing.name)}),
        "equals": Word(
            {
                "at least": _related_by("ge"),
                "at most": _related_by("le"),
                "exceeds": _related_by("gt"),
                "less than": _related_by("lt"),
            },
            "thm:abspe-lw/revenue",
        ),
    },
    "lem:join-closure": {
        "feasible": Word(
            {
                "": without(
                    "feasible(pay, alpha)",
                    "feasible(pay, beta)",
                    instead=[in_unit_box(alpha), in_unit_box(beta)],
                )
            }
        ),
        "maximum": Word({}, echoes=(3, {"minimum": "\\min"})),
    },
    "lem:compact-space": {"compact": Word(_FEASIBLE_SET, "lem:compact-space", ("open",))},
    "thm:existence": {
        # A mechanism's own way of breaking ties is one of its tie-breaking rules.
        "some": Word(
            {"every": _in_the_model(has_equilibrium, (), FIRST_BUYER_WINS_TIES)},
            "thm:existence",
            ("every",),
        ),
        # Continuous payments leave no ties to break.
        "Abs-PE": Word(
            {"unique Abs-PE": _in_the_model(alpha == alpha_star, _TWO_EQUILIBRIA, TWO_EQUILIBRIA)},
            "thm:existence",
            ("unique Abs-PE",),
        ),
    },
    "prop:uniqueness": {"unique": _WEAKER},
    "lem:rev-max-tiebreak": {
        "unique": _WEAKER,
        "maximizes": Word(
            {
                "minimizes": _related_by("le"),
                "unique maximizes": _only_maximizer,
                "strictly maximizes": _only_maximizer,
            },
            "lem:rev-max-tiebreak",
        ),
        "feasible": Word({"": without("feasible", instead=in_unit_box(alpha))}),
    },
    "lem:alpha-existence-by-continuity": {
        "infeasible": Word(
            {
                "": without("infeasible"),
                "feasible": without("infeasible", instead=feasible(smoothed, alpha)),
            }
        ),
        "some": Word({"every": _of_every_example}, "lem:alpha-existence-by-continuity"),
    },
    "lem:borgs-pymt-update": {
        "not clipped": Word(
            {
                "": without(not_clipped.name),
                "clipped": without(not_clipped.name, instead=~not_clipped.formula),
            }
        )
    },
    "lem:borgs-pacing-time": {
        "one of": Word(
            {"both": lambda claim: replace(claim, conclusion=all_of(*claim.conclusion.args))},
            "lem:borgs-pacing-time",
        )
    },
}
