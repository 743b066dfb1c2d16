"""The paper's own formulas, proved of each symbolic form for all numbers of buyers and goods."""

from collections.abc import Callable
from functools import cache

from pacecheck.claims.mechanism_proofs import lots, sums_and_powers
from pacecheck.claims.mechanism_proofs.lots import ONE_LOT, allocates, charges, exponents_are
from pacecheck.claims.mechanism_proofs.one_lot import SCRIPTS
from pacecheck.claims.mechanism_proofs.sums_and_powers import termwise
from pacecheck.claims.mechanism_proofs.vanishing import SLOPES
from pacecheck.claims.mechanism_proofs.whole_market import LIFTED, for_arbitrary
from pacecheck.claims.model import assumptions
from pacecheck.claims.model.bid_maximizing import RULE, maximizing_rule, pay_your_bid
from pacecheck.claims.model.symbols import Buyer, Vector, allocate, kappa, mu, pay, v
from pacecheck.framework import conditions
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import lam
from pacecheck.logic.kernel.library import sums
from pacecheck.logic.kernel.terms import Term, as_term, substitute
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.registry import ENCODINGS, names
from pacecheck.mechanisms.symbolic import forms
from pacecheck.mechanisms.symbolic.forms import Form, Lot

_EXPONENTS = {"A4": kappa, "A5": mu}
_ON_SHARES = ("IR", "pay-your-bid", "bid-maximizing")


def _needs(form: Form, name: str) -> list[Condition]:
    """Besides the form's ranges."""
    found = [] if name == "bid-maximizing" else [charges(form.charge)]
    found += [allocates(form.share), forms.linear] if name in _ON_SHARES else []
    found += [forms.no_reserves] if name == "bid-maximizing" else []
    return found + (
        [exponents_are(_EXPONENTS[name], form.elasticity)] if name in _EXPONENTS else []
    )


@cache
def theorem(form: Form, name: str) -> Statement:
    """That every rule of this form has the property. `SCRIPTS` lists those that have a proof."""
    lifted, one_lot = LIFTED[name], ONE_LOT[name]
    meanings = {
        lots.any_charge: lam((Lot, Vector, Buyer), form.charge),
        lots.any_share: lam((Lot, Vector, Buyer), lambda j, b, i: form.share(j, b, i)),
        lots.slope: lam((Lot, Vector, Buyer, Buyer), SLOPES.get(form, lambda j, b, i, k: 0)),
        lots.elasticity: form.elasticity,
    }

    def script(p: Proof) -> None:
        with p.given(lots.lot, *one_lot.symbols, *one_lot.conditions) as each:
            goal = substitute(one_lot.conclusion, meanings)
            p.have("so it holds of this lot", goal, by=SCRIPTS[form][name](p, form))
        p.use(lifted, meanings, by=each)

    given = conditions([forms.nonnegative_values, form.ranges, _needs(form, name)])
    return Statement(
        id=f"{name} of {form.name}", given=given, conclusion=lifted.conclusion, script=script
    )


def _pays(p: Proof, a: Term, i: Term) -> Theorem:
    return p.apply("she pays her bid", p.hypothesis(pay_your_bid).at(a, i))


def _is_best(p: Proof, a: Term, b: Term) -> Theorem:
    return p.apply("the total bid is largest", p.hypothesis(maximizing_rule).at(a)).at(allocate(b))


def _worth(a: Term, i: Term) -> Term:
    return v[i](allocate(a))


def _maximizer_is_rational(p: Proof, goal: Term, a: Term, i: Term) -> None:
    sign = p.hypothesis(assumptions.bounded_values).at(i, allocate(a))
    p.have("no value is negative", goal, by=[_pays(p, a, i), sign])


def _maximizer_revenue(p: Proof, goal: Term, a: Term, b: Term) -> None:
    known = [p.hypothesis(pay_your_bid).at(c) for c in (a, b)]
    revalued = termwise(
        p, "the old outcome at the new bids", "order", Buyer,
        lambda i: pay(b)[i], lambda i: a[i] * _worth(b, i), [known[1], assumptions.bounded_values],
    )  # fmt: skip
    same = termwise(
        p, "revenue", "equal", Buyer, lambda i: pay(a)[i], lambda i: a[i] * _worth(a, i), known[0]
    )
    p.have("so it holds", goal, by=[revalued, _is_best(p, a, b), same])


def _maximizer_responds(p: Proof, goal: Term, a: Term, b: Term, i: Term) -> None:
    gain = (a[i] - b[i]) * (_worth(a, i) - _worth(b, i))
    single = p.fact(sums.sum_single, Buyer).at(i, gain)
    more = p.by_summing(
        "add the two optimality conditions",
        gain >= 0,
        weighted=[(_is_best(p, a, b), 1), (_is_best(p, b, a), 1), (single, 1)],
        over=Buyer,
    )
    first = p.use(
        sums_and_powers.first_power, {sums_and_powers.x: a[i] / b[i], sums_and_powers.f: mu[i]}
    )
    one = p.hypothesis(exponents_are(mu, as_term(1))).at(i)
    p.have("so it holds", goal, by=[more, first, one, _pays(p, a, i), _pays(p, b, i)])


_OF_MAXIMIZERS: dict[str, Callable[..., object]] = {
    "IR": _maximizer_is_rational,
    "A3": _maximizer_revenue,
    "A5": _maximizer_responds,
    "pay-your-bid": lambda p, goal, a, i: _pays(p, a, i),
    "bid-maximizing": lambda p, goal, a, b: p.have("so it holds", goal, by=_is_best(p, a, b)),
}


@cache
def maximizer_theorem(name: str) -> Statement:
    """That every bid-maximizing pay-your-bid rule has the property, however it breaks ties."""
    exponents = [exponents_are(mu, as_term(1))] if name == "A5" else []
    return Statement(
        id=f"{name} of a bid-maximizing rule",
        given=conditions([assumptions.bounded_values, RULE, exponents]),
        conclusion=LIFTED[name].conclusion,
        script=lambda p: for_arbitrary(p, _OF_MAXIMIZERS[name]),
    )


def is_bare_maximizer(mechanism: str) -> bool:
    """Whether all that we prove of it follows from its maximising the total bid."""
    return mechanism in names(lambda record: record.maximizes and record.symbolic is None)


def theorem_about(mechanism: str, name: str) -> Statement | None:
    """The theorem that gives a reference rule this property, if there is one."""
    if is_bare_maximizer(mechanism):
        return maximizer_theorem(name) if name in _OF_MAXIMIZERS else None
    encoding = ENCODINGS.get(mechanism)
    if encoding is None or name not in SCRIPTS[encoding.form]:
        return None
    if name in _ON_SHARES and not encoding.same_shares:
        return None
    optional = {forms.linear, forms.no_reserves}.intersection(_needs(encoding.form, name))
    return theorem(encoding.form, name) if optional <= set(encoding.facts) else None
