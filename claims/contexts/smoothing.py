"""The proofs that smoothed payments are continuous."""

from fractions import Fraction

from pacecheck.claims.contexts.context import Context, case, entries, resume, setup, start
from pacecheck.claims.contexts.existence import PAYMENT
from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import in_positive_box, in_unit_box
from pacecheck.claims.model.symbols import (
    Buyer,
    Vector,
    allocate,
    alpha,
    beta,
    buyer,
    delta,
    pay,
    v,
)
from pacecheck.claims.remarks.total_variation import total_variation
from pacecheck.counterexamples.models.abstract import SMOOTHED, rule, run
from pacecheck.counterexamples.models.markets import draw_multipliers, fractions
from pacecheck.counterexamples.setting import PLAIN, Case, UnitDraw
from pacecheck.logic.evaluation.numbers import Undecided
from pacecheck.logic.kernel.language import (
    between,
    define,
    forall,
    greatest,
    implies,
    lam,
    log,
    maximum,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.library.notions import entries_between, times
from pacecheck.logic.kernel.sorts import REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition

noise = variable("epsilon", Vector)
A_DRAW = Condition("a draw", entries_between(1 - delta, noise, 1))
PERTURBED = {
    **entries(r"\epsilon", noise),
    "p_{#}": PAYMENT,
    "x_{#}": lam((Buyer, Vector), lambda i, a: allocate(a)),
    "v_{#}": v,
}


def draw_noise(case: Case) -> tuple[Fraction, ...]:
    return tuple(1 - case[delta] * case.choose(fractions("0 1 1/2")) for _ in range(case.market.n))


point, move = variable("z", REAL), variable("mu_step", REAL, r"\mu")
WITH_NOISE = SMOOTHED.but(
    draws={noise: draw_noise, point: lambda c: c.choose(fractions("1/2 1 1/4 0 3/4"))}
)

# Laws on [0, 1] whose densities are constant on each of some equal cells.
Cell = index_sort("Cell")
cell = variable("x", Cell)
density, other, quantity = (variable(name, function(Cell, REAL)) for name in ("f", "f_prime", "g"))


def integral(f: Term) -> Term:
    return total(Cell, lambda k: f[k]) / size(Cell)


def expectation(law: Term) -> Term:
    return integral(times(law, quantity))


def _is_density(f: Term) -> Term:
    return forall(Cell, lambda k: f[k] >= 0) & (integral(f) == 1)


def _draw_density(case: Case) -> tuple[Fraction, ...]:
    heights = [case.choose((0, 1, 2)) for _ in range(case.size(Cell))]
    heights[case.choose(range(len(heights)))] += 1
    return tuple(Fraction(h * len(heights), sum(heights)) for h in heights)


# The largest gap in probability is on the set where the second density is the higher.
distance = integral(lam(Cell, lambda k: maximum(other[k] - density[k], 0)))
largest = greatest(Cell, lambda k: abs(quantity[k]))
DENSITIES = (Condition("a density", _is_density(density)), Condition("another", _is_density(other)))
STEP_DENSITIES = PLAIN.but(
    name="densities on equal cells of [0, 1]", draws={density: _draw_density, other: _draw_density}
)

_own, _moved = alpha[buyer], alpha[buyer] + move
_supports = {"I": _own, "I'": _moved}


def _uniform(top: Term) -> Term:
    return lam(REAL, lambda z: when(between((1 - delta) * top, z, top), 1 / (delta * top), 0))


def _draw_point(case: Case) -> Fraction:
    own = case[alpha][case[buyer]]
    top = case.choose((own, own + case[move]))
    return Fraction(top * (1 - case[delta] * case.choose(fractions("0 1/2 1 2"))))


A_MOVE = SMOOTHED.but(
    draws={
        alpha: UnitDraw(lambda c: draw_multipliers(c, positive=True)),
        move: lambda c: c[alpha][c[buyer]] * c.choose(fractions("1/4 -1/4 1/10 -1/10 1/2 1/100")),
        point: _draw_point,
    }
)
_bids = times(alpha, noise)

CONTINUITY = Context(
    "prop:cont-alloc-pymt",
    "SMOOTHED",
    [
        start(),
        case(
            "Recall",
            given=DENSITIES,
            setting=STEP_DENSITIES,
            narrows="densities that are constant on equal cells",
            names={"x": cell, "f": density, "f'": other},
            phrases={
                r"\|F'-F\|_{TV}": distance,
                r"\mathbb E_F[g]": expectation(density),
                r"\mathbb E_{F'}[g]": expectation(other),
                r"\|g\|_\infty": largest,
            },
        ),
        resume(
            "Consider a buyer",
            given=[SMOOTHING, Condition("multipliers", in_unit_box(alpha))],
            setting=WITH_NOISE,
            names=entries(r"\alpha", alpha),
        ),
        case(
            "Fix any",
            given=A_DRAW,
            names={
                "y": point,
                r"g_{\epsilon_{-i}}": lam(REAL, lambda z: pay(with_entry(_bids, buyer, z))[buyer]),
            },
        ),
        setup("additionally"),
        case(
            "Fix",
            given=Condition("a multiplier", (_moved > 0) & (_moved <= 1)),
            setting=A_MOVE,
            names={
                r"\mu": move,
                r"\alpha_i'": _moved,
                "x": point,
                **{name: _uniform(_own) for name in ("f", r"f_{\alpha_i}")},
                **{name: _uniform(_moved) for name in ("f'", r"f_{\alpha_i'}")},
                **{
                    rf"\mathbf 1_{{{name}}}": lam(
                        REAL, lambda z, top=top: when(between((1 - delta) * top, z, top), 1, 0)
                    )
                    for name, top in _supports.items()
                },
            },
            intervals={name: ((1 - delta) * top, top) for name, top in _supports.items()},
            phrases={r"\|F_{\alpha_i'}-F_{\alpha_i}\|_{TV}": total_variation(_own, _moved)},
        ),
        case(
            "this interval",
            2,
            given=[
                Condition(f"in {name}", between((1 - delta) * top, point, top))
                for name, top in _supports.items()
            ],
        ),
        resume("Hence", 1),
        case(
            "remains",
            role="in words",
            given=A_DRAW,
            names=PERTURBED,
            phrases={r"\tilde b_i(x_i(\tilde b))": _bids[buyer] * v[buyer](allocate(_bids))},
        ),
    ],
)

rank, mover = variable("rank", Vector), variable("k", Buyer)


@define(r"\|p_{#1}\|_\infty", Buyer, opaque=True)
def largest_payment(i: Term) -> Term:
    """The most that a buyer pays, at any multipliers."""
    return greatest(Vector, lambda a: when(in_unit_box(a), pay(a)[i], 0))


def _largest_payment(case: Case, i: int) -> Fraction:
    """Under A1 and A5 it is what she pays when she bids her value and nobody else bids."""
    if not {"A1", "A5"} <= rule(case).meets:
        raise Undecided("her largest payment is not known for this rule")
    alone = tuple(Fraction(k == i) for k in range(case.market.n))
    return Fraction(run(case, alone)[1][i])


LOG_LIPSCHITZ = Context(
    "prop:log-lip",
    "SMOOTHED",
    [
        start(
            given=[
                SMOOTHING,
                Condition("multipliers", in_positive_box(alpha)),
                Condition("other multipliers", in_positive_box(beta)),
            ],
            setting=SMOOTHED.but(
                draws={
                    alpha: UnitDraw(lambda c: draw_multipliers(c, positive=True)),
                    beta: UnitDraw(lambda c: draw_multipliers(c, positive=True)),
                    rank: lambda c: tuple(map(Fraction, range(c.market.n))),
                },
                oracles={largest_payment: _largest_payment},
            ),
            names={
                **PERTURBED,
                **entries(r"\alpha", alpha),
                **entries(r"\alpha", beta, r"\prime"),
                r"\mu": beta[buyer] - alpha[buyer],
                "y": log(beta[buyer] / alpha[buyer]),
            },
            phrases={
                r"\|F_{\alpha_i'}-F_{\alpha_i}\|_{TV}": total_variation(alpha[buyer], beta[buyer]),
                r"\|p_i\|_\infty": largest_payment(buyer),
            },
        ),
        case("Fix"),
        setup("$ with"),
        resume(
            "joint bound",
            role="in words",
            given=Condition(
                "numbered buyers", forall(Buyer, lambda i, j: implies(rank[i] == rank[j], i == j))
            ),
            names={"k": mover},
            phrases={
                r"\alpha^{(k)}": lam(
                    Buyer, lambda j: when(rank[j] <= rank[mover], beta[j], alpha[j])
                ),
                r"\alpha^{(k-1)}": lam(
                    Buyer, lambda j: when(rank[j] < rank[mover], beta[j], alpha[j])
                ),
            },
        ),
    ],
)

# One term of the sequence, and its limit. No step below needs that they are close.
COMPACTNESS = Context(
    "lem:compact-space",
    "SMOOTHED",
    [
        start(
            given=[SMOOTHING, Condition("a term", in_unit_box(alpha)), A_DRAW],
            setting=WITH_NOISE,
            names={**PERTURBED, **entries(r"\alpha", alpha, "t"), **entries(r"\bar\alpha", beta)},
        ),
        case("•"),
        case("•"),
        resume("Thus each"),
    ],
)

CONTEXTS = (CONTINUITY, LOG_LIPSCHITZ, COMPACTNESS)
