"""Each hypothesis about a mechanism, as a statement about one case that can be run.

These are the formulas of `claims.model`, with symbols in place of their outer quantifiers.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from pacecheck.claims.mechanism_proofs import sums_and_powers
from pacecheck.claims.mechanism_proofs.lots import beats_own_outcomes, factor, group
from pacecheck.claims.model import assumptions, bid_maximizing
from pacecheck.claims.model.definitions import in_unit_box, nonnegative, scaled
from pacecheck.claims.model.symbols import (
    Buyer,
    PaymentRule,
    Vector,
    alpha,
    beta,
    buyer,
    kappa,
    mu,
    pay,
)
from pacecheck.counterexamples.models import abstract
from pacecheck.counterexamples.models.markets import draw_market, draw_multipliers, fractions
from pacecheck.counterexamples.setting import Case, Draw, Setting
from pacecheck.framework import lemma
from pacecheck.logic.evaluation.numbers import Undecided, Undefined, infinitesimal, limit
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import all_of, define, implies, lam, when
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term, expand, spine, variable
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.rules import NoExactForm, Rule

CARRIER = "pay-your-bid"  # a market of this kind is values and budgets and nothing else
_TINY = Fraction(1, 10**60)
_LOWER = fractions("1/2 0 1/4 3/4 1/3 9/10 99/100 1/10")
_FACTORS = fractions("2 4 3/2 11/10 10 1000")


def at_case(hypothesis: Condition, *symbols: Term) -> Term:
    """What the hypothesis says of these values."""
    head, arguments = spine(hypothesis.formula)
    formula = head.data.body(*arguments) if head.op == "definition" else hypothesis.formula
    for symbol in symbols:
        formula = formula.args[0](symbol)
    return formula


CASES = {
    "IR": at_case(assumptions.individually_rational, alpha, buyer),
    "A1": at_case(assumptions.A1, alpha, beta, buyer),
    "A2": at_case(assumptions.A2, group, alpha, beta),
    "A3": at_case(assumptions.A3, alpha, beta),
    "A4": at_case(assumptions.A4, alpha, factor, buyer),
    "A5": at_case(assumptions.A5, alpha, beta, buyer),
}


def premises(case: Term) -> tuple[Term, ...]:
    return kernel.conjuncts(expand(case.args[0]))


@define(r"p_{#3}(#1 v) \text{ is the limit as the bids } #2 \text{ vanish}", Vector, Vector, Buyer)
def is_limit_along(a: Term, d: Term, i: Term) -> Term:
    """Her payment tends to this one, as the zero multipliers are approached along d / t."""

    def near(t: Term) -> Term:
        return lam(Buyer, lambda k: when(a[k] > 0, a[k], d[k] / (abs(t) + 1)))

    return converges(lam(INT, lambda t: pay(near(t))[i]), pay(a)[i])


def _is_limit(case: Case, a: Any, d: Any, i: int) -> bool:
    def paid(h: Any) -> Any:
        return abstract.run(case, [x or (y and y * h) for x, y in zip(a, d, strict=True)])[1][i]

    # A user's rule may do with a bid what only a fraction allows, such as put it in a set. So a
    # jump counts only if plain fractions show it too.
    with infinitesimal(*a, *d) as h, suppress(TypeError, AttributeError, ValueError, Undefined):
        jump = abs(limit(paid(h)) - paid(0))
        if jump == 0 or 2 * abs(paid(_TINY) - paid(0)) > jump:
            return bool(jump == 0)
    raise Undecided("the rule does not run on infinitesimals")


pay_among_bidders = variable("pay_among_bidders", PaymentRule)


def _without_zero_bidders(case: Case) -> Callable[[Any], tuple[Any, ...]]:
    def payments(a: Any) -> tuple[Any, ...]:
        kept, table = [k for k, x in enumerate(a) if x], abstract.bids(case, a)
        if not kept:
            return (Fraction(0),) * len(a)
        try:
            paid = abstract.rule(case).restricted_to(kept).run([table[k] for k in kept])[1]
        except NoExactForm as error:
            raise Undecided(str(error)) from None
        return tuple(paid[kept.index(k)] if x else Fraction(0) for k, x in enumerate(a))

    return payments


def _positive(case: Case) -> tuple[Fraction, ...]:
    return draw_multipliers(case, positive=True)


def _lowering(moves: Callable[[Case, int], bool], steps: tuple[Fraction, ...] = _LOWER) -> Draw:
    return lambda case: tuple(
        a * case.choose(steps) if moves(case, k) else a for k, a in enumerate(case[alpha])
    )


def _some(case: Case, k: int) -> bool:
    return case.choose((True, False, True))


def _bidder_and_zeros(case: Case) -> tuple[Fraction, ...]:
    drawn = enumerate(_positive(case))
    return tuple(a if k == case[buyer] or not _some(case, k) else Fraction(0) for k, a in drawn)


@dataclass(frozen=True)
class Property:
    """A case that fails `case` refutes it. `rate` is the stronger test, at one exponent."""

    name: str
    words: str
    case: Term
    draws: Mapping[Term, Draw] = field(default_factory=dict)
    hypotheses: tuple[Condition, ...] = ()  # those of the claims that it stands for
    rate: Term | None = None

    @property
    def id(self) -> str:
        return f"meets:{self.name}"

    def statement(self, formula: Term | None = None) -> Statement:
        """An implication is split, so that cases that miss its condition are not counted."""
        formula = self.case if formula is None else formula
        if formula.op != "implies":
            return Statement(id=self.id, given=(), conclusion=formula)
        condition, conclusion = formula.args
        return Statement(
            id=self.id,
            given=(Condition(f"the premise of {self.name}", condition),),
            conclusion=conclusion,
        )

    def setting(self, mechanism: str | Rule | None, exponent: Fraction | None = None) -> Setting:
        """For a reference rule, a user's own, or with None whichever a witness names."""

        def market(case: Case) -> Market:
            name = mechanism if isinstance(mechanism, str) else CARRIER
            drawn = draw_market(case, [name], (1, 2, 2, 3, 3, 4), (1, 1, 2, 2, 3))
            kept = {key: x for key, x in drawn.options.items() if key != self.leaves_out}
            return replace(drawn, options=kept, budgets=(Fraction(1),) * drawn.n)

        derived: dict[Term, Draw] = {pay_among_bidders: _without_zero_bidders}
        if isinstance(mechanism, Rule):
            derived[abstract.the_rule] = lambda case: mechanism
        if exponent:
            derived |= dict.fromkeys((kappa, mu), lambda case: (exponent,) * case.market.n)
        found = abstract.ABSTRACT.but(
            markets=market,
            draws={factor: lambda case: case.choose(_FACTORS), **self.draws},
            derived=derived,
            oracles={is_limit_along: _is_limit},
        )
        return replace(found, assumed_by_construction={}, binds=None, scopes=None, others=())

    @property
    def leaves_out(self) -> str | None:
        """A reserve withholds goods, and the paper's class has none."""
        return "reserves" if self.name == "bid-maximizing" else None


