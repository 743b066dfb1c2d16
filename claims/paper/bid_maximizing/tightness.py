"""Lemma 2 (lem:lw-tight-exp). For each m ≥ 2, some first-price market has an equilibrium with just
the share 1/(2 - 1/m) of the optimal liquid welfare. So the guarantee of half is tight.

The goods are an index of any size m. The buyers are an index with exactly two members.
"""

from pacecheck.claims.model.first_price import (
    Table,
    best_welfare,
    first,
    is_allocation,
    is_fppe,
    received,
    second,
    welfare,
    y,
)
from pacecheck.claims.model.symbols import Buyer, Good, Vector
from pacecheck.counterexamples.models.first_price import TWO_BUYERS
from pacecheck.framework import Erratum, Result, claim, lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    between,
    define,
    forall,
    greatest,
    lam,
    minimum,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof, Reason

_m = variable("m", REAL)


@define("m")
def m() -> Term:
    """The number of goods."""
    return size(Good)


@define(r"\varepsilon")
def epsilon() -> Term:
    """One over the number of goods."""
    return 1 / m


@define("v")
def values() -> Term:
    r"""The first buyer values each good at 1, and the second at $\varepsilon$."""
    return lam((Buyer, Good), lambda i, j: when(i == first, 1, epsilon))


@define("B")
def budgets() -> Term:
    """Both budgets are 1."""
    return lam(Buyer, lambda i: 1)


@define(r"\alpha")
def multipliers() -> Term:
    """The first buyer is paced down to the second's bid."""
    return lam(Buyer, lambda i: when(i == first, epsilon, 1))


@define("x^*")
def all_to_first() -> Term:
    """The first buyer wins every tie."""
    return lam((Buyer, Good), lambda i, j: when(i == first, 1, 0))


several_goods = Condition("at least two goods", m >= 2, r"There are $m \ge 2$ goods.")
two_buyers = Condition(
    "two buyers",
    (first != second) & forall(Buyer, lambda i: (i == first) | (i == second)),
    "There are two buyers, and no more.",
)
INSTANCE = (several_goods, two_buyers)


term = variable("f", Vector)


@lemma(given=two_buyers)
def sum_of_two() -> Term:
    return total(Buyer, lambda i: term[i]) == term[first] + term[second]


@sum_of_two.proof
def _(p: Proof) -> None:
    singles = [(p.fact(sums.sum_single, Buyer).at(i, term[i]), 1) for i in (first, second)]
    p.by_summing("each buyer is one of the two", p.goal, by=two_buyers, weighted=singles)


def _welfare_of(p: Proof, x: Term, one: Term | int, other: Term | int, by: Reason) -> Theorem:
    """The liquid welfare of x, where `by` shows that the buyers' values are `one` and `other`."""
    capped = lam(Buyer, lambda i: minimum(received(values, x, i), 1))
    return p.have(
        "add up the capped values",
        welfare(values, budgets, x) == minimum(one, 1) + minimum(other, 1),
        by=[p.use(sum_of_two, {term: capped}), by],
    )


@lemma()
def epsilon_is_a_share() -> Term:
    return (m >= 1) & (epsilon * m == 1) & (epsilon > 0) & (epsilon <= 1)


@epsilon_is_a_share.proof
def _(p: Proof) -> None:
    (j,) = p.fix("j", Good)
    single = p.fact(sums.sum_single, Good).at(j, 1)
    some = p.by_summing("there is a good", m >= 1, weighted=[(single, -1)])
    p.well_defined(some)
    p.have("epsilon is 1/m", p.goal, by=some)


@claim("lem:lw-tight-exp/equilibrium", given=INSTANCE, setting=TWO_BUYERS, cases=25)
def instance_is_equilibrium() -> Term:
    r"""Two buyers with budgets of 1 value each of $m$ goods at 1 and at $\varepsilon = 1/m$. It is
    an equilibrium to pace the first by $\varepsilon$ and give her everything."""
    return is_fppe(values, budgets, multipliers, all_to_first)


@instance_is_equilibrium.proof
def _(p: Proof) -> None:
    small = p.use(epsilon_is_a_share)
    p.well_defined(small)
    (i,), (j,) = p.fix("i", Buyer), p.fix("j", Good)
    bids = lam(Buyer, lambda h: multipliers[h] * values[h][j])
    price = greatest(Buyer, lambda h: bids[h])
    highest = p.fact(sums.finite_maximum, Buyer).at(bids)
    tied = p.have("the buyers tie on every good", price == epsilon, by=highest)
    sold = p.by_summing(
        "each good is sold",
        total(Buyer, lambda h: all_to_first[h][j]) == 1,
        weighted=[(p.fact(sums.sum_single, Buyer).at(first, 1), 1)],
    )
    with p.given(i) as spending:
        rate = when(i == first, epsilon, 0)
        spent = total(Good, lambda j: price * all_to_first[i][j])
        summed = p.by_summing("add up what a buyer pays", spent == rate * m, by=tied)
        p.have("the first spends her budget", spent == when(i == first, 1, 0), by=[summed, small])
    p.have("so each condition holds", p.goal, by=[tied, sold, spending, small])


