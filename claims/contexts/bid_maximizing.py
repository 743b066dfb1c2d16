"""The proofs about bid-maximizing mechanisms: the two convex programs, and liquid welfare."""

from fractions import Fraction

from pacecheck.claims.contexts.context import Context, case, entries, note, resume, setup, start
from pacecheck.claims.model import programs
from pacecheck.claims.model.assumptions import MARKET
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    liquid_welfare,
    optimal_welfare,
    paced_bids,
    value_vector,
)
from pacecheck.claims.model.definitions import in_positive_box
from pacecheck.claims.model.first_price import first, second
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Good,
    Outcome,
    alpha_star,
    buyer,
    v,
    x_star,
    y,
)
from pacecheck.claims.paper.bid_maximizing import tightness
from pacecheck.counterexamples.models.bid_maximizing import (
    BID_MAXIMIZING,
    draw_outcome,
    welfare_optimum,
)
from pacecheck.counterexamples.models.first_price import TWO_BUYERS
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.logic.derivatives import differentiate
from pacecheck.logic.kernel.language import (
    between,
    forall,
    greatest,
    lam,
    log,
    maximum,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition


def outcome(letter: str, value: Term, mark: str = "") -> dict[str, Term]:
    """A buyer's part of an outcome stands for all of it, since her value depends on no other."""
    above = f"^{{{mark}}}" if mark else ""
    return {letter + above: value, f"{letter}_{{#}}{above}": lam(Buyer, lambda i: value)}


x, x_best = variable("x", Outcome), variable("x_LW", Outcome, r"x^{\mathrm{LW}}")
_payments = paced_bids(alpha_star, x_star)

Vertex = index_sort("Vertex")
vertex = variable("t", Vertex)
shares = variable("lambda", function(Vertex, REAL))
vertices = variable("vertices", function(Vertex, Outcome), "x^{(#1)}")
_mixed = lam(Buyer, lambda i: total(Vertex, lambda t: shares[t] * v[i](vertices[t])))

CONVEX_PROGRAM = Context(
    "thm:convex-program",
    "WELFARE",
    [
        start(
            given=[MARKET, CONVEX, Condition("multipliers", in_positive_box(alpha_star))],
            of_witness=EQUILIBRIUM,  # which makes the multipliers solve CP1
            setting=BID_MAXIMIZING.but(
                draws={
                    shares: lambda c: (Fraction(1, c.size(Vertex)),) * c.size(Vertex),
                    vertices: lambda c: (c[x_star],) * c.size(Vertex),
                }
            ),
            names={
                **entries("g", _mixed),
                **entries("p", _payments, "*"),
                "t": vertex,
                r"\lambda_{#}": shares,
            },
            phrases={"x_i^{(t)}": vertices[vertex]},
        ),
        setup(
            "Hence",
            given=Condition("affine values", forall(Buyer, lambda i: v[i](x_star) == _mixed[i])),
        ),
        note("affinity"),
    ],
)

_gradient = value_vector(x_star)
_slack = lam(Buyer, lambda i: when(alpha_star[i] < 1, 0, B[i] - _gradient[i]))
EQUILIBRIUM_SOLVES_CP1 = Context(
    "lem:abspetoCP",
    "WELFARE",
    [
        start(
            given=[MARKET, CONVEX, EQUILIBRIUM],
            setting=BID_MAXIMIZING,
            names={
                **entries(r"\alpha", alpha_star),
                **entries("g", _gradient),
                **entries("p", _payments),
                **entries(r"\lambda", _slack),
            },
            phrases={r"x_i(\alpha)": x_star},
        ),
        setup("Introduce"),
        # The conditions that the rest of the proof goes on to meet.
        note("stationarity", role="asserted"),
    ],
)


def best_multiplier(i: Term, value: Term) -> Term:
    return when(value <= B[i], 1, B[i] / value)


def gain(i: Term, value: Term, leftover: Term) -> Term:
    """A buyer's term in CP2, when her utility is as high as her leftover allows."""
    return B[i] * log(value + leftover) - leftover


def best_leftover(i: Term, value: Term) -> Term:
    return maximum(B[i] - value, 0)


# The least and the greatest values below are those at these two points: see `facts.py`.
_psi = lam(
    (Buyer, REAL), lambda i, u: best_multiplier(i, u) * u - B[i] * log(best_multiplier(i, u))
)
_best_gain = lam(Buyer, lambda i: gain(i, v[i](x), best_leftover(i, v[i](x))))
_value, _left = v[buyer](x), programs.leftover[buyer]

EISENBERG_GALE = Context(
    "prop:eg-dual",
    "WELFARE",
    [
        start(
            given=[MARKET, CONVEX, EQUILIBRIUM],
            setting=BID_MAXIMIZING.but(
                draws={
                    x: draw_outcome,
                    programs.leftover: lambda c: tuple(
                        budget * c.choose(fractions("1/2 1 1/4 0 9/10")) for budget in c[B]
                    ),
                }
            ),
            names={**outcome("x", x), r"\psi_{#}": _psi},
            phrases={r"x_i(\alpha^*)": x_star, r"p_i(\alpha^* v_i)": _payments[buyer]},
        ),
        note("exists", role="asserted"),
        case("Otherwise"),
        resume("Therefore"),
        note("Define", role="defined"),
        note("minimizer", names={r"\hat\alpha_{#}": lam((Buyer, REAL), best_multiplier)}),
        setup("restriction"),
        note("minimum value"),
        setup("inner maximization"),
        case(
            "at optimum",
            names={
                "u_i": maximum(_value, B[buyer]),
                r"\delta_i": best_leftover(buyer, _value),
            },
        ),
        resume(
            "reduces",
            role="in words",
            given=[
                Condition("leftover", between(0, _left, B[buyer])),
                Condition("positive utility", _value + _left > 0),
            ],
            names={
                r"\delta_i": _left,
                r"\delta_i^*": best_leftover(buyer, _value),
                "f_i": lam(REAL, lambda d: gain(buyer, _value, d)),
                "f_i'": differentiate(lam(REAL, lambda z: gain(buyer, _value, z - _value))),
            },
            phrases={
                r"\max_{\delta_i\in[0,B_i]} f_i(\delta_i)": _best_gain[buyer],
                r"\max_{u,\delta}\sum_i (B_i\log u_i-\delta_i)": total(
                    Buyer, lambda i: _best_gain[i]
                ),
            },
        ),
        case("•"),
        case("•"),
        resume("both cases"),
    ],
)

LIQUID_WELFARE = Context(
    "thm:abspe-lw",
    "WELFARE",
    [
        start(
            given=[MARKET, EQUILIBRIUM],
            setting=BID_MAXIMIZING.but(
                draws={x: draw_outcome, x_best: lambda c: welfare_optimum(c)[1]}
            ),
            names={
                **outcome("x", x),
                **outcome("y", y),
                **entries("p", _payments, "*"),
                r"\mathrm{LW}_{#}": lam((Buyer, Outcome), lambda i, z: minimum(v[i](z), B[i])),
            },
        ),
        note(
            "Additive guarantee",
            given=CONVEX,
            names={
                r"\psi_{#}": lam((Buyer, REAL), lambda i, u: programs.psi(B[i], u)),
                r"\phi": programs.dual_objective,
            },
        ),
        case("•"),
        case("•"),
        resume("both cases"),
        setup(
            "Let",
            names={r"x^{\mathrm{LW}}": x_best},
            given=Condition("optimal outcome", liquid_welfare(x_best) == optimal_welfare),
        ),
    ],
)

good, own_good = variable("j", Good), variable("own_good", Good, "j_1")
_prices = lam(
    Good, lambda j: greatest(Buyer, lambda i: tightness.multipliers[i] * tightness.values[i][j])
)
_split = lam((Buyer, Good), lambda i, j: when((i == first) == (j == own_good), 1, 0))

TIGHTNESS = Context(
    "lem:lw-tight-exp",
    "TIGHTNESS",
    [
        start(
            given=tightness.INSTANCE,
            setting=TWO_BUYERS,
            numerals={"1": first, "2": second},
            names={
                "j": good,
                "B_{#}": tightness.budgets,
                "v_{#}": tightness.values,
                r"\alpha_{#}": tightness.multipliers,
                "x_{#}^*": tightness.all_to_first,
                "p_{#}": _prices,
                "P_{#}": lam(
                    Buyer,
                    lambda i: total(Good, lambda j: _prices[j] * tightness.all_to_first[i][j]),
                ),
                "y": _split,
            },
        ),
        setup("Valuations"),
    ],
)

CONTEXTS = (CONVEX_PROGRAM, EQUILIBRIUM_SOLVES_CP1, EISENBERG_GALE, LIQUID_WELFARE, TIGHTNESS)
