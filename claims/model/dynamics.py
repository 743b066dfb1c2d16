"""The two budget dynamics on the smoothed payments, and the quantities of their theorems."""

from pacecheck.claims.model.assumptions import A4, A5, SMOOTHING, positive_kappa, positive_mu
from pacecheck.claims.model.definitions import in_positive_box, is_approximate_equilibrium, smoothed
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    Vector,
    alpha0,
    buyer,
    delta,
    eta,
    gamma,
    kappa,
    mu,
)
from pacecheck.logic.kernel.language import (
    all_of,
    define,
    exists,
    exp,
    forall,
    greatest,
    implies,
    iterate,
    lam,
    least,
    log,
    maximum,
    minimum,
    series,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import condition

zeta = variable("zeta", REAL)
alpha_bar = variable("alpha_bar", REAL, r"\bar\alpha_i")
G = variable("G", REAL)
L = variable("L", function(Buyer, Vector), "L_{#1#2}")
T = variable("T", INT)


@condition("positive start")
def positive_start() -> Term:
    """Every multiplier starts above 0 and at most at 1."""
    return in_positive_box(alpha0)


@condition("positive step")
def positive_step() -> Term:
    r"""The step size $\eta$ is positive."""
    return eta > 0


@condition("approximation share")
def approximation_share() -> Term:
    r"""$\gamma$ lies strictly between 0 and 1."""
    return (gamma > 0) & (gamma < 1)


DYNAMICS = (*SMOOTHING, positive_start, positive_step)
BORGS = (*DYNAMICS, positive_kappa, A4)
WEIGHTS = (*DYNAMICS, positive_mu, A5)


@define(r"\mathrm{Borgs}(#1)", Vector, label="alg:borgs")
def borgs_update(a: Term) -> Term:
    r"""Whoever overspends divides her multiplier by $e^\eta$. The rest multiply theirs, up to 1."""
    return lam(
        Buyer,
        lambda i: when(smoothed(a)[i] > B[i], a[i] * exp(-eta), minimum(a[i] * exp(eta), 1)),
    )


@define(r"\alpha^{#1}", INT, label="alg:borgs", opaque=True)
def borgs(t: Term) -> Term:
    """The multipliers after so many rounds of the dynamics of Borgs et al."""
    return iterate(borgs_update, alpha0, t)


borgs_settles = exists(
    INT,
    lambda T: (
        (T >= 0) & forall(INT, lambda t: implies(t >= T, is_approximate_equilibrium(borgs(t))))
    ),
)
min_budget = least(Buyer, lambda i: B[i])
min_start = least(Buyer, lambda i: alpha0[i])


@define(r"\underline\kappa")
def min_kappa() -> Term:
    """The smallest exponent of A4."""
    return least(Buyer, lambda i: kappa[i])


@define("C")
def C() -> Term:
    """The Lipschitz constant of the smoothed payments, in units of the smallest budget."""
    return size(Buyer) * V_bar / (delta * min_budget)


@define(r"T_\gamma^{\mathrm{BF}}")
def T_BF() -> Term:
    """The paper's horizon for budgets. It is negative when budgets are large."""
    return 1 / (min_kappa * eta) * log(V_bar / min_budget / (1 + gamma))


@condition("small step")
def small_step() -> Term:
    r"""$\eta$ is at most $\gamma / C$."""
    return eta <= gamma / C


stated_horizon = 2 * T_BF - 1 / eta * log(min_start)
repaired_horizon = 2 * maximum(T_BF, 0) - 1 / eta * log(min_start)
climbing_time = log(1 / min_start) / eta
sharper_horizon = maximum(T_BF, climbing_time)


@define(r"\mathrm{MW}(#1)", Vector, label="alg:MW", opaque=True)
def weights_update(a: Term) -> Term:
    r"""Each log-multiplier falls by $\eta$ times the buyer's overspending, and stays at most 0."""
    return lam(Buyer, lambda i: minimum(a[i] * exp(-eta * (smoothed(a)[i] - B[i])), 1))


@define(r"\alpha^{#1}", INT, label="alg:MW", opaque=True)
def weights(t: Term) -> Term:
    """The multipliers after so many rounds of multiplicative weights."""
    return iterate(weights_update, alpha0, t)


@define("g_{#1,#2}", INT, Buyer, label="alg:MW")
def excess(t: Term, i: Term) -> Term:
    """What a buyer pays beyond her budget in a round of multiplicative weights."""
    return smoothed(weights(t))[i] - B[i]


@condition("bounded excess")
def bounded_excess() -> Term:
    """In no round is a payment further than $G$ from the budget."""
    return forall((INT, Buyer), lambda t, i: implies(t >= 0, abs(excess(t, i)) <= G))


@define(r"\underline\alpha_{#1}", Buyer)
def floor(i: Term) -> Term:
    r"""A buyer's start, or one largest step down from $B_i / \bar V$, whichever is lower."""
    return minimum(alpha0[i], B[i] / V_bar * exp(-eta * maximum(V_bar - B[i], 0)))


@condition("uniform lower bound")
def uniform_lower_bound() -> Term:
    r"""The buyer's multiplier never falls below $\bar\alpha_i$."""
    return forall(INT, lambda t: implies(t >= 0, weights(t)[buyer] >= alpha_bar))


average_payment = 1 / T * series(T, lambda t: smoothed(weights(t))[buyer])
averaging_horizon = log(1 / alpha_bar) / (eta * gamma * B[buyer])


@define(r"#2 \in \mathcal N_{#1}(\gamma)", Buyer, INT)
def needlessly_paced(i: Term, t: Term) -> Term:
    r"""In this round she spends under $1-\gamma$ of her budget, and bids under $1-\gamma$."""
    return (smoothed(weights(t))[i] < (1 - gamma) * B[i]) & (weights(t)[i] < 1 - gamma)


@define(r"\#\{t < #2 : t \in \mathcal N_{#1}(\gamma)\}", Buyer, INT)
def needless_rounds(i: Term, T: Term) -> Term:
    """In how many of the first rounds a buyer is needlessly paced."""
    return series(T, lambda t: when(needlessly_paced(i, t), 1, 0))


@define(r"C_{#1}(\gamma)", Buyer)
def needless_horizon(i: Term) -> Term:
    r"""How long a buyer who underspends by $\gamma B_i$ can take to climb to $1-\gamma$."""
    return 1 / (eta * gamma * B[i]) * log((1 - gamma) / alpha0[i])


bounded_below = exists(
    REAL,
    lambda alpha_bar: (
        (alpha_bar > 0) & forall(INT, lambda t: implies(t >= 0, weights(t)[buyer] >= alpha_bar))
    ),
)
needless_share = lam(INT, lambda T: when(T >= 1, 1 / T * needless_rounds(buyer, T), 0))
pacing_vanishes = converges(needless_share, 0)
few_needless_rounds = needless_rounds(buyer, T) <= maximum(needless_horizon(buyer), 0) + 1


def over_rivals(i: Term, amounts: Term) -> Term:
    """The sum of a vector's entries other than the i-th."""
    return total(Buyer, lambda j: when(j != i, amounts[j], 0))


@define("R_B")
def R_B() -> Term:
    """The largest ratio of the others' budgets to one's own. It is 0 for a lone buyer."""
    return greatest(Buyer, lambda i: over_rivals(i, B) / B[i])


@define("M_B")
def M_B() -> Term:
    """The smallest product of a budget and its exponent in A5."""
    return least(Buyer, lambda i: mu[i] * B[i])


@condition("slack")
def slack() -> Term:
    r"""$\zeta$ is positive, and below both $\gamma$ and $1-\gamma$."""
    return (zeta > 0) & (zeta < minimum(gamma, 1 - gamma))


least_step = 1 / ((gamma - zeta) * M_B) * log((1 - gamma) / (1 - gamma - zeta))
rivals_step = zeta * delta / ((1 - gamma) * R_B * V_bar)


@condition("large enough step")
def large_enough_step() -> Term:
    r"""$\eta$ is at least the lower end of the interval of step sizes."""
    return least_step <= eta


@condition("own step bound")
def own_step_bound() -> Term:
    r"""$\eta$ is at most $\delta / \bar V$."""
    return eta <= delta / V_bar


@condition("rival step bound")
def rival_step_bound() -> Term:
    r"""$\eta$ is at most $\zeta\delta / ((1-\gamma) R_B \bar V)$, read as infinite if $R_B = 0$."""
    return implies(R_B > 0, eta <= rivals_step)


LOWER_END = (approximation_share, slack, large_enough_step)
STEP_INTERVAL = (*LOWER_END, own_step_bound, rival_step_bound)


def only_differ_at(j: Term, a: Term, b: Term) -> Term:
    return forall(Buyer, lambda k: implies(k != j, a[k] == b[k]))


def raises_one(j: Term, a: Term, b: Term) -> Term:
    return all_of(in_positive_box(a), in_positive_box(b), only_differ_at(j, a, b), b[j] >= a[j])


def changes_by_at_most(slope: Term, i: Term, j: Term, a: Term, b: Term) -> Term:
    return abs(smoothed(b)[i] - smoothed(a)[i]) <= slope * abs(log(b[j]) - log(a[j]))


def bounds_each_move(constants: Term) -> Term:
    return forall(
        (Vector, Vector, Buyer, Buyer),
        lambda a, b, i, j: implies(
            raises_one(j, a, b) & implies(j != i, a[i] < 1 - gamma),
            changes_by_at_most(constants[i][j], i, j, a, b),
        ),
    )


def rivals_effect(constants: Term, i: Term) -> Term:
    return over_rivals(i, lam(Buyer, lambda j: constants[i][j] * B[j]))


def allows_step(constants: Term) -> Term:
    """A bound with a zero divisor is read as infinite."""

    def holds(i: Term) -> Term:
        own, rivals = constants[i][i], rivals_effect(constants, i)
        return implies(own > 0, eta <= 1 / own) & implies(rivals > 0, eta <= zeta * B[i] / rivals)

    return forall(Buyer, holds)


@condition("non-negative constants")
def nonnegative_constants() -> Term:
    """No $L_{ij}$ is negative."""
    return forall(Buyer, lambda i, j: L[i][j] >= 0)


@condition("coordinate bounds")
def coordinate_bounds() -> Term:
    r"""Buyer $i$'s smoothed payment is $L_{ij}$-Lipschitz in $\log\alpha_j$; for a rival $j$, only
    while $\alpha_i < 1-\gamma$."""
    return bounds_each_move(L)


@condition("coordinate step bound")
def coordinate_step_bound() -> Term:
    r"""$\eta$ is at most each $1/L_{ii}$, and each $\zeta B_i / \sum_{j \ne i} L_{ij} B_j$."""
    return allows_step(L)


COORDINATE_INTERVAL = (*LOWER_END, nonnegative_constants, coordinate_bounds, coordinate_step_bound)

rival_constant = (1 - gamma) * V_bar / delta
generic_constants = lam(Buyer, lambda i, j: when(j == i, V_bar / delta, rival_constant))


def rise(a: Term, b: Term) -> Term:
    """The positive part of log b - log a."""
    return maximum(log(b) - log(a), 0)