@claim(
    "note:tightness-optimum/repair",
    given=[INSTANCE, Condition("allocation", is_allocation(y), "$y$ is an allocation.")],
    setting=TWO_BUYERS,
    cases=40,
)
def no_allocation_does_better() -> Term:
    r"""In that market, no allocation has a liquid welfare above $2 - \varepsilon$."""
    return welfare(values, budgets, y) <= 2 - epsilon


@no_allocation_does_better.proof
def _(p: Proof) -> None:
    small = p.use(epsilon_is_a_share)
    p.well_defined(small)
    one, other = received(values, y, first), received(values, y, second)
    (j,) = p.fix("j", Good)
    with p.given(j) as each_good:
        shares = p.use(sum_of_two, {term: lam(Buyer, lambda i: y[i][j])})
        p.have("a good is shared", y[first][j] + y[second][j] <= 1, by=[shares, is_allocation(y)])
    trade_off = p.by_summing(
        "what the first buyer gets, the second loses",
        other + epsilon * one <= epsilon * m,
        by=[each_good, small, two_buyers],
    )
    both = _welfare_of(p, y, one, other, by=())
    p.have("and beyond one good the first gains nothing", p.goal, by=[both, trade_off, small])


@claim(
    "lem:lw-tight-exp/ratio",
    given=INSTANCE,
    setting=TWO_BUYERS,
    cases=25,
    algebra={
        "one good to the first buyer, the rest to the second": 1 + (_m - 1) * (1 / _m) == 2 - 1 / _m
    },
)
def ratio_is_tight() -> Term:
    r"""That equilibrium has the share $1/(2-\varepsilon)$ of the optimal liquid welfare."""
    return welfare(values, budgets, all_to_first) / best_welfare(values, budgets) == 1 / (
        2 - epsilon
    )


@ratio_is_tight.proof
def _(p: Proof) -> None:
    small = p.use(epsilon_is_a_share)
    at_equilibrium = [
        p.by_summing(
            "add up a buyer's value", received(values, all_to_first, i) == value, two_buyers
        )
        for i, value in ((first, m), (second, 0))
    ]
    low = _welfare_of(p, all_to_first, m, 0, by=at_equilibrium)

    kept, j = p.fix("k j", Good)
    split = lam((Buyer, Good), lambda i, j: when((i == first) == (j == kept), 1, 0))
    single = p.fact(sums.sum_single, Good).at(kept, 1)
    one, other = received(values, split, first), received(values, split, second)
    gains = [
        p.by_summing("give the first buyer one good", one == 1, weighted=[(single, 1)]),
        p.by_summing(
            "and the second the rest",
            other == epsilon * m - epsilon,
            by=two_buyers,
            weighted=[(single, -epsilon)],
        ),
    ]
    high = _welfare_of(p, split, 1, 1 - epsilon, by=[gains, small])
    with p.given(j) as each_good:
        p.use(sum_of_two, {term: lam(Buyer, lambda i: split[i][j])})
    allowed = p.have("that is an allocation", is_allocation(split), by=[each_good, two_buyers])

    counted = lam(Table, lambda z: when(is_allocation(z), welfare(values, budgets, z), 0))
    bound = p.use(no_allocation_does_better, every=[y])
    supremum = p.fact(sums.supremum, Table).at(counted, 2 - epsilon)
    above, at_most = kernel.split(p.apply("none does better", supremum, by=[bound, small]))
    optimum = p.have(
        "so it is the optimum",
        best_welfare(values, budgets) == 2 - epsilon,
        by=[above.at(split), at_most, allowed, high, small],
    )
    p.well_defined([optimum, small])
    p.have("divide", p.goal, by=[low, optimum, small])


capped_value, second_value = variable("w1", REAL, "w_1"), variable("w2", REAL, "w_2")


@claim(
    "note:tightness-optimum",
    given=[
        several_goods,
        Condition("first capped", between(0, capped_value, 1), "The first buyer adds at most 1."),
        Condition(
            "second bounded",
            between(0, second_value, m * epsilon),
            r"The second adds at most $m\varepsilon$.",
        ),
    ],
    expect="refuted",
)
def separate_bounds_suffice() -> Term:
    r"""The printed step: if one buyer adds at most 1 and the other at most $m\varepsilon$, the
    liquid welfare is at most $2 - \varepsilon$."""
    return capped_value + second_value <= 2 - epsilon


RESULT = Result(
    "lem:lw-tight-exp",
    "lemma",
    "Half of the optimal liquid welfare is tight",
    [instance_is_equilibrium, ratio_is_tight],
    words=r"For each $m \ge 2$, some first-price market has an equilibrium with just the share "
    r"$1/(2 - 1/m)$ of the optimal liquid welfare.",
)

GAP = Result(
    "note:tightness-optimum",
    "gap",
    "The two printed bounds give the exact optimum",
    [separate_bounds_suffice],
    about="lem:lw-tight-exp",
    repair=Result(
        "note:tightness-optimum/repair",
        "gap",
        "The two buyers compete for the same goods",
        [no_allocation_does_better],
    ),
    erratum=Erratum(
        severity="gap",
        place="the last sentence of the proof of lem:lw-tight-exp",
        summary="The two bounds in the bracket add up to 2. The exact ratio needs a smaller "
        "bound, which holds because each good that one buyer gets is lost to the other.",
    ),
)
