"""The hypotheses of the model, and the five assumptions on payments."""

from pacecheck.claims.model.definitions import below, in_unit_box, nonnegative, revenue, scaled
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    PaymentRule,
    V_bar,
    Vector,
    allocate,
    delta,
    kappa,
    mu,
    pay,
    v,
)
from pacecheck.logic.kernel.language import (
    all_of,
    between,
    define,
    definition_of,
    exists,
    forall,
    implies,
    lam,
    measurable,
    power,
    total,
    when,
)
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition, condition


@condition("positive budgets")
def positive_budgets() -> Term:
    """Every budget is positive."""
    return forall(Buyer, lambda i: B[i] > 0)


@condition("positive bound", label="model:bounded-values")
def positive_bound() -> Term:
    r"""The bound $\bar V$ is positive."""
    return V_bar > 0


@condition("bounded values", label="model:bounded-values")
def bounded_values() -> Term:
    r"""Every value lies between 0 and $\bar V$."""
    return forall((Buyer, Outcome), lambda i, x: between(0, v[i](x), V_bar))


@condition("IR", label="model:individual-rationality")
def individually_rational() -> Term:
    """A buyer pays at least nothing, and at most her bid for what she gets."""
    return forall(
        (Vector, Buyer),
        lambda a, i: implies(nonnegative(a), between(0, pay(a)[i], a[i] * v[i](allocate(a)))),
    )


@condition("measurable payments")
def measurable_payments() -> Term:
    """Payments are measurable. The paper does not say so, but its expectations need it."""
    return forall(Buyer, lambda i: measurable(lam(Vector, lambda b: pay(b)[i])))


@condition("vanishing bids", label="model:vanishing-bids")
def vanishing_bids() -> Term:
    """A bidder's payment is continuous as some other bids fall to zero and the rest stay put."""

    def holds(a: Term, path: Term, i: Term) -> Term:
        approaches = all_of(
            forall(INT, lambda t: in_unit_box(path(t))),
            forall((INT, Buyer), lambda t, k: implies(a[k] > 0, path(t)[k] == a[k])),
            forall(Buyer, lambda k: converges(lam(INT, lambda t: path(t)[k]), a[k])),
        )
        return implies(
            in_unit_box(a) & (a[i] > 0) & approaches,
            converges(lam(INT, lambda t: pay(path(t))[i]), pay(a)[i]),
        )

    return forall((Vector, function(INT, Vector), Buyer), holds)


@condition("smoothing width", label="model:smoothing")
def smoothing_width() -> Term:
    r"""$\delta$ lies strictly between 0 and 1."""
    return (delta > 0) & (delta < 1)


@define(r"\mathrm{A1}(#1)", PaymentRule, label="ass:pymt-opp-inverse-mnt")
def opponent_inverse_monotone(p: Term) -> Term:
    """When only the others lower their bids, a buyer pays no less."""
    return forall(
        (Vector, Vector, Buyer),
        lambda a, b, i: implies(nonnegative(b) & below(b, a) & (a[i] == b[i]), p(b)[i] >= p(a)[i]),
    )


@define(r"\mathrm{A2}(#1)", PaymentRule, label="ass:collec-pymt-mnt")
def collectively_monotone(p: Term) -> Term:
    """A group that pays something pays strictly more when all of it, and nobody else, bids more."""

    def holds(G: Term, a: Term, b: Term) -> Term:
        def paid(c: Term) -> Term:
            return total(Buyer, lambda i: when(G[i], p(c)[i], 0))

        raised = forall(Buyer, lambda i: when(G[i], a[i] > b[i], a[i] == b[i]))
        return implies(
            all_of(
                exists(Buyer, lambda i: G[i]), in_unit_box(a), in_unit_box(b), raised, paid(b) > 0
            ),
            paid(a) > paid(b),
        )

    return forall((function(Buyer, BOOL), Vector, Vector), holds)


@define(r"\mathrm{A3}(#1)", PaymentRule, label="ass:monotone-rev")
def monotone_revenue(p: Term) -> Term:
    """Higher bids bring no less revenue."""
    return forall(
        Vector, lambda a, b: implies(nonnegative(b) & below(b, a), revenue(p, a) >= revenue(p, b))
    )


@define(r"\mathrm{A4}(#1)", PaymentRule, label="ass:homog")
def common_scale_responsive(p: Term) -> Term:
    r"""Scaling all bids by $\lambda \ge 1$ scales each payment by at least $\lambda^{\kappa_i}$."""
    return forall(
        (Vector, REAL, Buyer),
        lambda a, lambda_, i: implies(
            nonnegative(a) & (lambda_ >= 1),
            p(scaled(lambda_, a))[i] >= power(lambda_, kappa[i]) * p(a)[i],
        ),
    )


@define(r"\mathrm{A5}(#1)", PaymentRule, label="ass:mult-OBM")
def own_bid_responsive(p: Term) -> Term:
    r"""Scaling up one bid scales that buyer's payment by at least the factor to the $\mu_i$."""

    def holds(a: Term, b: Term, i: Term) -> Term:
        others_fixed = forall(Buyer, lambda k: implies(k != i, a[k] == b[k]))
        return implies(
            all_of(nonnegative(a), a[i] <= 1, others_fixed, b[i] > 0, a[i] > b[i]),
            p(a)[i] >= p(b)[i] * power(a[i] / b[i], mu[i]),
        )

    return forall((Vector, Vector, Buyer), holds)


def _assumption(name: str, definition: Term) -> Condition:
    meaning = definition_of(definition)
    return Condition(name, definition(pay), " ".join(meaning.words.split()), meaning.label)


A1 = _assumption("A1", opponent_inverse_monotone)
A2 = _assumption("A2", collectively_monotone)
A3 = _assumption("A3", monotone_revenue)
A4 = _assumption("A4", common_scale_responsive)
A5 = _assumption("A5", own_bid_responsive)


@condition("positive kappa", label="ass:homog")
def positive_kappa() -> Term:
    """The exponents of A4 are positive."""
    return forall(Buyer, lambda i: kappa[i] > 0)


@condition("positive mu", label="ass:mult-OBM")
def positive_mu() -> Term:
    """The exponents of A5 are positive."""
    return forall(Buyer, lambda i: mu[i] > 0)


# What stands throughout the paper; throughout its part on abstract mechanisms; and once smoothed.
MARKET = (positive_budgets, positive_bound, bounded_values)
MODEL = (*MARKET, individually_rational, measurable_payments, vanishing_bids)
STANDING = (*MODEL, A1)
SMOOTHING = (*STANDING, smoothing_width)
