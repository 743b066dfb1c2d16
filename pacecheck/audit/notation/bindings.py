"""For each result of the paper: which of its formulas and citations stand for what."""

from fractions import Fraction

from pacecheck.audit.notation import background, readings, symbols
from pacecheck.audit.notation.binding import Binding, Cites, Confined, Known, Role, Steps
from pacecheck.audit.notation.symbols import vector
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.assumptions import A1, A2, A3, A4, A5, STANDING, smoothing_width
from pacecheck.claims.model.definitions import in_positive_box, revenue, smoothed
from pacecheck.claims.model.dynamics import (
    R_B,
    T_BF,
    C,
    G,
    T,
    alpha_bar,
    approximation_share,
    weights,
)
from pacecheck.claims.model.symbols import B, Buyer, V_bar, Vector, alpha, beta, buyer, t
from pacecheck.claims.paper.bid_maximizing import liquid_welfare as welfare
from pacecheck.claims.paper.bid_maximizing import tightness
from pacecheck.claims.paper.borgs import (
    budget_time,
    pacing_time,
    payment_update,
    payment_upper_bound,
)
from pacecheck.claims.paper.existence.join_closure import join
from pacecheck.claims.remarks.sharper_horizon import settles_sooner
from pacecheck.counterexamples.models.abstract import EXACTLY_SMOOTHED, suitable_market
from pacecheck.counterexamples.models.borgs import BORGS_SMALL_STEP
from pacecheck.counterexamples.models.weights import WEIGHTS_IN_INTERVAL
from pacecheck.logic.kernel.language import minimum, total
from pacecheck.logic.kernel.terms import variable
from pacecheck.logic.statement import Condition


def _cites(*assumptions: Condition, parts: tuple[str, ...] = ()) -> Cites:
    return Cites(tuple(each.label for each in assumptions), parts)


def _bound(part: str, name: str = "the bound") -> Role:
    return Role(name=name, concludes=part)


_alpha_hat = variable("alpha_hat", Vector)
# At a feasible vector, nobody pays more than her budget or her largest value.
_REVENUE = Confined(
    quantity=revenue(smoothed, _alpha_hat),
    low=0,
    high=total(Buyer, lambda i: minimum(B[i], V_bar)),
    example=[_alpha_hat],
)
# The lower end is thm:abspe-lw, and no allocation does better than the best.
_ratio = tightness.ratio_is_tight.conclusion.args[0]
_RATIO = Confined(quantity=_ratio, low=Fraction(1, 2), high=1, example=_ratio.args)
_SMOOTHING = Role(name="the range of delta", assumes=smoothing_width)
_SHARE = Role(name="the range of gamma", assumes=approximation_share)
_STEP = Role(name="the bound on the step size", assumes=dynamics.small_step)
_CONSTANT = Role(name="the constant C", defines=C)
_BUDGET_HORIZON = Role(name="the horizon for budgets", assumes=t >= T_BF, defines=T_BF)
_WITHIN = payment_update.within_budget
_BORGS_STEPS = Steps((approximation_share, dynamics.small_step), BORGS_SMALL_STEP)
_WEIGHTS_STEPS = Steps(dynamics.STEP_INTERVAL, WEIGHTS_IN_INTERVAL)

