"""What holds of every lot holds of the market: from one column of bids to the paper's formulas."""

from collections.abc import Callable

from pacecheck.claims.mechanism_proofs.lots import (
    ONE_LOT,
    allocates,
    any_charge,
    any_share,
    beats_own_outcomes,
    charges,
    elasticity,
    exponents_are,
    slope,
)
from pacecheck.claims.mechanism_proofs.sums_and_powers import sum_is, termwise
from pacecheck.claims.model import assumptions
from pacecheck.claims.model.bid_maximizing import pay_your_bid
from pacecheck.claims.model.definitions import scaled
from pacecheck.claims.model.symbols import Buyer, allocate, kappa, mu, pay, v
from pacecheck.framework import lemma
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import fresh, lam, power, total, when
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.library.notions import each_converges
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, expand
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.convergence import squeezed, tends_to
from pacecheck.logic.tactics.proof import Block, Proof
from pacecheck.mechanisms.symbolic.forms import Lot, bids_for, nonnegative_values, values

_CHARGES, _ALLOCATES = charges(any_charge), allocates(any_share)
LIFTED: dict[str, Statement] = {}


def _lifts(
    name: str, goal: Condition, *given: Condition
) -> Callable[[Callable[..., object]], None]:
    """The script is run for arbitrary values of the goal's variables, under its conditions."""

    def decorate(script: Callable[..., object]) -> None:
        statement = lemma(given=[nonnegative_values, given, ONE_LOT[name].formula])(
            lambda: goal.formula
        )
        statement.id = f"{name}-lot-by-lot"
        statement.script = lambda p: for_arbitrary(p, script)
        LIFTED[name] = statement

    return decorate


def for_arbitrary(p: Proof, script: Callable[..., object]) -> None:
    """Proves "for all x, ...: A implies C" by `script(p, C, x, ...)`, with A assumed."""
    formula, symbols = expand(p.goal), []
    while formula.op == "forall":
        symbols.append(fresh(formula.args[0].name, formula.args[0].sort.domain))
        formula = formula.args[0](symbols[-1])
    with p.given(*symbols, *kernel.conjuncts(formula.args[0])):
        script(p, formula.args[1], *symbols)


def _on_lot(a: Term, i: Term) -> Callable[[Term], Term]:
    return lambda j: any_charge(j, bids_for(j, a), i)


def _worth(a: Term, i: Term) -> Callable[[Term], Term]:
    return lambda j: values[i][j] * any_share(j, bids_for(j, a), i)


def _each_lot(p: Proof, name: str, vectors: tuple[Term, ...], *rest: Term) -> Theorem:
    (j,) = p.fix("j", Lot)
    with p.given(j) as each:
        ONE_LOT[name].at(p, "for this lot", j, *(bids_for(j, a) for a in vectors), *rest)
    return each.theorem


def _adds_up(p: Proof, a: Term, i: Term, rule: Condition = _CHARGES) -> Theorem:
    return p.apply("lots add up", p.hypothesis(rule).at(a, i))


@_lifts("IR", assumptions.individually_rational, _CHARGES, _ALLOCATES)
def _(p: Proof, goal: Term, a: Term, i: Term) -> None:
    each = _each_lot(p, "IR", (a,), i)
    bounds = [
        sum_is(p, "she pays at least 0", "sign", Lot, _on_lot(a, i), each),
        termwise(
            p, "and at most her bid", "multiple", Lot, _on_lot(a, i), _worth(a, i), each, (1, a[i])
        ),
    ]
    p.have("so it holds", goal, by=[bounds, _adds_up(p, a, i), _adds_up(p, a, i, _ALLOCATES)])


@_lifts("pay-your-bid", pay_your_bid, _CHARGES, _ALLOCATES)
def _(p: Proof, goal: Term, a: Term, i: Term) -> None:
    each, cost, worth = _each_lot(p, "pay-your-bid", (a,), i), _on_lot(a, i), _worth(a, i)
    bounds = [
        termwise(p, "at most her bid", "multiple", Lot, cost, worth, each, (1, a[i])),
        termwise(p, "at least her bid", "multiple", Lot, worth, cost, each, (a[i], 1)),
    ]
    p.have("so it holds", goal, by=[bounds, _adds_up(p, a, i), _adds_up(p, a, i, _ALLOCATES)])


@_lifts("A1", assumptions.A1, _CHARGES)
def _(p: Proof, goal: Term, a: Term, b: Term, i: Term) -> None:
    each = _each_lot(p, "A1", (b, a), i)
    order = termwise(p, "sum over the lots", "order", Lot, _on_lot(a, i), _on_lot(b, i), each)
    p.have("so it holds", goal, by=[order, _adds_up(p, a, i), _adds_up(p, b, i)])


def _by_lot(p: Proof, a: Term, G: Term | None) -> tuple[Callable[[Term], Term], list[Theorem]]:
    """What a group, or everyone, pays for each lot, and that these sum to what it pays."""

    def counted(i: Term, amount: Term) -> Term:
        return amount if G is None else when(G[i], amount, 0)

    def entry(i: Term, j: Term) -> Term:
        return counted(i, _on_lot(a, i)(j))

    (i,) = p.fix("i", Buyer)
    with p.given(i) as each:
        known: list[Theorem | Block] = [_adds_up(p, a, i)]
        if G is not None:
            with p.given(G[i]) as inside:
                termwise(p, "a member", "equal", Lot, _on_lot(a, i), lambda j: entry(i, j))
            with p.given(~G[i]) as outside:
                sum_is(p, "an outsider", "zero", Lot, lambda j: entry(i, j))
            known += [inside, outside]
        p.have("her part", counted(i, pay(a)[i]) == total(Lot, lambda j: entry(i, j)), by=known)
    return _swapped(p, lambda i: counted(i, pay(a)[i]), entry, each.theorem)


