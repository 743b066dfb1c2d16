"""Comparisons of sums term by term, and the laws of powers, for the proofs about rules."""

from collections.abc import Callable
from fractions import Fraction

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER
from pacecheck.claims.model.symbols import Buyer
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    bind,
    exists,
    forall,
    implies,
    lam,
    log,
    power,
    total,
)
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.sorts import REAL, Sort, function
from pacecheck.logic.kernel.terms import Like, Term, variable
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Proof, Reason
from pacecheck.mechanisms.symbolic.forms import Lot, exponent, positive_exponent, raised

Entry = Callable[[Term], Like]
x, y, f, g, ratio = (variable(name, REAL) for name in ("x", "y", "f", "g", "rho"))


def _law(index: Sort, kind: str) -> Statement:
    F, H = (variable(name, function(index, REAL)) for name in "FH")
    left, right = total(index, lambda k: F[k]), total(index, lambda k: H[k])
    each, whole = {
        "order": (lambda k: F[k] <= H[k], left <= right),
        "equal": (lambda k: F[k] == H[k], left == right),
        "sign": (lambda k: H[k] >= 0, right >= 0),
        "zero": (lambda k: H[k] == 0, right == 0),
        "multiple": (lambda k: x * F[k] <= y * H[k], x * left <= y * right),
        "strict": (
            lambda k: (F[k] <= H[k]) & implies(F[k] > 0, F[k] < H[k]),
            (left <= right) & implies(left > 0, left < right),
        ),
    }[kind]
    terms = forall(index, each)

    def script(p: Proof) -> None:
        with p.given(F, H, x, y, terms):
            if kind == "equal":
                p.have("the sums are equal", whole, by=p.have("the terms are the same", F == H))
            elif kind != "strict":
                p.by_summing("term by term", whole)
            else:
                some = exists(index, lambda k: F[k] > 0)
                with p.given(some) as rising:
                    k, _ = p.obtain("k", p.hypothesis(some))
                    p.by_summing("one term rises", left < right, by=p.last_step, using=[k])
                with p.given(~some) as idle:
                    p.by_summing("no term is positive", left <= 0)
                p.have("combine", whole, by=[rising, idle, p.by_summing("all", left <= right)])

    conclusion = implies(terms, whole)
    for symbol in (y, x, H, F):
        conclusion = bind("forall", symbol, conclusion)
    return Statement(
        id=f"sums-{kind}-{index.name.lower()}", given=(), conclusion=conclusion, script=script
    )


LAWS = {
    (index, kind): _law(index, kind)
    for index in (Buyer, Lot)
    for kind in ("order", "equal", "sign", "zero", "multiple", "strict")
}


def termwise(
    p: Proof,
    name: str,
    kind: str,
    index: Sort,
    left: Entry,
    right: Entry,
    by: Reason = (),
    factors: tuple[Like, Like] = (1, 1),
) -> Theorem:
    """One of the laws above for these two sums, where `by` shows it of their terms.

    Unlike `by_summing` it never searches, and leaves other sums in the premises alone.
    """
    law = LAWS[index, kind].proved().theorem
    return p.apply(name, law.at(lam(index, left), lam(index, right), *factors), by)


def sum_is(p: Proof, name: str, kind: str, index: Sort, entry: Entry, by: Reason = ()) -> Theorem:
    """The laws "sign" and "zero", which are about one sum."""
    return termwise(p, name, kind, index, entry, entry, by)


@lemma(given=[x > 0, y > 0])
def power_of_product() -> Term:
    return (power(x * y, f) == power(x, f) * power(y, f)) & (power(x, f) > 0)


@power_of_product.proof
def _(p: Proof) -> None:
    product, inverse = p.fact(logarithms.log_of_product), p.fact(logarithms.exp_inverts_log)
    inverses = [inverse.at(f * log(z)) for z in (x, y, x * y)]
    whole, parts = power(x * y, f), power(x, f) * power(y, f)
    logs = p.have(
        "the logs agree",
        (log(whole) == log(parts)) & (parts > 0),
        by=[inverses, product.at(x, y), product.at(power(x, f), power(y, f)), x > 0, y > 0],
    )
    order = p.fact(logarithms.log_increasing)
    p.have(
        "so do they", p.goal, by=[logs, inverses, order.at(whole, parts), order.at(parts, whole)]
    )


@lemma(given=x > 0)
def first_power() -> Term:
    return implies(f == 1, power(x, f) == x)


