"""The proofs about the two budget dynamics."""

from fractions import Fraction

from pacecheck.claims.contexts.context import Context, case, entries, note, resume, setup, start
from pacecheck.claims.contexts.existence import rival
from pacecheck.claims.contexts.smoothing import A_DRAW, PERTURBED, draw_noise, noise
from pacecheck.claims.model import dynamics as model
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import below, in_positive_box, in_unit_box, smoothed
from pacecheck.claims.model.dynamics import T, alpha_bar, borgs, weights, zeta
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    alpha,
    alpha0,
    beta,
    buyer,
    delta,
    eta,
    gamma,
    t,
)
from pacecheck.claims.paper.borgs.payment_update import not_clipped, within_budget
from pacecheck.counterexamples.models.borgs import BORGS_ANY_STEP, BORGS_LONG_RUN, borgs_until
from pacecheck.counterexamples.models.dynamics import each_of, one_of, scaled_market
from pacecheck.counterexamples.models.weights import (
    WEIGHTS_ANY_STEP,
    WEIGHTS_IN_INTERVAL,
    alpha_hat,
    averaged,
)
from pacecheck.counterexamples.setting import Case, NoCase
from pacecheck.logic.kernel.language import exp, forall, implies, lam, maximum, series, when
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition

A_ROUND, A_LATER_ROUND = Condition("a round", t >= 0), Condition("not the first round", t >= 1)
MULTIPLIERS = Condition("multipliers", in_unit_box(alpha))
up, down = variable("lambda", REAL), variable("theta", REAL)
SMALL_STEP = (model.BORGS, model.approximation_share, model.small_step)

BORGS_OPENING = Context(
    "thm:borgs-conv",
    "BORGS",
    [
        start(
            given=[model.BORGS, MULTIPLIERS],
            setting=BORGS_ANY_STEP.but(draws={up: one_of("2 1 3/2 4"), down: one_of("1/2 1 1/4")}),
            names={**PERTURBED, **entries(r"\alpha", alpha), r"\lambda": up, r"\theta": down},
        )
    ],
)
PAYMENT_UPDATE = Context(
    "lem:borgs-pymt-update",
    "BORGS",
    [
        start(given=[model.BORGS, A_LATER_ROUND], setting=BORGS_ANY_STEP),
        case("Suppose"),
        case("Now suppose", given=not_clipped),
    ],
)
PAYMENT_BOUND = Context(
    "lem:borgs-pymt-bound",
    "BORGS",
    [start(given=[model.BORGS, A_LATER_ROUND], setting=BORGS_ANY_STEP, names={"j": rival})],
)
OVERSHOOT = Context(
    "cor:borgs-pymt-upper-bound",
    "BORGS",
    [start(given=[SMALL_STEP, A_LATER_ROUND, within_budget], setting=BORGS_LONG_RUN)],
)
BUDGET_TIME = Context(
    "lem:borgs-budget-time",
    "BORGS",
    [
        start(given=SMALL_STEP, setting=BORGS_LONG_RUN),
        case("From", given=A_LATER_ROUND),
        resume("rationality", given=A_ROUND, setting=borgs_until(model.T_BF)),
    ],
)

HELD_BACK = (
    A_LATER_ROUND,
    Condition("she underspends", smoothed(borgs(t))[buyer] < (1 - gamma) * B[buyer]),
    Condition("she is paced", borgs(t)[buyer] < exp(-eta)),
)
PACING_TIME = Context(
    "lem:borgs-pacing-time",
    "BORGS",
    [
        start(
            given=SMALL_STEP,
            setting=BORGS_LONG_RUN.but(
                markets=scaled_market("1 2 3/4 4"), draws={alpha0: each_of("1/4 1/10 1/5 1/3")}
            ),
        ),
        case("suppose", given=HELD_BACK),
        case("base case", given=[HELD_BACK, Condition("late", t - 1 >= model.T_BF)]),
        resume("Hence"),
    ],
)


def alone(own: Term | int) -> Term:
    """Her smoothed payment when nobody else bids. By A1 it is the most, at that multiplier."""
    return smoothed(lam(Buyer, lambda j: when(j == buyer, own, 0)))[buyer]


entry = variable("t0", INT, "t_0")
largest_excess = maximum(alone(1) - B[buyer], 0)
THRESHOLD = (
    Condition("a multiplier", (alpha_hat > 0) & (alpha_hat <= 1)),
    Condition("she can afford it twice", alone(alpha_hat) <= B[buyer] / 2),
)
FIRST_ENTRY = (
    Condition("she is low at t0", (entry >= 0) & (weights(entry)[buyer] <= alpha_hat)),
    Condition("and not just before", implies(entry >= 1, weights(entry - 1)[buyer] > alpha_hat)),
)
NOT_EARLIER = Condition(
    "nor earlier", series(entry, lambda s: when(weights(s)[buyer] <= alpha_hat, 1, 0)) == 0
)


def _draw_threshold(case: Case) -> Fraction:
    safe = case[B][case[buyer]] / (2 * case[V_bar])
    return Fraction(min(1, safe * one_of("1 4/3 1/2 2")(case)))


def _first_entry(case: Case) -> int:
    for time in range(4):
        if case.world.value(weights)(time)[case[buyer]] <= case[alpha_hat]:
            return time
    raise NoCase("her multiplier stays high")