def _grows(case: Term, before: Term, after: Term, *further: Term) -> Term:
    """What every positive exponent implies: a positive payment becomes larger."""
    positive = pay(before)[buyer] > 0
    return implies(all_of(case.args[0], *further, positive), pay(after)[buyer] > pay(before)[buyer])


@lemma(given=[assumptions.positive_kappa, assumptions.A4])
def any_kappa_gives_growth() -> Term:
    return _grows(CASES["A4"], alpha, scaled(factor, alpha), factor > 1)


@lemma(given=[assumptions.positive_mu, assumptions.A5])
def any_mu_gives_growth() -> Term:
    return _grows(CASES["A5"], beta, alpha)


def _by_growth(
    hypothesis: Condition, ratio: Term, exponents: Term, *at: Term
) -> Callable[[Proof], None]:
    def script(p: Proof) -> None:
        condition, conclusion = p.goal.args
        with p.given(*condition.args):
            sign = p.hypothesis(p.statement.given[0]).at(buyer)
            grows = p.use(
                sums_and_powers.power_exceeds_one,
                {sums_and_powers.x: ratio, sums_and_powers.f: exponents[buyer]},
                by=sign,
            )
            p.have("so it grows", conclusion, by=[grows, p.hypothesis(hypothesis).at(*at)])

    return script


any_kappa_gives_growth.proof(_by_growth(assumptions.A4, factor, kappa, alpha, factor, buyer))
any_mu_gives_growth.proof(
    _by_growth(assumptions.A5, alpha[buyer] / beta[buyer], mu, alpha, beta, buyer)
)

_IS_BIDDING = in_unit_box(alpha) & (alpha[buyer] > 0)
_PAYS_HER_BID = at_case(bid_maximizing.pay_your_bid, alpha, buyer)
_OUTBIDS = at_case(beats_own_outcomes, alpha, beta)
_ALL = (
    Property(
        "IR",
        "nobody pays more than she bid for what she gets",
        CASES["IR"],
        hypotheses=(assumptions.individually_rational,),
    ),
    Property(
        "A1",
        "when only her rivals bid less, a buyer pays no less",
        CASES["A1"],
        {beta: _lowering(lambda case, k: k != case[buyer] and _some(case, k))},
        (assumptions.A1,),
    ),
    Property(
        "A2",
        "a group that pays something pays more when all of it bids more",
        CASES["A2"],
        {alpha: _positive, beta: _lowering(lambda case, k: case[group][k])},
        (assumptions.A2,),
    ),
    Property(
        "A3",
        "higher bids bring no less revenue",
        CASES["A3"],
        {beta: _lowering(_some)},
        (assumptions.A3,),
    ),
    Property(
        "A4",
        "scaling up all bids scales each payment by a power of the factor",
        any_kappa_gives_growth.conclusion,
        {alpha: _positive},
        (assumptions.A4,),
        CASES["A4"],
    ),
    Property(
        "A5",
        "scaling up her own bid scales her payment by a power of the factor",
        any_mu_gives_growth.conclusion,
        {
            alpha: _positive,
            beta: _lowering(lambda case, k: k == case[buyer], (_LOWER[0], *_LOWER[2:])),
        },
        (assumptions.A5,),
        CASES["A5"],
    ),
    Property(
        "vanishing",
        "her payment is continuous as other bids fall to zero",
        implies(_IS_BIDDING & in_unit_box(beta), is_limit_along(alpha, beta, buyer)),
        {alpha: _bidder_and_zeros},
        (assumptions.vanishing_bids,),
    ),
    Property(
        "zero-bids",
        "her payment stays the same when those who bid nothing leave",
        implies(_IS_BIDDING, pay(alpha)[buyer] == pay_among_bidders(alpha)[buyer]),
        {alpha: _bidder_and_zeros},
    ),
    Property(
        "bid-maximizing",
        "it picks the outcome with the largest total bid, and each pays her bid",
        implies(nonnegative(alpha) & nonnegative(beta), _PAYS_HER_BID.args[1] & _OUTBIDS.args[1]),
        hypotheses=(bid_maximizing.bid_maximizing, *bid_maximizing.CONVEX, *bid_maximizing.RULE),
    ),
)
PROPERTIES = {each.name: each for each in _ALL}