@first_power.proof
def _(p: Proof) -> None:
    with p.given(f == 1):
        inverse = p.fact(logarithms.exp_inverts_log).at(f * log(x))
        p.have("take logs", power(x, f) == x, by=[inverse, logarithms.log_increasing, x > 0])


@lemma(given=[x > 0, x < y, f > 0])
def power_increases() -> Term:
    return (power(x, f) > 0) & (power(x, f) < power(y, f))


@power_increases.proof
def _(p: Proof) -> None:
    order, inverse = p.fact(logarithms.log_increasing), p.fact(logarithms.exp_inverts_log)
    logs = p.have("logs rise", f * log(x) < f * log(y), by=[order.at(x, y), *p.statement.given])
    inverses = [inverse.at(f * log(z)) for z in (x, y)]
    p.have("so do powers", p.goal, by=[logs, inverses, order.at(power(y, f), power(x, f))])


@lemma(given=[x > 1, f > 0])
def power_exceeds_one() -> Term:
    return power(x, f) > 1


@power_exceeds_one.proof
def _(p: Proof) -> None:
    sign = p.have("its log is positive", f * log(x) > 0, by=[LOG_ORDER, x > 1, f > 0], using=[])
    inverse = p.fact(logarithms.exp_inverts_log).at(f * log(x))
    p.have("so it exceeds 1", p.goal, by=[sign, inverse, LOG_ORDER])


@lemma(given=x > 0)
def half_power() -> Term:
    root = power(x, Fraction(1, 2))
    return (root > 0) & (root * root == x)


@half_power.proof
def _(p: Proof) -> None:
    root = power(x, Fraction(1, 2))
    inverse = p.fact(logarithms.exp_inverts_log).at(Fraction(1, 2) * log(x))
    product = p.fact(logarithms.log_of_product).at(root, root)
    p.have("take logs", p.goal, by=[inverse, product, logarithms.log_increasing, x > 0])


@lemma(given=positive_exponent)
def raised_laws() -> Term:
    return all_of(
        raised(x) >= 0,
        (raised(x) > 0) == (x > 0),
        implies(x == y, raised(x) == raised(y)),
        implies((x >= 0) & (x < y), raised(x) < raised(y)),
        implies((x >= 0) & (exponent == 1), raised(x) == x),
    )


@raised_laws.proof
def _(p: Proof) -> None:
    with p.given(x > 0, x < y) as rising:
        p.use(power_increases, {f: exponent}, by=positive_exponent)
    with p.given(x > 0) as first:
        p.use(first_power, {f: exponent})
    signs = [p.fact(logarithms.exp_inverts_log).at(exponent * log(z)) for z in (x, y)]
    p.have("by cases", p.goal, by=[rising, first, signs, p.unfold(raised(x)), p.unfold(raised(y))])


def laws_at(p: Proof, bid: Term, other: Term | None = None) -> Theorem:
    return p.use(raised_laws, {x: bid, y: bid if other is None else other})


@lemma(given=positive_exponent)
def rated_order() -> Term:
    low, high = raised(x) * f, raised(y) * g
    return implies(
        all_of(x >= 0, x <= y, f >= 0, f <= g),
        all_of(
            low >= 0, low <= high, implies((low > 0) & (x < y), low < high), (x > 0) | (low == 0)
        ),
    )


@rated_order.proof
def _(p: Proof) -> None:
    p.have("multiply", p.goal, by=laws_at(p, x, y))


@lemma(given=positive_exponent)
def rated_scaling() -> Term:
    return implies(
        all_of(x >= 0, ratio >= 1, y == ratio * x, f <= g),
        raised(y) * g >= power(ratio, exponent) * (raised(x) * f),
    )


@rated_scaling.proof
def _(p: Proof) -> None:
    with p.given(x >= 0, ratio >= 1, y == ratio * x, f <= g):
        with p.given(x > 0) as positive:
            product = p.use(power_of_product, {x: ratio, y: x, f: exponent})
            p.have(
                "the product law", power(y, exponent) == product.formula.args[0].args[1], product
            )
        scaled = p.have(
            "the power scales",
            raised(y) == power(ratio, exponent) * raised(x),
            by=[positive, p.unfold(raised(x)), p.unfold(raised(y))],
        )
        p.have("multiply", p.goal.args[1], by=[scaled, laws_at(p, y)])
