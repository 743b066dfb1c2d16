r"""An equilibrium exists: maximise $\Psi$ over the outcomes, and pace each buyer to her budget.

The slope of $\psi_i$ at a value is the multiplier that suits it. If another outcome had a higher
total bid at those slopes, a small step towards it would raise $\Psi$.
"""

from pacecheck.claims.model.assumptions import positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    compact_values,
    convex_values,
    is_equilibrium_at,
    is_equilibrium_vector,
    total_bid,
    value_vector,
)
from pacecheck.claims.model.programs import dual_objective, psi
from pacecheck.claims.model.symbols import B, Buyer, Outcome, Vector, v, x_star, y
from pacecheck.framework import lemma
from pacecheck.logic.kernel.language import (
    bind,
    define,
    exists,
    forall,
    lam,
    log,
    maximum,
    minimum,
    total,
)
from pacecheck.logic.kernel.library import compactness, logarithms
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof

b, r, s, step = (variable(name, REAL) for name in ("b", "r", "s", "theta"))


@define(r"\hat\alpha_{#1}(#2)", REAL, REAL, opaque=True)
def slope(budget: Term, value: Term) -> Term:
    """The largest multiplier, up to 1, at which the bid for this value is within the budget."""
    return budget / maximum(budget, value)


@lemma(given=b > 0)
def slope_paces() -> Term:
    a = slope(b, r)
    return (a > 0) & (a <= 1) & (a * r <= b) & ((a == 1) | (a * r == b))


@slope_paces.proof
def _(p: Proof) -> None:
    p.have("by definition", p.goal, by=[p.unfold(slope(b, r)), b > 0])


@lemma(given=b > 0)
def psi_below_tangent() -> Term:
    return psi(b, s) <= psi(b, r) + slope(b, r) * (s - r)


@psi_below_tangent.proof
def _(p: Proof) -> None:
    top, other, a = maximum(b, r), maximum(b, s), slope(b, r)
    meaning = p.have("the slope", (a * top == b) & (a > 0), by=[p.unfold(a), b > 0])
    tangent = p.fact(logarithms.log_below_tangent).at(other, top)
    logs = p.have(
        "log lies below its tangent",
        b * (log(other) - log(top)) <= a * other - b,
        by=[tangent, meaning, b > 0],
    )
    forms = [
        p.have(
            "psi in one piece",
            psi(b, t) == minimum(b, t) + b * (log(maximum(b, t)) - log(b)),
            by=p.unfold(psi(b, t)),
        )
        for t in (r, s)
    ]
    p.have("so psi does", p.goal, by=[logs, forms, meaning, b > 0])


@lemma(given=b > 0)
def psi_is_lipschitz() -> Term:
    return psi(b, s) - psi(b, r) <= abs(s - r)


@psi_is_lipschitz.proof
def _(p: Proof) -> None:
    p.have(
        "its slope is between 0 and 1", p.goal, by=[p.use(psi_below_tangent), p.use(slope_paces)]
    )


@lemma(given=b > 0)
def psi_above_parabola() -> Term:
    return psi(b, s) >= psi(b, r) + slope(b, r) * (s - r) - (s - r) * (s - r) / b


@psi_above_parabola.proof
def _(p: Proof) -> None:
    near = p.have(
        "the slope changes slowly",
        (slope(b, r) - slope(b, s)) * (s - r) <= (s - r) * (s - r) / b,
        by=[p.unfold(slope(b, r)), p.unfold(slope(b, s)), b > 0],
    )
    p.have("use the other tangent", p.goal, by=[p.use(psi_below_tangent, {r: s, s: r}), near])


maximizes_dual = forall(Outcome, lambda x: dual_objective(x) <= dual_objective(x_star))
slopes = lam(Buyer, lambda i: slope(B[i], v[i](x_star)))
gain = total_bid(slopes, y) - total_bid(slopes, x_star)
spread = total(Buyer, lambda i: (v[i](y) - v[i](x_star)) ** 2 / B[i])


