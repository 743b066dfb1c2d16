"""A claim of one's own that the kernel proves. `pacecheck certify` has Coq check the proof."""

from pacecheck.language import ABSTRACT, B, Buyer, alpha, claim, feasible, pay, revenue, total


@claim("within-budgets", given=feasible(pay, alpha), setting=ABSTRACT)
def within_budgets():
    """At feasible multipliers, the revenue is at most the sum of the budgets."""
    return revenue(pay, alpha) <= total(Buyer, lambda i: B[i])
