"""The words for writing a claim or a conjecture in a Python file."""

from pacecheck.claims.model.assumptions import (
    A1,
    A2,
    A3,
    A4,
    A5,
    MARKET,
    MODEL,
    SMOOTHING,
    STANDING,
    positive_kappa,
    positive_mu,
)
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    liquid_welfare,
    maximizes_bids,
    optimal_welfare,
    total_bid,
)
from pacecheck.claims.model.definitions import (
    below,
    feasible,
    in_positive_box,
    in_unit_box,
    is_equilibrium,
    revenue,
    scaled,
    smoothed,
)
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Outcome,
    V_bar,
    Vector,
    allocate,
    alpha,
    alpha_star,
    beta,
    buyer,
    delta,
    kappa,
    mu,
    pay,
    v,
    x_star,
    y,
)
from pacecheck.counterexamples.models.abstract import ABSTRACT, SMOOTHED
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.counterexamples.models.custom import only, own_mechanism
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel import language as _terms
from pacecheck.logic.kernel.language import (
    between,
    define,
    exists,
    exp,
    forall,
    greatest,
    lam,
    least,
    log,
    maximum,
    minimum,
    power,
    size,
    sqrt,
    total,
    when,
)
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition, condition
from pacecheck.logic.tactics.existentials import exhibit
from pacecheck.logic.tactics.proof import Proof, formula_of

__all__ = [
    "A1", "A2", "A3", "A4", "A5", "ABSTRACT", "BID_MAXIMIZING", "BOOL", "CONVEX", "EQUILIBRIUM",
    "INT", "MARKET", "MODEL", "REAL", "SMOOTHED", "SMOOTHING", "STANDING", "B", "Buyer", "Outcome",
    "Proof", "Result", "Term", "V_bar", "Vector", "all_of", "allocate", "alpha", "alpha_star",
    "any_of", "below", "beta", "between", "buyer", "claim", "condition", "define", "delta",
    "exhibit", "exists", "exp", "feasible", "forall", "function", "greatest", "implies",
    "in_positive_box", "in_unit_box", "index_sort", "is_equilibrium", "kappa", "lam", "least",
    "lemma", "liquid_welfare", "log", "logarithms", "maximizes_bids", "maximum", "minimum", "mu",
    "only", "optimal_welfare", "own_mechanism", "pay", "positive_kappa", "positive_mu", "power",
    "revenue", "scaled", "size", "smoothed", "sqrt", "sums", "total", "total_bid", "v", "variable",
    "when", "x_star", "y",
]  # fmt: skip


# These take named hypotheses too, as in `implies(A4, A5)`.
def implies(condition: Term | Condition, consequence: Term | Condition) -> Term:
    return _terms.implies(formula_of(condition), formula_of(consequence))


def all_of(*formulas: Term | Condition) -> Term:
    return _terms.all_of(*map(formula_of, formulas))


def any_of(*formulas: Term | Condition) -> Term:
    return _terms.any_of(*map(formula_of, formulas))
