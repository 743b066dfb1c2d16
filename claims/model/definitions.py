"""Feasibility, equilibrium and smoothing, for any payment rule."""

from pacecheck.claims.model.symbols import B, Buyer, PaymentRule, Vector, delta, gamma, pay
from pacecheck.logic.kernel.language import between, define, forall, implies, lam, mean, total
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term


@define(r"#1 \ge 0", Vector)
def nonnegative(a: Term) -> Term:
    """No entry is negative."""
    return forall(Buyer, lambda i: a[i] >= 0)


@define(r"#1 \in [0,1]^n", Vector)
def in_unit_box(a: Term) -> Term:
    """A vector of pacing multipliers."""
    return forall(Buyer, lambda i: between(0, a[i], 1))


@define(r"#1 \in (0,1]^n", Vector)
def in_positive_box(a: Term) -> Term:
    """A vector of pacing multipliers, none of them zero."""
    return forall(Buyer, lambda i: (a[i] > 0) & (a[i] <= 1))


@define(r"#1 \le #2", Vector, Vector)
def below(a: Term, b: Term) -> Term:
    """Each entry of the first vector is at most that of the second."""
    return forall(Buyer, lambda i: a[i] <= b[i])


@define(r"#1\,#2", REAL, Vector)
def scaled(factor: Term, a: Term) -> Term:
    """Every entry times one number."""
    return lam(Buyer, lambda i: factor * a[i])


@define(r"\mathrm{Feasible}_{#1}(#2)", PaymentRule, Vector, label="def:budget-feasible")
def feasible(p: Term, a: Term) -> Term:
    """At these multipliers, nobody pays more than her budget."""
    return in_unit_box(a) & forall(Buyer, lambda i: p(a)[i] <= B[i])


@define(r"\mathrm{PE}(#1;\, #2)", Vector, Vector, label="def:abs-pe")
def is_equilibrium_with(a: Term, payments: Term) -> Term:
    """These payments are within budget, and whoever has budget left is not paced."""
    return in_unit_box(a) & forall(
        Buyer, lambda i: (payments[i] <= B[i]) & implies(payments[i] < B[i], a[i] == 1)
    )


@define(r"\mathrm{PE}_{#1}(#2)", PaymentRule, Vector, label="def:abs-pe")
def is_equilibrium(p: Term, a: Term) -> Term:
    """The multipliers are a pacing equilibrium of this payment rule."""
    return is_equilibrium_with(a, p(a))


@define(r"\mathrm{Rev}_{#1}(#2)", PaymentRule, Vector)
def revenue(p: Term, a: Term) -> Term:
    """The sum of the payments."""
    return total(Buyer, lambda i: p(a)[i])


@define(r"\tilde p(#1 v)", Vector, opaque=True, label="model:smoothing")
def smoothed(a: Term) -> Term:
    r"""Expected payments, when each bid is scaled by its own uniform draw from $[1-\delta, 1]$."""
    return lam(Buyer, lambda i: mean(lam(Vector, lambda b: pay(b)[i]), a, 1 - delta))


@define(r"\mathrm{PE}_{\delta}(#1)", Vector, label="def:smooth-abs-pe")
def is_smooth_equilibrium(a: Term) -> Term:
    """An equilibrium of the smoothed payments."""
    return is_equilibrium(smoothed, a)


@define(r"\mathrm{PE}_{\delta,\gamma}(#1)", Vector, label="def:approx-abs-pe")
def is_approximate_equilibrium(a: Term) -> Term:
    r"""Both conditions of equilibrium hold for the smoothed payments, up to a share $\gamma$."""
    return in_unit_box(a) & forall(
        Buyer,
        lambda i: (
            (smoothed(a)[i] <= B[i] * (1 + gamma))
            & implies(smoothed(a)[i] <= (1 - gamma) * B[i], a[i] >= 1 - gamma)
        ),
    )
