"""The Lipschitz bound holds for every bound on values, so it holds in the limit at zero."""

from pacecheck.claims.model.assumptions import bounded_values, positive_bound, smoothing_width
from pacecheck.claims.model.symbols import Buyer, V_bar, allocate, alpha, beta, buyer, delta
from pacecheck.claims.paper.existence.log_lipschitz import change, log_distance, log_lipschitz
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.language import size
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof


@stronger("prop:log-lip", given=[c for c in log_lipschitz.given if c is not positive_bound])
def log_lipschitz_for_any_bound() -> Term:
    r"""The bound $\bar V$ on values need not be positive."""
    return log_lipschitz.conclusion


@log_lipschitz_for_any_bound.proof
def _(p: Proof) -> None:
    values = p.hypothesis(bounded_values).at(buyer, allocate(alpha))
    rate, rate_is = p.let("c", size(Buyer) / delta * log_distance(alpha, beta))
    with p.given(change > rate * V_bar) as otherwise:
        margin, margin_is = p.let("epsilon", (change - rate * V_bar) / (abs(rate) + 1))
        small = p.have(
            "raise the bound a little",
            (margin > 0) & (change > rate * (V_bar + margin)),
            by=margin_is,
        )
        bound = p.use(log_lipschitz, {V_bar: V_bar + margin}, by=[small, values, bounded_values])
        p.have("a contradiction", p.goal, by=[bound, small, rate_is, smoothing_width])
    p.have("so the bound holds", p.goal, by=[otherwise, rate_is, smoothing_width])
