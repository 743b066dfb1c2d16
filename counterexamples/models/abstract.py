"""Abstract mechanisms made concrete: each reference rule that meets a claim's assumptions."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import Any

from pacecheck.claims.model import assumptions
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Good,
    Outcome,
    V_bar,
    Vector,
    allocate,
    alpha,
    alpha0,
    beta,
    delta,
    gamma,
    kappa,
    mu,
    pay,
    v,
)
from pacecheck.counterexamples.models.equilibrium_draws import put_at_equilibria
from pacecheck.counterexamples.models.markets import draw_market, draw_multipliers, fractions
from pacecheck.counterexamples.models.tables import TABLE, table_scopes
from pacecheck.counterexamples.setting import Carrier, Case, NoCase, Setting, UnitDraw
from pacecheck.logic.evaluation.numbers import Ball, Undecided, enclose
from pacecheck.logic.kernel.sorts import REAL, abstract_sort, function
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.mechanisms import registry
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import CATALOG, NoExactForm, Rule, rule_of

# The name under which a rule declares that it meets each hypothesis on all bids.
DECLARED = {
    assumptions.individually_rational.formula: "IR",
    assumptions.vanishing_bids.formula: "vanishing",
    assumptions.A1.formula: "A1",
    assumptions.A2.formula: "A2",
    assumptions.A3.formula: "A3",
    assumptions.A4.formula: "A4",
    assumptions.A5.formula: "A5",
}


the_rule = variable("rule", abstract_sort("Rule"))  # no formula mentions it; a setting may set it


_to_break = variable("to_break", abstract_sort("Property"))


def breaking(setting: Setting, hypothesis: Term) -> Setting:
    """Draws the rules that do not meet this hypothesis, if it is one that rules declare."""
    if hypothesis not in DECLARED:
        return setting
    return setting.but(derived={_to_break: lambda case: DECLARED[hypothesis]})


def _usually_meets(name: str) -> frozenset[str]:
    return CATALOG[name].plainest.meets


def rule(case: Case) -> Rule:
    found: Rule = case[the_rule]
    return found


def suitable_market(
    buyers: Sequence[int] = (1, 2, 2, 3, 3),
    goods: Sequence[int] = (1, 1, 2),
    among: Sequence[str] = tuple(CATALOG),
) -> Callable[[Case], Market]:
    """Draws markets of the rules that meet whichever of those hypotheses the claim has."""

    def draw(case: Case) -> Market:
        needed = {DECLARED[h] for h in case.statement.hypotheses if h in DECLARED}
        names = [name for name in among if needed <= _usually_meets(name)]
        if _to_break in case.setting.derived:
            # Of the rules that break IR, only this one charges more than any bid.
            others = [*names, *(["power"] * 2 if needed <= _usually_meets("power") else [])]
            names = [n for n in others if case[_to_break] not in _usually_meets(n)] or names
        market = draw_market(case, names or among, buyers, goods)
        if not needed <= rule_of(market).meets:
            raise NoCase("with these options the rule breaks a hypothesis")
        return market

    return draw


def bids(case: Case, multipliers: Sequence[Any]) -> list[list[Any]]:
    if any(a < 0 for a in multipliers):
        raise Undecided("a mechanism takes no negative bid")
    rows = zip(multipliers, case.market.values, strict=True)
    return [[a * value if value else value for value in row] for a, row in rows]


def _exactly(compute: Callable[[Any], Any], table: list[list[Any]]) -> Any:
    """In rationals if the rule can do that, and otherwise in intervals."""
    try:
        return compute(table)
    except NoExactForm:
        try:
            return compute([[Ball(enclose(bid)) if bid else bid for bid in row] for row in table])
        except NoExactForm as error:
            raise Undecided(str(error)) from None


def run(case: Case, multipliers: Sequence[Any]) -> Any:
    """The allocation and the payments."""
    return case.once(
        ("run", *multipliers), lambda: _exactly(rule(case).run, bids(case, multipliers))
    )


def smoothed_payments(case: Case, multipliers: Sequence[Any]) -> Any:
    def compute(table: Any) -> Any:
        width = case[delta]
        if width >= 1:
            raise Undecided("smoothing needs a width below 1")
        if width == 0:
            return rule(case).run(table)[1]
        if width < 0:  # a factor between 1 and 1 - delta is 1 - delta times one below 1
            table = [[bid * (1 - width) for bid in row] for row in table]
            width = width / (width - 1)
        return rule(case).smoothed_payments(table, width)

    return case.once(("smoothed", *multipliers), lambda: _exactly(compute, bids(case, multipliers)))


def _payments_under(case: Case, payment_rule: Term, multipliers: Sequence[Any]) -> Any:
    is_smoothed = payment_rule is smoothed
    return smoothed_payments(case, multipliers) if is_smoothed else run(case, multipliers)[1]


def valuations(case: Case) -> tuple[Callable[[Any], Any], ...]:
    def of(i: int) -> Callable[[Any], Any]:
        row = case.market.values[i]
        return lambda x: sum((a * b for a, b in zip(row, x[i], strict=True)), Fraction(0))

    return tuple(map(of, range(case.market.n)))


def _largest_shares(case: Case) -> tuple[tuple[Fraction, ...], ...]:
    goods = range(case.market.m)
    return tuple(tuple(rule(case).largest_share(i, j) for j in goods) for i in range(case.market.n))


def largest_value(case: Case) -> Fraction:
    """A bound for every outcome, since each share is between 0 and its largest."""
    return Fraction(max(value(_largest_shares(case)) for value in valuations(case)))


def _is_outcome(case: Case, x: Any) -> bool:
    rows = zip(x, _largest_shares(case), strict=True)
    return all(0 <= a <= b for row in rows for a, b in zip(*row, strict=True))


def outcome_at(case: Case, scores: Sequence[Sequence[Any]]) -> Any:
    """What the rule hands out at bids that need not follow the values. It is surely feasible."""
    high = 1 + max((abs(x) for x in _numbers_in(tuple(case.market.options.values()))), default=0)
    table = [[high * score for score in row] for row in scores]  # above any reserve or threshold
    return _exactly(rule(case).run, table)[0]


def _numbers_in(options: Any) -> list[Fraction]:
    return [x for o in options for x in _numbers_in(o)] if isinstance(options, tuple) else [options]


def draw_outcome(case: Case) -> Any:
    """The rule's own at some multipliers, or at any other bids."""
    if case.choose((True, False)):
        return run(case, draw_multipliers(case))[0]
    return outcome_at(case, [[case.choose((0, 1, 2)) for _ in r] for r in case.market.values])