_ALL = (
    Binding(
        id="thm:abspe-lw",
        notation=symbols.WELFARE,
        formulas={
            3: _bound("thm:abspe-lw/half"),
            4: _bound("thm:abspe-lw/additive", "the additive bound"),
            5: _bound("thm:abspe-lw/combined", "the combined bound"),
        },
        background=background.WELFARE,
    ),
    Binding(
        id="corr:lw-abspe",
        notation=symbols.WELFARE,
        formulas={1: _bound("corr:lw-abspe")},
        background=background.WELFARE,
        sharper=[
            Known(welfare.sharper_than_optimum),
            Known(welfare.half_of_optimum),
            Known(welfare.additive_bound),
        ],
    ),
    Binding(
        id="lem:lw-tight-exp",
        notation=symbols.TIGHTNESS,
        formulas={
            1: Role(
                name="the range of m",
                assumes=tightness.several_goods,
                reading=readings.range_of_goods,
            ),
            2: Role(name="epsilon", defines=tightness.epsilon),
            4: Role(name="the ratio", concludes="lem:lw-tight-exp/ratio", confined=_RATIO),
        },
        examples=["lem:lw-tight-exp/equilibrium", "lem:lw-tight-exp/ratio"],
    ),
    Binding(
        id="lem:join-closure",
        standing=STANDING,
        notation=symbols.ABSTRACT.but(
            vector(r"\alpha", alpha, "1")
            | vector(r"\alpha", beta, "2")
            | {r"\alpha^{*}": join(alpha, beta)}
        ),
        formulas={3: Role(name="the combined vector", defines=join(alpha, beta))},
    ),
    Binding(id="prop:cont-alloc-pymt", notation=symbols.SMOOTHED, formulas={1: _SMOOTHING}),
    Binding(
        id="prop:log-lip",
        notation=symbols.TWO_VECTORS,
        formulas={
            4: Role(
                name="the range of the multipliers",
                assumes=[in_positive_box(alpha), in_positive_box(beta)],
            ),
            5: _bound("prop:log-lip"),
        },
        # Under this rule, a rival's small bid can move a large payment.
        markets=suitable_market(among=(*EXACTLY_SMOOTHED, "damped", "damped")),
        background=background.TWO_VECTORS,
        sharper=background.SHARPER_LIPSCHITZ,
    ),
    Binding(id="thm:existence", notation=symbols.ABSTRACT, citations={1: _cites(A1)}),
    Binding(
        id="prop:uniqueness",
        standing=STANDING,
        notation=symbols.ABSTRACT,
        citations={1: _cites(A2)},
    ),
    Binding(
        id="lem:rev-max-tiebreak",
        standing=STANDING,
        notation=symbols.ABSTRACT,
        citations={
            1: Cites((A2.label, A3.label), presupposed={A2.label: "that the equilibrium is unique"})
        },
    ),
    Binding(
        id="lem:alpha-existence-by-continuity",
        notation=symbols.SMOOTHED.but(
            vector(r"\alpha", alpha) | vector(r"\hat{\alpha}", _alpha_hat)
        ),
        formulas={
            7: Role(
                name="the bound",
                piece=revenue(smoothed, _alpha_hat)
                >= total(Buyer, lambda i: minimum(smoothed(alpha)[i], B[i])),
                confined=_REVENUE,
            )
        },
        background=background.ONE_VECTOR,
    ),
    Binding(
        id="thm:borgs-conv",
        notation=symbols.BORGS,
        formulas={
            2: _SMOOTHING,
            5: _SHARE,
            6: Role(name="the exponent kappa", defines=dynamics.min_kappa),
            12: Role(
                name=_STEP.name, assumes=dynamics.small_step, piece=dynamics.small_step.formula
            ),
            13: _CONSTANT,
            14: _BUDGET_HORIZON,
            15: Role(
                name="the horizon",
                assumes=t >= dynamics.stated_horizon,
                names={r"T_{\gamma}": t},
                reading=readings.from_that_round_on,
            ),
        },
        citations={1: _cites(A4)},
        case=(1, 3, 4, 7),
        keeps=(15,),
        background=background.BORGS,
    ),
    Binding(
        id="lem:borgs-pymt-update",
        notation=symbols.BORGS,
        formulas={
            1: Role(name="the first case", assumes=payment_update.overspent),
            2: _bound("lem:borgs-pymt-update/over", "the upper bound"),
            3: Role(name="the second case", assumes=_WITHIN, otherwise=1),
            6: _bound("lem:borgs-pymt-update/under", "the lower bound"),
        },
        under="thm:borgs-conv",
        theorem_steps=_BORGS_STEPS,
        background=background.BORGS,
    ),
    Binding(
        id="lem:borgs-pymt-bound",
        notation=symbols.BORGS,
        formulas={3: _bound("lem:borgs-pymt-bound"), 4: _CONSTANT},
        under="thm:borgs-conv",
        theorem_steps=_BORGS_STEPS,
        background=background.BORGS,
    ),
    Binding(
        id="cor:borgs-pymt-upper-bound",
        notation=symbols.BORGS,
        formulas={
            1: Role(name="the condition", assumes=_WITHIN),
            2: _bound("cor:borgs-pymt-upper-bound"),
            4: Role(name=_STEP.name, assumes=payment_upper_bound.short_step),
        },
        under="thm:borgs-conv",
        borrows=["lem:borgs-pymt-bound"],
        background=background.BORGS,
        sharper=background.SHARPER_STEP,
    ),
    Binding(
        id="lem:borgs-budget-time",
        notation=symbols.BORGS,
        formulas={
            1: Role(name=_SHARE.name, assumes=budget_time.share),
            2: _STEP,
            3: _BUDGET_HORIZON,
            4: _bound("lem:borgs-budget-time"),
        },
        under="thm:borgs-conv",
        borrows=["lem:borgs-pymt-bound"],
        background=background.BORGS,
    ),
    Binding(
        id="lem:borgs-pacing-time",
        notation=symbols.BORGS,
        formulas={
            1: Role(name="the horizon", assumes=t >= dynamics.stated_horizon),
            3: Role(name="the bound on spending", piece=pacing_time.spends_or_bids.args[0]),
            4: Role(name="the bound on the multiplier", piece=pacing_time.spends_or_bids.args[1]),
        },
        under="thm:borgs-conv",
        borrows=["lem:borgs-pymt-bound", "lem:borgs-budget-time"],
        background=background.BORGS,
        sharper=[Known(pacing_time.nobody_is_held_back), Known(settles_sooner)],
    ),
    Binding(
        id="thm:MW-avg-conv",
        notation=symbols.WEIGHTS,
        formulas={
            2: _SMOOTHING,
            3: _SHARE,
            4: Role(name="the ratio R_B", defines=R_B, reading=readings.never_negative),
            8: Role(
                name="the interval of step sizes",
                assumes=[
                    dynamics.large_enough_step,
                    dynamics.own_step_bound,
                    dynamics.rival_step_bound,
                ],
                reading=readings.step_interval,
            ),
            9: Role(name="the range of zeta", assumes=dynamics.slack),
            11: Role(name="the range of T", assumes=T >= 1),
            12: _bound("thm:MW-avg-conv/budget", "the bound on the average"),
            13: Role(
                name="the sign of the lower bound",
                assumes=alpha_bar > 0,
                presupposes="that the iterates have such a bound",
            ),
            15: Role(name="the horizon", assumes=dynamics.averaging_horizon <= T),
            16: _bound("thm:MW-avg-conv/budget-horizon", "the bound after the horizon"),
            18: _bound("thm:MW-avg-conv/pacing", "the limit"),
        },
        citations={1: _cites(A5), 3: _cites(A5, parts=("thm:MW-avg-conv/pacing",))},
        case=(1, 5, 6, 7),
        background=background.WEIGHTS,
    ),
    Binding(
        id="lem:mw-alpha-lower",
        notation=symbols.WEIGHTS,
        formulas={4: Role(name="the bound", piece=weights(t)[buyer] >= alpha_bar)},
        examples=[f"lem:mw-alpha-lower/{part}" for part in ("threshold", "own-data", "uniform")],
        under="thm:MW-avg-conv",
        theorem_steps=_WEIGHTS_STEPS,
        background=background.WEIGHTS,
    ),
    Binding(
        id="lem:mw-log-step",
        notation=symbols.WEIGHTS,
        formulas={
            1: Role(name="the sign of G", assumes=G > 0),
            2: Role(
                name="the bound on the excess",
                assumes=dynamics.bounded_excess,
                reading=readings.in_every_round,
            ),
            4: Role(name="the range of the start", assumes=dynamics.positive_start),
            5: _bound("lem:mw-log-step/any"),
            8: _bound("lem:mw-log-step/upward", "the bound on a rise"),
        },
        under="thm:MW-avg-conv",
        theorem_steps=_WEIGHTS_STEPS,
        background=background.WEIGHTS,
    ),
)
BINDINGS = {binding.id: binding for binding in _ALL}
