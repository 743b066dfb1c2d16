"""Of the equilibria without shills whose ties are broken by smoothing, one earns the most."""

from pacecheck.claims.lemmas.existence.sequences import null_sequence
from pacecheck.claims.lemmas.properties.smoothed_limits import (
    absent,
    payment_path,
    settled_in_the_limit,
    smoothed_limits_accumulate,
    tolerance,
)
from pacecheck.claims.model.assumptions import MODEL
from pacecheck.claims.model.continuity import path
from pacecheck.claims.model.shills import (
    fake,
    is_base_equilibrium,
    is_base_limit,
    is_best_base_limit,
    real_revenue,
)
from pacecheck.claims.model.symbols import B, Buyer, Vector, alpha
from pacecheck.claims.model.tie_breaking import p_limit
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import (
    all_of,
    define,
    exists,
    forall,
    greatest,
    implies,
    lam,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.library.notions import along
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import FALSE, Term
from pacecheck.logic.tactics.convergence import (
    at_most_in_the_limit,
    equal_in_the_limit,
    on_subsequence,
)
from pacecheck.logic.tactics.existentials import choose_each, exhibit, for_each, obtain_all, opened
from pacecheck.logic.tactics.proof import Proof

there_is_one = is_base_limit(alpha, p_limit)


def _reached(q: Term) -> Term:
    return exists(Vector, lambda a: is_base_limit(a, q))


_earned = lam(Vector, lambda q: when(_reached(q), real_revenue(q), real_revenue(p_limit)))


@define(r"\mathrm{Rev}^{\sup}_N", opaque=True)
def top_revenue() -> Term:
    """The supremum of those equilibria's revenues."""
    return greatest(Vector, lambda q: _earned(q))


@lemma(given=there_is_one)
def budgets_bound_revenue() -> Term:
    return real_revenue(p_limit) <= real_revenue(B)


@budgets_bound_revenue.proof
def _(p: Proof) -> None:
    p.by_summing("nobody overspends", p.goal, by=opened(p.hypothesis(there_is_one)))


@lemma(given=there_is_one)
def top_revenue_is_upper_bound() -> Term:
    return forall(Vector, lambda a, q: implies(is_base_limit(a, q), real_revenue(q) <= top_revenue))


@top_revenue_is_upper_bound.proof
def _(p: Proof) -> None:
    each = p.use(budgets_bound_revenue, every=[alpha, p_limit])
    supremum = p.fact(sums.supremum, Vector).at(_earned, real_revenue(B))
    bounded = p.apply("the budgets bound every revenue", supremum, by=[each, there_is_one])
    a, q = p.fix("a q", Vector)
    with p.given(a, q, is_base_limit(a, q)):
        reasons = [kernel.split(bounded)[0].at(q), kernel.instance(_reached(q), a)]
        p.have(
            "so does the supremum", real_revenue(q) <= top_revenue, [reasons, p.unfold(top_revenue)]
        )


@lemma(given=[there_is_one, tolerance > 0])
def top_revenue_is_approached() -> Term:
    return exists(
        Vector, lambda a, q: is_base_limit(a, q) & (top_revenue - tolerance <= real_revenue(q))
    )


@top_revenue_is_approached.proof
def _(p: Proof) -> None:
    with p.given(~p.goal) as otherwise:
        supremum = p.fact(sums.supremum, Vector).at(_earned, top_revenue - tolerance)
        lower = p.apply("then a smaller number is an upper bound", supremum, by=there_is_one)
        least = kernel.split(lower)[1]
        p.have("which is absurd", FALSE, by=[least, p.unfold(top_revenue), tolerance > 0])
    p.have("so the supremum is approached", p.goal, by=otherwise)


@lemma(given=[MODEL, there_is_one])
def best_base_limit_exists() -> Term:
    return exists(Vector, lambda a, q: is_best_base_limit(a, q))


@best_base_limit_exists.proof
def _(p: Proof) -> None:
    (t,), (i,) = p.fix("t", INT), p.fix("i", Buyer)
    (h,), (positive, vanishes) = obtain_all(p, "h", p.use(null_sequence))
    with p.given(t) as approached:
        p.use(top_revenue_is_approached, {tolerance: h(t)}, by=positive.at(t))
    s, chosen = choose_each(p, "alpha", approached.theorem)
    paid, chosen = choose_each(p, "p", chosen)
    equilibria, nearly_best = for_each(chosen)
    are_limits, _, conditions = for_each(kernel.generalise(opened(equilibria.at(t)), t))
    at = {absent: fake, path: s, payment_path: paid}
    found = p.use(smoothed_limits_accumulate, at, by=are_limits)
    (phi, a, q), (picks, box, limit, *known) = obtain_all(p, "phi alpha_star p_star", found)
    s, paid = along(s, phi), along(paid, phi)
    with p.given(i, fake[i]) as shills:
        equal_in_the_limit(p, "shills stay out", lambda t: s(t)[i], lambda t: 0, known, conditions)
    with p.given(i, ~fake[i]) as real:
        both = settled_in_the_limit(p, i, s, paid, known, by=conditions)
        p.have("in the limit too", all_of(*(each.formula for each in both)), by=both)
    settled = p.have(
        "so the limit is an equilibrium", is_base_equilibrium(a, q), [shills, real, box]
    )
    is_one = p.have(
        "without shills", is_base_limit(a, q), [settled, limit, p.unfold(is_base_limit(a, q))]
    )
    earns = at_most_in_the_limit(
        p, "and earns the supremum",
        lambda t: top_revenue - h(phi(t)), lambda t: real_revenue(paid(t)),
        [*known, on_subsequence(vanishes, phi, picks)], by=nearly_best,
    )  # fmt: skip
    highest = p.use(top_revenue_is_upper_bound)
    exhibit(p, "so none earns more", p.goal, a, q, by=[is_one, earns, highest])
