"""The lotteries that break ties can be padded with blank tickets, and scaled."""

from pacecheck.claims.model.assumptions import STANDING, positive_budgets
from pacecheck.claims.model.continuity import Path
from pacecheck.claims.model.definitions import is_equilibrium, nonnegative
from pacecheck.claims.model.symbols import B, Buyer, PaymentRule, Vector
from pacecheck.claims.model.tie_breaking import (
    AllocationRule,
    Point,
    bounded_outcomes,
    is_limit_outcome,
    mixture,
)
from pacecheck.claims.paper.existence.equilibrium import equilibrium_exists
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    exists,
    forall,
    implies,
    lam,
    maximum,
    series,
    when,
)
from pacecheck.logic.kernel.library.notions import SEQUENCE
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.existentials import exhibit, obtain_all, opened
from pacecheck.logic.tactics.proof import Proof
from pacecheck.logic.tactics.series import padded_multiple

copies, tickets = variable("c", REAL), variable("n", INT)


def _is_long_mixture(a: Term, x: Term, q: Term) -> Term:
    return exists(
        (INT, SEQUENCE, function(INT, Point), Path),
        lambda N, w, xs, qs: all_of(
            (N >= 1) & (tickets <= N),
            forall(INT, lambda m: w(m) >= 0),
            series(N, lambda m: w(m)) == copies,
            forall(INT, lambda m: is_limit_outcome(a, xs(m), qs(m))),
            x == mixture(N, w, xs),
            q == mixture(N, w, qs),
        ),
    )


def _is_rule(x: Term, p: Term) -> Term:
    return forall(Vector, lambda a: implies(nonnegative(a), _is_long_mixture(a, x(a), p(a))))


@stronger("thm:existence", given=[STANDING, bounded_outcomes, copies > 0])
def equilibrium_for_any_supply() -> Term:
    """There is an equilibrium too if the platform runs $c$ copies of the mechanism, so that the
    weights add up to $c$. Each lottery may have as many tickets as one likes."""
    return exists(
        (AllocationRule, PaymentRule, Vector),
        lambda x, p, a: _is_rule(x, p) & is_equilibrium(p, a),
    )


def _times_copies(vector: Term) -> Term:
    return lam(vector.sort.domain, lambda k: copies * vector[k])


@equilibrium_for_any_supply.proof
def _(p: Proof) -> None:
    shares = {B: lam(Buyer, lambda i: B[i] / copies)}
    found = p.use(equilibrium_exists, shares, by=[positive_budgets, copies > 0])
    (x, q, a), (is_rule, *equilibrium) = obtain_all(p, "x_prime p_prime a", found)
    (b,) = p.fix("b", Vector)
    with p.given(b, nonnegative(b)) as everywhere:
        lottery = opened(p.apply("one copy's lottery", is_rule.at(b)))
        (N, w, xs, qs), (some, *facts) = obtain_all(p, "N w xs qs", lottery)
        longer, padded = maximum(N, tickets), lam(INT, lambda m: when(m < N, copies * w(m), 0))

        def scales(terms: Term, before: Term) -> Theorem:
            each = p.apply("term by term", padded_multiple(terms, copies, before, N), by=some)
            goal = series(longer, lambda m: terms(m)) == copies * series(N, lambda m: before(m))
            return p.have("so the sum scales", goal, by=[each.at(longer), some])

        def mixes(vector: Term, points: Term) -> Theorem:
            (k,) = p.fix("k", vector.sort.domain)
            with p.given(k) as entries:
                scales(*(lam(INT, lambda m, u=u: u(m) * points(m)[k]) for u in (padded, w)))
            goal = _times_copies(vector) == mixture(longer, padded, points)
            return p.have("in each entry", goal, by=[entries, facts])

        known = (some, facts, copies > 0, scales(padded, w), mixes(x(b), xs), mixes(q(b), qs))
        goal = _is_long_mixture(b, _times_copies(x(b)), _times_copies(q(b)))
        exhibit(p, "pad it, and scale it", goal, longer, padded, xs, qs, by=known)
    rules = [lam(Vector, lambda b, rule=rule: _times_copies(rule(b))) for rule in (x, q)]
    reasons = (everywhere, equilibrium, copies > 0)
    exhibit(p, "each copy has its share of the budgets", p.goal, *rules, a, by=reasons)