def _swapped(
    p: Proof, part: Callable[[Term], Term], entry: Callable[[Term, Term], Term], each: Theorem
) -> tuple[Callable[[Term], Term], list[Theorem]]:
    same = termwise(
        p,
        "sum over buyers",
        "equal",
        Buyer,
        part,
        lambda i: total(Lot, lambda j: entry(i, j)),
        each,
    )
    swap = p.fact(sums.sum_swap, Buyer, Lot).at(lam((Buyer, Lot), entry))
    return lambda j: total(Buyer, lambda i: entry(i, j)), [same, swap]


@_lifts("A2", assumptions.A2, _CHARGES)
def _(p: Proof, goal: Term, G: Term, a: Term, b: Term) -> None:
    each = _each_lot(p, "A2", (b, a), G)
    (before, first), (after, second) = _by_lot(p, b, G), _by_lot(p, a, G)
    order = termwise(p, "sum over the lots", "strict", Lot, before, after, each)
    p.have("so it holds", goal, by=[order, first, second])


@_lifts("A3", assumptions.A3, _CHARGES)
def _(p: Proof, goal: Term, a: Term, b: Term) -> None:
    each = _each_lot(p, "A3", (b, a))
    (before, first), (after, second) = _by_lot(p, b, None), _by_lot(p, a, None)
    order = termwise(p, "sum over the lots", "order", Lot, before, after, each)
    p.have("so it holds", goal, by=[order, first, second])


@_lifts("bid-maximizing", beats_own_outcomes, _ALLOCATES)
def _(p: Proof, goal: Term, a: Term, b: Term) -> None:
    def by_lot(c: Term) -> tuple[Callable[[Term], Term], list[Theorem]]:
        def entry(i: Term, j: Term) -> Term:
            return bids_for(j, a)[i] * any_share(j, bids_for(j, c), i)

        (i,) = p.fix("i", Buyer)
        with p.given(i) as each:
            worth = _worth(c, i)
            moved = [
                p.fact(sums.sum_homogeneous, Lot).at(a[i], lam(Lot, worth)),
                termwise(
                    p, "regroup", "equal", Lot, lambda j: a[i] * worth(j), lambda j: entry(i, j)
                ),
                _adds_up(p, c, i, _ALLOCATES),
            ]
            p.have("her bid", a[i] * v[i](allocate(c)) == total(Lot, lambda j: entry(i, j)), moved)
        return _swapped(p, lambda i: a[i] * v[i](allocate(c)), entry, each.theorem)

    each = _each_lot(p, "bid-maximizing", (b, a))
    (other, first), (own, second) = by_lot(b), by_lot(a)
    order = termwise(p, "sum over the lots", "order", Lot, other, own, each)
    p.have("so it holds", goal, by=[order, first, second])


def _scales(p: Proof, goal: Term, name: str, lower: Term, upper: Term, i: Term, by: Term) -> None:
    each = _each_lot(p, name, (lower, upper), i, by)
    growth = (power(by, elasticity), 1)
    order = termwise(
        p, "sum over the lots", "multiple", Lot, _on_lot(lower, i), _on_lot(upper, i), each, growth
    )
    exponents = kappa if name == "A4" else mu
    same = p.have(
        "the exponent",
        power(by, exponents[i]) == growth[0],
        by=p.hypothesis(exponents_are(exponents, elasticity)).at(i),
    )
    p.have("so it holds", goal, by=[order, same, _adds_up(p, lower, i), _adds_up(p, upper, i)])


@_lifts("A4", assumptions.A4, _CHARGES, exponents_are(kappa, elasticity))
def _(p: Proof, goal: Term, a: Term, by: Term, i: Term) -> None:
    _scales(p, goal, "A4", a, scaled(by, a), i, by)


@_lifts("A5", assumptions.A5, _CHARGES, exponents_are(mu, elasticity))
def _(p: Proof, goal: Term, a: Term, b: Term, i: Term) -> None:
    _scales(p, goal, "A5", b, a, i, a[i] / b[i])


@_lifts("vanishing", assumptions.vanishing_bids, _CHARGES)
def _(p: Proof, goal: Term, a: Term, path: Term, i: Term) -> None:
    def term(c: Term, j: Term, k: Term) -> Term:
        return slope(j, bids_for(j, a), i, k) * (c[k] * values[k][j] - a[k] * values[k][j])

    def bound(c: Term) -> Callable[[Term], Term]:
        return lambda j: total(Buyer, lambda k: term(c, j, k))

    (j,), (t,) = p.fix("j", Lot), p.fix("t", INT)
    with p.given(j) as flat:
        sum_is(p, "nothing is left", "zero", Buyer, lambda k: term(a, j, k))
    nothing = sum_is(p, "of any lot", "zero", Lot, bound(a), flat)
    approach = p.hypothesis(each_converges(path, a))
    null = tends_to(
        p, "the bound vanishes", lambda t: total(Lot, bound(path(t))), 0, [approach], nothing
    )
    with p.given(t) as close:
        near, at = _on_lot(path(t), i), _on_lot(a, i)
        each = _each_lot(p, "vanishing", (a, path(t)), i)
        gap, room = total(Lot, near) - total(Lot, at), total(Lot, bound(path(t)))
        sides = [
            p.by_summing("sum over the lots", side <= room, each, over=Lot) for side in (gap, -gap)
        ]
        payments = [_adds_up(p, a, i), _adds_up(p, path(t), i)]
        p.have("it is close", abs(pay(path(t))[i] - pay(a)[i]) <= room, by=[sides, payments])
    squeezed(p, "so it converges", lambda t: pay(path(t))[i], pay(a)[i], null, close)
