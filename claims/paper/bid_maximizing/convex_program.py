"""Theorem 2 (thm:convex-program). In a bid-maximizing pay-your-bid mechanism, a solution of the
convex program CP1 is an equilibrium, with some outcome of the largest total bid.

The paper argues by subgradients. We reach an equilibrium through the dual, and then find that no
other multipliers do as well in CP1, which needs less from the library.
"""

from pacecheck.claims.lemmas.bid_maximizing.best_bid import finite_values
from pacecheck.claims.lemmas.bid_maximizing.dual import some_equilibrium
from pacecheck.claims.model.assumptions import MARKET, positive_budgets
from pacecheck.claims.model.bid_maximizing import (
    CONVEX,
    EQUILIBRIUM,
    is_equilibrium_at,
    is_equilibrium_vector,
)
from pacecheck.claims.model.programs import cp1_optimal, solves_cp1
from pacecheck.claims.model.symbols import alpha_star, beta, x_star
from pacecheck.claims.paper.bid_maximizing.equilibrium_solves_cp1 import others_do_worse
from pacecheck.claims.paper.bid_maximizing.liquid_welfare import positive_multipliers
from pacecheck.counterexamples.models.programs import MAYBE_INDIVISIBLE
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel.kernel import Theorem, split
from pacecheck.logic.kernel.language import derivative, log
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.tactics.proof import Proof


def obtain_equilibrium(p: Proof) -> tuple[Term, Term, Theorem]:
    """Multipliers, an outcome, and the theorem that they are an equilibrium."""
    a, has_outcome = p.obtain("a", p.use(some_equilibrium))
    return a, *p.obtain("x", has_outcome)


@lemma(given=[positive_budgets, finite_values, EQUILIBRIUM, solves_cp1(beta)])
def only_equilibrium_solves_cp1() -> Term:
    return beta == alpha_star


@only_equilibrium_solves_cp1.proof
def _(p: Proof) -> None:
    with p.given(beta != alpha_star) as otherwise:
        p.use(others_do_worse, by=solves_cp1(beta))
    _, is_least = split(p.hypothesis(solves_cp1(beta)))
    least = p.apply("it solves CP1", is_least.at(alpha_star), by=p.use(positive_multipliers))
    p.have("otherwise the equilibrium would do better", p.goal, by=[otherwise, least])


_a, _b = variable("a", REAL), variable("b", REAL)


@claim(
    "thm:convex-program",
    given=[MARKET, CONVEX, cp1_optimal],
    setting=MAYBE_INDIVISIBLE,
    algebra={
        "a paced buyer's value B/a makes the objective stationary": derivative(
            lambda a: a * (_b / _a) - _b * log(a), _a
        )
        == 0
    },
)
def cp1_gives_equilibrium() -> Term:
    r"""If $\alpha^*$ solves CP1, some outcome of the largest total bid makes it an equilibrium. Of
    compact, convex outcomes and affine values we assume only what follows from them: that the
    value vectors form a compact, convex set."""
    return is_equilibrium_vector(alpha_star)


@cp1_gives_equilibrium.proof
def _(p: Proof) -> None:
    a, x, found = obtain_equilibrium(p)
    same = p.use(
        only_equilibrium_solves_cp1, {alpha_star: a, x_star: x, beta: alpha_star}, by=found
    )
    solution = p.have(
        "so the solution is that equilibrium", is_equilibrium_at(alpha_star, x), by=[found, same]
    )
    p.have("with that outcome", p.goal, by=solution, using=[x])


RESULT = Result(
    "thm:convex-program",
    "theorem",
    "CP1 gives an equilibrium",
    [cp1_gives_equilibrium],
    erratum=Erratum(
        severity="wording",
        place="the conclusion of thm:convex-program",
        summary=r"A star is missing: the outcome is said to maximise the bids at $\alpha$, the "
        r"program's bound variable, where the solution $\alpha^*$ is meant. The proof uses "
        r"$\alpha^*$.",
    ),
    reading_note="We supply a star that is missing from the printed conclusion.",
)