@lemma(given=[positive_budgets, convex_values, maximizes_dual, step > 0, step <= 1])
def no_step_gains() -> Term:
    return gain <= step * spread


@no_step_gains.proof
def _(p: Proof) -> None:
    mixing = p.hypothesis(convex_values).at(x_star, y, step)
    z, mixes = p.obtain("z", p.apply("step towards y", mixing, by=[step > 0, step <= 1]))
    (i,) = p.fix("i", Buyer)
    here, there = v[i](x_star), v[i](y)
    with p.given(i) as each:
        point = here + step * (there - here)
        bound = p.use(psi_above_parabola, {b: B[i], r: here, s: point}, by=positive_budgets)
        mixed = p.have("her value there", v[i](z) == point, by=mixes.at(i))
        same = p.have("and psi of it", psi(B[i], v[i](z)) == psi(B[i], point), by=mixed)
        p.have(
            "psi gains its slope, up to a term in the square of the step",
            step * (slopes[i] * there - slopes[i] * here - step * ((there - here) ** 2 / B[i]))
            <= psi(B[i], v[i](z)) - psi(B[i], here),
            by=[bound, same],
        )
    summed = p.by_summing(
        "sum over the buyers",
        step * (gain - step * spread) <= dual_objective(z) - dual_objective(x_star),
        by=each,
    )
    p.have(
        "but nothing is gained", p.goal, by=[summed, p.hypothesis(maximizes_dual).at(z), step > 0]
    )


@lemma(given=[positive_budgets, convex_values, maximizes_dual])
def dual_optimum_is_equilibrium() -> Term:
    return is_equilibrium_at(slopes, x_star)


@dual_optimum_is_equilibrium.proof
def _(p: Proof) -> None:
    with p.given(y) as best:
        bounds = p.use(no_step_gains, every=[step])
        p.have(
            "the step can be as small as we like",
            total_bid(slopes, y) <= total_bid(slopes, x_star),
            by=[bounds.at(1), bounds.at(gain / (2 * spread))],
        )
    (i,) = p.fix("i", Buyer)
    with p.given(i) as paced:
        p.use(slope_paces, {b: B[i], r: v[i](x_star)}, by=positive_budgets)
    p.have("the slopes pace each buyer just enough", p.goal, by=[best, paced])


@lemma(given=positive_budgets)
def dual_is_lipschitz() -> Term:
    distance = total(Buyer, lambda i: abs(v[i](y) - v[i](x_star)))
    return dual_objective(y) - dual_objective(x_star) <= 1 * distance


@dual_is_lipschitz.proof
def _(p: Proof) -> None:
    (i,) = p.fix("i", Buyer)
    with p.given(i) as each:
        p.use(psi_is_lipschitz, {b: B[i], s: v[i](y), r: v[i](x_star)}, by=positive_budgets)
    p.by_summing("sum over the buyers", p.goal, by=each)


@lemma(given=[positive_budgets, compact_values])
def dual_has_maximum() -> Term:
    return bind("exists", x_star, maximizes_dual)


@dual_has_maximum.proof
def _(p: Proof) -> None:
    lipschitz = p.use(dual_is_lipschitz, every=[y, x_star])
    theorem = p.fact(compactness.extreme_value, Outcome, Buyer).at(value_vector, dual_objective, 1)
    p.apply("the extreme value theorem", theorem, by=[compact_values, lipschitz])


@lemma(given=[positive_budgets, CONVEX])
def some_equilibrium() -> Term:
    return exists(Vector, lambda a: is_equilibrium_vector(a))


@some_equilibrium.proof
def _(p: Proof) -> None:
    best, is_best = p.obtain("x", p.use(dual_has_maximum))
    found = p.use(dual_optimum_is_equilibrium, {x_star: best}, by=is_best)
    multipliers = lam(Buyer, lambda k: slope(B[k], v[k](best)))
    p.have("that is an equilibrium", p.goal, by=found, using=[multipliers, best])
