"""What is still known exactly of a concrete case, once the model has been edited."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pacecheck.audit.notation.redefinition import Redefinition
from pacecheck.claims.model import dynamics, programs
from pacecheck.claims.model.assumptions import A1, A3, A4, A5
from pacecheck.claims.model.definitions import scaled, smoothed
from pacecheck.claims.model.symbols import B, Buyer, buyer, kappa, mu, pay
from pacecheck.counterexamples.models import concave_programs
from pacecheck.counterexamples.models.dynamics import each_of, scaled_market
from pacecheck.counterexamples.models.tables import TABLE
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.framework import Claim
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import bind, fresh, log
from pacecheck.logic.kernel.sorts import BOOL, REAL
from pacecheck.logic.kernel.terms import Term, expand, free_variables, make, spine, substitute

_LINEAR_RULE = "pay-your-bid"


def adapted(old: Claim, redefined: Redefinition) -> Setting:
    setting = old.setting
    changed = {h: redefined(h) for h in old.hypotheses if redefined(h) is not h}
    on_grid = {
        now: partial(_holds_on_grid, now)
        for each in (A1, A3)
        if (now := changed.get(each.formula)) is not None and _is_kept_by_mixing(now)
    }
    table = TABLE.but(assumed_by_construction=on_grid)
    setting = setting.but(others=tuple(table if s is TABLE else s for s in setting.others))
    for assumption, exponents in ((A4, kappa), (A5, mu)):
        now = changed.get(assumption.formula)
        if (
            now is not None
            and exponents in setting.derived
            and (test := _for_linear_rule(now)) is not None
        ):
            setting = _with_linear_rule(setting, now, test, exponents)
    if dynamics.bounded_excess.formula in changed and _keeps_excess_bounded(redefined):
        grant = setting.assumed_by_construction[dynamics.bounded_excess.formula]
        setting = setting.but(
            assumed_by_construction={changed[dynamics.bounded_excess.formula]: grant}
        )
    if programs.solves_cp1 in setting.oracles:
        setting = concave_programs.with_programs(setting, redefined)
    return setting


def _opened(assumption: Term) -> tuple[list[Term], list[Term], Term]:
    """The variables, the conditions and the conclusion of "for all ..., if ... then ..."."""
    formula, variables = expand(assumption), []
    while formula.op == "forall":
        variables.append(fresh("z", formula.args[0].sort.domain))
        formula = formula.args[0](variables[-1])
    return variables, list(conjuncts(formula.args[0])), formula.args[1]


def _is_kept_by_mixing(assumption: Term) -> bool:
    """A table is interpolated by rounding each entry at random. The same luck for both vectors
    keeps their weak order, and a weak linear relation of payments passes to the expectations."""
    (a, b, *_), conditions, conclusion = _opened(assumption)

    def orders_entries(formula: Term) -> bool:
        if formula.op == "forall":
            return orders_entries(formula.args[0](fresh("k", Buyer)))
        if formula.op == "implies":  # only the template says "if it is a rival"
            return orders_entries(formula.args[1])
        if formula.op not in ("le", "eq"):
            return False
        left, right = formula.args
        if left.op == "number":
            return formula.op == "le" and left.data == 0 and spine(right)[0] in {a, b}
        are_entries = {spine(left)[0], spine(right)[0]} == {a, b}
        return are_entries and left.args[1] is right.args[1]

    def is_linear(term: Term) -> bool:
        if free_variables(term).keys().isdisjoint({a, b}):
            return True
        if term.op == "sum":
            return is_linear(term.args[0](fresh("k", Buyer)))
        if term.op in ("mul", "div") and term.args[term.op == "div"].op != "number":
            return False
        if term.op in ("add", "sub", "neg", "mul", "div"):
            return all(map(is_linear, term.args))
        return spine(term)[0] is pay and spine(term)[1][0] in {a, b}

    is_weak = conclusion.op in ("le", "eq") and all(map(is_linear, conclusion.args))
    return is_weak and all(map(orders_entries, conditions))


def _holds_on_grid(assumption: Term, case: Case) -> bool:
    world = World(size=case.size, symbol=case.__getitem__, samples=case.sample)
    return world.truth(assumption) >= Truth.LIKELY


def _for_linear_rule(assumption: Term) -> Term | None:
    """Where a payment is proportional to the bid, a factor r >= 1 in the bid is the same in the
    payment. So to compare that with r to some power is to compare 1 with the exponent."""
    (a, other, i), conditions, conclusion = _opened(assumption)
    if other.sort == REAL:
        ratio, low, high, is_rise = other, a, scaled(other, a), expand(other >= 1)
    else:
        ratio, low, high, is_rise = a[i] / other[i], other, a, expand(a[i] > other[i])
    if conclusion.op not in ("le", "eq") or is_rise not in set(conditions):
        return None
    sides = []
    for side in conclusion.args:
        factors = [f for f in side.args if f is not pay(low)[i]] if side.op == "mul" else []
        if side is expand(pay(high)[i]):
            sides.append(make("number", (), REAL, Fraction(1)))
        elif len(factors) == 1 and factors[0].op == "exp" and factors[0].args[0].op == "mul":
            exponent, base = factors[0].args[0].args
            is_fixed = free_variables(exponent).keys().isdisjoint({a, other})
            sides += [exponent] if base is log(ratio) and is_fixed else []
    return bind("forall", i, make(conclusion.op, tuple(sides), BOOL)) if len(sides) == 2 else None


def _with_linear_rule(setting: Setting, assumption: Term, test: Term, exponents: Term) -> Setting:
    def holds(case: Case) -> bool:
        is_plain = case.market.mechanism == _LINEAR_RULE and not case.market.options
        return is_plain and case.world.truth(test) == Truth.TRUE

    derived = {symbol: each for symbol, each in setting.derived.items() if symbol is not exponents}
    return replace(setting, derived=derived).but(
        markets=scaled_market("1/2 1/4 1 2", among=[_LINEAR_RULE]),
        draws={exponents: each_of("1 2 1 2 3")},
        assumed_by_construction={assumption: holds},
    )


def _keeps_excess_bounded(redefined: Callable[[Term], Term]) -> bool:
    """Whether the excess is what it was, up to its sign, and the update plainly stays in (0, 1]."""
    a = fresh("a", B.sort)

    def body(defined: Term, *args: Term) -> Term:
        head, symbols = spine(redefined(defined))
        written: Term = head.data.body(*symbols, *args)
        return written

    def is_positive(term: Term) -> bool:
        if term.op in ("mul", "div"):
            return all(map(is_positive, term.args))
        return term.op == "exp" or term is a[buyer] or (term.op == "number" and term.data > 0)

    update = body(dynamics.weights_update, a, buyer)
    is_capped = update.op == "min" and any(x.op == "number" and x.data <= 1 for x in update.args)
    then = fresh("t", dynamics.T.sort)
    excess = substitute(body(dynamics.excess, then, buyer), {redefined(dynamics.weights(then)): a})
    paid = smoothed(a)[buyer]
    is_same = excess in {paid - B[buyer], B[buyer] - paid}
    return is_same and is_capped and all(map(is_positive, update.args))
