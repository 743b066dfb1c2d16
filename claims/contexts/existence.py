"""The proofs about abstract mechanisms: smoothing, existence, and what an equilibrium is like."""

from fractions import Fraction

from pacecheck.claims.contexts.context import Context, case, entries, note, resume, setup, start
from pacecheck.claims.model.assumptions import A2, A3, SMOOTHING, STANDING
from pacecheck.claims.model.continuity import at_width, highest_feasible, with_entry
from pacecheck.claims.model.definitions import (
    below,
    feasible,
    in_unit_box,
    is_equilibrium,
    smoothed,
)
from pacecheck.claims.model.shills import fake, without_shills
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Vector,
    alpha,
    alpha_star,
    beta,
    buyer,
    pay,
)
from pacecheck.counterexamples.models.abstract import ABSTRACT, SMOOTHED
from pacecheck.counterexamples.models.equilibria import EQUILIBRIA, TWO_EQUILIBRIA
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.models.shills import draw_fake, ignores_zero_bids
from pacecheck.counterexamples.setting import Case, UnitDraw
from pacecheck.logic.kernel.language import greatest, lam, maximum, when
from pacecheck.logic.kernel.sorts import REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition

rival = variable("j", Buyer)
PAYMENT = lam((Buyer, Vector), lambda i, a: pay(a)[i])
_join = lam(Buyer, lambda i: maximum(alpha[i], beta[i]))
_source = lam(Buyer, lambda i: when(alpha[buyer] >= beta[buyer], alpha[i], beta[i]))

JOIN_CLOSURE = Context(
    "lem:join-closure",
    "ABSTRACT",
    [
        start(
            given=[
                STANDING,
                Condition("the first is feasible", feasible(pay, alpha)),
                Condition("the second is feasible", feasible(pay, beta)),
            ],
            setting=ABSTRACT,
            names={
                "p_{#}": PAYMENT,
                **entries(r"\alpha", alpha, "1"),
                **entries(r"\alpha", beta, "2"),
                **entries(r"\alpha", _join, "*"),
                **entries(r"\alpha", _source, "d"),
            },
        )
    ],
)

rho = variable("rho", REAL)
near_best = variable("near_best", function(Buyer, Vector), r"\alpha^{(#1)}")
_joined = lam(Buyer, lambda i: greatest(Buyer, lambda k: near_best[k][i]))

GREATEST_VECTOR = Context(
    "prop:pareto-dominant-BFM",
    "SMOOTHED",
    [
        start(
            given=SMOOTHING,
            setting=SMOOTHED,
            omits="a limit of feasible vectors",
            names={
                r"\rho": rho,
                r"\alpha_i^{(i)}": near_best[buyer][buyer],
                **entries(r"\alpha", _joined, r"\rho"),
            },
            phrases={r"(\alpha^{\sup})_i": highest_feasible(buyer)},
        ),
        # The same vector, for one of the values of rho.
        note(
            "Now take",
            names={
                r"\rho_k": rho,
                **entries(r"\alpha", _joined, "(k)"),
                **entries(r"\alpha", alpha_star, "*"),
            },
            sets={r"\mathcal A_\delta": lam(Vector, lambda a: feasible(smoothed, a))},
        ),
    ],
)

room, rise = variable("Delta", REAL), variable("Delta_prime", REAL, r"\Delta'")
_raised = with_entry(alpha_star, buyer, alpha_star[buyer] + rise)
_feasible_now = Condition("feasible", feasible(smoothed, alpha_star))


def _draw_room(case: Case) -> Fraction:
    return Fraction(1 - case[alpha_star][case[buyer]]) * case.choose(fractions("1/2 1/10 1/100"))


# That nothing feasible is higher is what the proof contradicts, so it is no hypothesis here.
SMOOTH_EQUILIBRIUM = Context(
    "prop:existence-delta",
    "SMOOTHED",
    [
        start(
            given=[SMOOTHING, _feasible_now],
            setting=SMOOTHED.but(
                draws={
                    alpha_star: UnitDraw(draw_multipliers),
                    room: _draw_room,
                    rise: lambda c: c[room] / 2,
                }
            ),
            names={
                **entries(r"\alpha", alpha_star, "*"),
                **entries(r"\hat\alpha", _raised),
                r"\Delta": room,
                r"\Delta'": rise,
                "j": rival,
            },
        ),
    ],
)