def sample_outcomes(case: Case) -> list[Any]:
    """Those at which one buyer bids alone, and the one at which each bids her values."""
    values = case.market.values
    unit = min((x for row in values for x in row if x), default=1)
    scores = [[x / unit for x in row] for row in values]
    alone = ([[x * (i == k) for x in r] for k, r in enumerate(scores)] for i in range(len(values)))
    found = []
    for table in (*alone, scores):
        with suppress(Undecided):
            found.append(outcome_at(case, table))
    return found


def _grid(case: Case) -> list[tuple[Fraction, ...]]:
    points = product(fractions("1 1/2 0"), repeat=case.market.n)
    return list(islice(points, 0, None, max(1, 3**case.market.n // 9) | 1))


def _some_budget_binds(case: Case) -> bool:
    """Whether someone would overspend, were nobody paced."""
    try:
        payments = run(case, (Fraction(1),) * case.market.n)[1]
        return any(p > budget for p, budget in zip(payments, case.market.budgets, strict=True))
    except Undecided:
        return False


def _declares(name: str) -> Callable[[Case], bool]:
    return lambda case: name in rule(case).meets


def _values_are_bounded(case: Case) -> bool:
    return bool(largest_value(case) <= case[V_bar])


ABSTRACT = Setting(
    name="abstract mechanisms",
    markets=suitable_market(),
    aim=partial(put_at_equilibria, _payments_under),
    ranges="multipliers lie in [0, 1]",
    sizes={Buyer: lambda case: case.market.n, Good: lambda case: case.market.m},
    carriers={
        Outcome: Carrier(
            like=function(Buyer, Good, REAL),
            draw=draw_outcome,
            contains=_is_outcome,
        )
    },
    draws={
        V_bar: lambda case: (largest_value(case) or Fraction(1)) * case.choose((1, 1, 1, 2)),
        delta: UnitDraw(lambda case: case.choose(fractions("1/2 1/4 3/4 1/10 9/10 1/100"))),
        gamma: UnitDraw(lambda case: case.choose(fractions("1/2 1/4 3/4 1/10 9/10"))),
        alpha: UnitDraw(draw_multipliers),
        beta: UnitDraw(draw_multipliers),
        alpha0: UnitDraw(lambda case: draw_multipliers(case, positive=True)),
    },
    derived={
        the_rule: lambda case: rule_of(case.market),
        B: lambda case: case.market.budgets,
        v: valuations,
        allocate: lambda case: lambda a: run(case, a)[0],
        pay: lambda case: lambda a: run(case, a)[1],
        kappa: lambda case: (rule(case).kappa or Fraction(1),) * case.market.n,
        mu: lambda case: (rule(case).mu or Fraction(1),) * case.market.n,
    },
    samples={Vector: _grid, Outcome: sample_outcomes},
    oracles={smoothed: smoothed_payments},
    assumed_by_construction={
        **{formula: _declares(name) for formula, name in DECLARED.items()},
        assumptions.bounded_values.formula: _values_are_bounded,
        # Each rule is a finite program of arithmetic and comparisons.
        assumptions.measurable_payments.formula: lambda case: True,
    },
    binds=_some_budget_binds,
    scopes=table_scopes,
    others=(TABLE,),
)

# The rules whose expected payments are rational, so that no comparison is left undecided.
EXACTLY_SMOOTHED = registry.names(lambda record: record.exactly_smoothed)
SMOOTHED = ABSTRACT.but(name="smoothed mechanisms", markets=suitable_market(among=EXACTLY_SMOOTHED))