# The lemma puts no limit on the step size, so long steps are drawn too.
WITH_THRESHOLD = WEIGHTS_ANY_STEP.but(
    markets=scaled_market("1/4 1/2 1/5 1/10 1", buyers=(1, 1, 2, 2, 3)),
    draws={
        eta: lambda c: one_of("1 10 20 5 1/2")(c) / c[V_bar],
        alpha0: each_of("1 1/10 1/2 1/20 1/4"),
        alpha_hat: _draw_threshold,
        entry: _first_entry,
        t: lambda c: c.choose((0, 1, 2, 3, 4)),
    },
)
LOWER_BOUND = Context(
    "lem:mw-alpha-lower",
    "WEIGHTS",
    [
        start(
            given=model.WEIGHTS,
            setting=WITH_THRESHOLD,
            forgets=["G", r"\bar\alpha_i"],
            names={
                **entries(r"\alpha", alpha),
                "G_i^+": largest_excess,
                r"\hat\alpha_i": alpha_hat,
                "F_i": lam(REAL, alone),
            },
            phrases={r"(\tilde p_i-B_i)^+": maximum(model.excess(t, buyer), 0)},
        ),
        note("show that", role="defined", given=THRESHOLD),
        case("Moreover", given=MULTIPLIERS),
        resume("Since"),
        case("Case 1"),
        case("Case 2"),
        resume("combine"),
        case(
            "If",
            given=Condition(
                "always high", forall(INT, lambda s: implies(s >= 0, weights(s)[buyer] > alpha_hat))
            ),
        ),
        case("Otherwise", given=FIRST_ENTRY, of_witness=NOT_EARLIER, names={"t_0": entry}),
        case("•", 2),
        case("•", 2),
        resume("both subcases", 1),
        case("later", 2, given=Condition("high again", weights(t)[buyer] > alpha_hat)),
        resume("all cases"),
    ],
)

_unclipped = weights(t - 1)[buyer] * exp(-eta * model.excess(t - 1, buyer)) <= 1
LOG_STEP = Context(
    "lem:mw-log-step",
    "WEIGHTS",
    [
        start(
            given=[model.WEIGHTS, Condition("positive G", model.G > 0), model.bounded_excess],
            setting=WEIGHTS_ANY_STEP,
        ),
        case("•", given=Condition("not clipped", _unclipped)),
        case("•"),
        note("clipping can", role="asserted"),
        resume("both cases"),
        case("second claim", given=Condition("underspent", model.excess(t - 1, buyer) < 0)),
    ],
)

earlier = variable("k", INT)
_PACED = WEIGHTS_IN_INTERVAL.but(
    draws={
        alpha0: each_of("1/10 1/100 1/1000 1/4 1/1000000"),
        t: lambda c: c.choose((1, 0, 2, 1, 3)),
        earlier: lambda c: c.choose(range(max(c[t], 1))),
        noise: draw_noise,
        alpha: each_of("1/2 1/4 1 1/10 3/4"),
        beta: each_of("1 1/2 3/4 1/4"),
    }
)
# With the interval of step sizes nobody ever overspends, so its lower end is left out too.
_OVERSPENDING = WEIGHTS_ANY_STEP.but(
    markets=scaled_market("1/10 1/20 1/5 1/100", buyers=(2, 2, 3)),
    draws={
        gamma: one_of("1/100 1/1000 1/10"),
        zeta: one_of("1000 100"),
        eta: lambda c: c[delta] / c[V_bar],
        alpha0: each_of("1/2 1/4 1/3 1/10 2/5"),
        t: lambda c: c.choose((1, 2, 3)),
    },
)
_OTHER = {**entries(r"\alpha", alpha), **entries(r"\alpha", beta, r"\prime")}

AVERAGE_CONVERGENCE = Context(
    "thm:MW-avg-conv",
    "WEIGHTS",
    [
        start(
            given=[model.WEIGHTS, model.STEP_INTERVAL],
            setting=_PACED,
            sets={r"\mathcal N_i(\gamma)": lam(INT, lambda s: model.needlessly_paced(buyer, s))},
        ),
        case(
            "verify",
            given=[
                MULTIPLIERS,
                A_DRAW,
                Condition("a lower multiplier", (beta[buyer] > 0) & (beta[buyer] <= 1)),
            ],
            names={**PERTURBED, **_OTHER},
        ),
        setup("realization"),
        note("so"),
        case(
            "Proof of part",
            given=[
                A_ROUND,
                Condition("some rounds", T >= 1),
                Condition("a positive bound", alpha_bar > 0),
                model.uniform_lower_bound,
            ],
            setting=averaged(WEIGHTS_IN_INTERVAL),
        ),
        case(
            "record",
            given=[
                Condition("multipliers", in_positive_box(alpha)),
                Condition("other multipliers", in_positive_box(beta)),
                Condition("the others rise", below(alpha, with_entry(beta, buyer, alpha[buyer]))),
            ],
            names=_OTHER,
        ),
        setup("profiles"),
        note("coordinate"),
        resume("Next"),
        case("Assume", given=A_LATER_ROUND),
        # The text cites both upper bounds on the step size, and contradicts the one on zeta.
        case(
            "instead",
            2,
            role="supposed",
            without=[model.slack, model.large_enough_step],
            given=Condition("positive slack", zeta > 0),
            setting=_OVERSPENDING,
        ),
        resume("Hence", 1),
        case("Step 4", given=A_ROUND),
        case("every", 2, names={"k": earlier}),
        resume("Iterating", 1),
    ],
)

CONTEXTS = (
    BORGS_OPENING, PAYMENT_UPDATE, PAYMENT_BOUND, OVERSHOOT, BUDGET_TIME, PACING_TIME, LOWER_BOUND,
    LOG_STEP, AVERAGE_CONVERGENCE,
)  # fmt: skip
