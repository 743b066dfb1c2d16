"""Proposition 7 (prop:uniqueness). Under A2, a fixed tie rule has at most one equilibrium. Here
`pay` is that rule's payments.
"""

from pacecheck.claims.model.assumptions import A1, A2, positive_budgets
from pacecheck.claims.model.definitions import below, feasible, is_equilibrium
from pacecheck.claims.model.symbols import Buyer, alpha, alpha_star, beta, pay
from pacecheck.claims.paper.existence.join_closure import join, join_closure
from pacecheck.counterexamples.models.equilibria import TWO_EQUILIBRIA
from pacecheck.framework import Result, claim, lemma
from pacecheck.logic.kernel.language import lam, total, when
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

# Of the payments after ties are broken, the paper asks A1 but not the rest of its model.
TIE_BROKEN = (positive_budgets, A1)

equilibrium = Condition(
    "equilibrium",
    is_equilibrium(pay, alpha_star),
    r"$\alpha^*$ is a pacing equilibrium under the tie rule that was fixed.",
    "def:abs-pe",
)
second_equilibrium = Condition(
    "second equilibrium",
    is_equilibrium(pay, alpha),
    r"$\alpha$ is a pacing equilibrium under the same rule.",
    "def:abs-pe",
)
budget_feasible = Condition(
    "feasible",
    feasible(pay, alpha),
    r"At $\alpha$, nobody pays more than her budget.",
    "def:budget-feasible",
)


@lemma(given=[TIE_BROKEN, A2, equilibrium, budget_feasible])
def equilibrium_is_greatest() -> Term:
    return below(alpha, alpha_star)


@equilibrium_is_greatest.proof
def _(p: Proof) -> None:
    top = join(alpha, alpha_star)
    raised = lam(Buyer, lambda i: alpha[i] > alpha_star[i])

    def paid(a: Term) -> Term:
        return total(Buyer, lambda i: when(raised[i], pay(a)[i], 0))

    within = p.use(join_closure, {beta: alpha_star}, by=equilibrium)
    no_more = p.by_summing(
        "those whom the join raises had spent their budgets, so they pay no more",
        paid(top) <= paid(alpha_star),
        by=[within, equilibrium],
    )
    (k,) = p.fix("k", Buyer)
    with p.given(k, raised[k]) as anyone_raised:
        ranges = [equilibrium, budget_feasible]
        pays = p.by_summing(
            "they pay something", paid(alpha_star) > 0, by=[ranges, positive_budgets]
        )
        strictly = p.hypothesis(A2).at(raised, top, alpha_star)
        p.apply("so by A2 they pay more", strictly, by=[ranges, pays])
    p.have("so the join raises nobody", p.goal, by=[anyone_raised, no_more])


@claim(
    "prop:uniqueness",
    given=[TIE_BROKEN, A2, equilibrium, second_equilibrium],
    setting=TWO_EQUILIBRIA,
)
def uniqueness() -> Term:
    """Fix a tie rule that has an equilibrium. If its payments meet A2, it has no other."""
    return alpha == alpha_star


@uniqueness.proof
def _(p: Proof) -> None:
    both = [equilibrium, second_equilibrium]
    orders = [
        p.use(equilibrium_is_greatest, by=both),
        p.use(equilibrium_is_greatest, {alpha: alpha_star, alpha_star: alpha}, by=both),
    ]
    p.have("each lies below the other", p.goal, by=orders)


RESULT = Result(
    "prop:uniqueness",
    "proposition",
    "Under A2 the equilibrium is unique",
    [uniqueness],
    caveats=[
        "The section starts by fixing a tie rule that has an equilibrium, so what is left to show "
        "is that there is at most one. Of the payments after ties are broken, A1 and A2 are asked, "
        "and no more. Nothing is said of equilibria under different tie rules."
    ],
)
