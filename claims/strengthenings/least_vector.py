"""The feasible vectors have a least element as well as a greatest."""

from pacecheck.claims.model.assumptions import SMOOTHING, positive_budgets
from pacecheck.claims.model.continuity import pareto_dominant
from pacecheck.claims.model.definitions import feasible, smoothed
from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.claims.paper.existence.continuity import smoothed_is_free_at_zero
from pacecheck.claims.paper.existence.pareto_dominant import greatest_vector_exists
from pacecheck.claims.strengthenings.forms import stronger
from pacecheck.logic.kernel.language import exists, lam
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.tactics.proof import Proof

ZEROS = lam(Buyer, lambda i: 0)


@stronger("prop:pareto-dominant-BFM", given=SMOOTHING)
def feasible_vectors_have_both_ends() -> Term:
    """The zero vector is feasible too, so the feasible vectors also have a least one."""
    return exists(Vector, lambda a: pareto_dominant(a)) & feasible(smoothed, ZEROS)


@feasible_vectors_have_both_ends.proof
def _(p: Proof) -> None:
    free = p.use(smoothed_is_free_at_zero).at(ZEROS)
    least = p.have("zero bids cost nothing", feasible(smoothed, ZEROS), by=[free, positive_budgets])
    p.have("together", p.goal, by=[p.use(greatest_vector_exists), least])
