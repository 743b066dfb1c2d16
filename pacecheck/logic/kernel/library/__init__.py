"""The textbook facts that proofs may use without proof. There are no other axioms."""

from pacecheck.logic.kernel.library import (
    compactness,
    expectation,
    induction,
    integrals,
    limits,
    logarithms,
    sums,
)
from pacecheck.logic.kernel.library.fact import Fact

FACTS: dict[str, Fact] = {
    fact.name: fact
    for module in (sums, logarithms, induction, limits, expectation, integrals, compactness)
    for fact in vars(module).values()
    if isinstance(fact, Fact)
}