width = variable("delta_k", REAL)
TIE_BREAKING = Context(
    "thm:existence",
    "SMOOTHED",
    [
        start(
            given=[
                STANDING,
                Condition("width", (width > 0) & (width < 1)),
                Condition("equilibrium", at_width(is_equilibrium(smoothed, alpha), width)),
            ],
            setting=SMOOTHED,
            omits="a limit of equilibria",
            names={
                **entries(r"\alpha", alpha, r"(\delta_k)"),
                **entries("p", at_width(smoothed(alpha), width), r"(\delta_k)"),
                **entries(r"\alpha", alpha_star, "*"),
                **entries("p", variable("p_star", Vector), "*"),
            },
        ),
        setup("Since"),
        setup("the bids converge"),
        setup("on input"),
    ],
)

rising = variable("rising", Vector, r"\beta")


def _equilibrium(name: str, multipliers: Term) -> Condition:
    return Condition(name, is_equilibrium(pay, multipliers))


def _draw_higher(case: Case) -> tuple[Fraction, ...]:
    return tuple(a + (1 - a) * case.choose(fractions("1 1/2 0")) for a in case[alpha_star])


UNIQUENESS = Context(
    "prop:uniqueness",
    "ABSTRACT",
    [
        start(
            given=[STANDING, A2, _equilibrium("first", alpha_star), _equilibrium("second", alpha)],
            setting=TWO_EQUILIBRIA.but(draws={rising: _draw_higher}),
            names={
                "p'_{#}": PAYMENT,
                **entries(r"\alpha", alpha_star, "1"),
                **entries(r"\alpha", alpha, "2"),
            },
        ),
        # That it is feasible is what the proof contradicts.
        case(
            "there is no",
            given=Condition("multipliers", in_unit_box(rising)),
            names=entries(r"\beta", rising),
        ),
        note("it must be", role="obtained"),
        resume("same argument"),
    ],
)

REVENUE = Context(
    "lem:rev-max-tiebreak",
    "ABSTRACT",
    [
        start(
            given=[STANDING, A2, A3, _equilibrium("equilibrium", alpha_star)],
            setting=EQUILIBRIA,
            names={
                "p'_{#}": PAYMENT,
                **entries(r"\bar\alpha", alpha_star),
                **entries(r"\alpha", alpha),
            },
            sets={r"\mathcal A'": lam(Vector, lambda a: feasible(pay, a))},
        )
    ],
)

lowered = variable("alpha_hat", Vector, r"\hat\alpha")
DESCENT = Context(
    "lem:alpha-existence-by-continuity",
    "SMOOTHED",
    [
        start(
            given=[SMOOTHING, Condition("multipliers", in_unit_box(alpha))],
            setting=SMOOTHED,
            names={**entries(r"\alpha", alpha), "j": rival},
        ),
        setup("while"),
        note("knowing"),
        note("Hence", role="defined"),
        note(
            "generated",
            given=Condition("lower", in_unit_box(lowered) & below(lowered, alpha)),
            names=entries(r"\hat\alpha", lowered),
            omits="the limit of the loop",
        ),
    ],
)

_base = without_shills(alpha_star)
SHILLS = Context(
    "prop:shill-proof",
    "ABSTRACT",
    [
        start(
            given=[STANDING, _equilibrium("equilibrium with shills", alpha_star)],
            setting=EQUILIBRIA.but(admits=ignores_zero_bids, draws={fake: draw_fake}),
            names={
                r"p_{#}'^{N\cup F}": PAYMENT,
                r"p_{#}'^{N}": lam((Buyer, Vector), lambda i, a: pay(without_shills(a))[i]),
                r"\bar b": alpha_star,
                r"\bar\alpha_N": alpha_star,
                "B_{#}^N": B,
            },
            phrases={r"\bar\alpha_N\cdot v^N,\mathbf 0^F": _base},
            sets={"N": lam(Buyer, lambda i: ~fake[i])},
        ),
        note("Step 2", omits="the limits as the smoothing vanishes"),
        setup("smoothed instance"),
        note("initialized"),
        setup("at bids"),
    ],
)

CONTEXTS = (
    JOIN_CLOSURE, GREATEST_VECTOR, SMOOTH_EQUILIBRIUM, TIE_BREAKING, UNIQUENESS, REVENUE, DESCENT,
    SHILLS,
)  # fmt: skip
