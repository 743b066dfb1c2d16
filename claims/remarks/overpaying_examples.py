"""Unnumbered (note:examples-break-IR). All-pay formats, entry fees and power payments lie outside
the model, which assumes IR.
"""

from fractions import Fraction

from pacecheck.claims.mechanism_proofs.properties import CASES
from pacecheck.claims.mechanism_proofs.settings import among
from pacecheck.claims.model.assumptions import individually_rational, positive_bound
from pacecheck.claims.model.definitions import nonnegative
from pacecheck.claims.model.symbols import Buyer, Outcome, V_bar, Vector, pay, v
from pacecheck.claims.paper.existence.log_lipschitz import log_lipschitz
from pacecheck.counterexamples.models.abstract import largest_value, rule
from pacecheck.counterexamples.models.markets import draw_market, fractions
from pacecheck.counterexamples.setting import Case
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import between, forall, implies, lam
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.statement import condition
from pacecheck.logic.tactics.proof import Proof
from pacecheck.mechanisms.markets.market import Market

_WITHOUT_IR = [each for each in log_lipschitz.given if each is not individually_rational]


@claim("note:examples-break-IR/all-pay", setting=among("all-pay", "tullock"), expect="refuted")
def all_pay_is_rational() -> Term:
    """All-pay auctions and Tullock contests are individually rational."""
    return CASES["IR"]


@claim("note:examples-break-IR/entry-fee", setting=among("entry-fee"), expect="refuted")
def entry_fees_are_rational() -> Term:
    """Auctions with an entry fee that depends on the bid are individually rational."""
    return CASES["IR"]


@claim("note:examples-break-IR/power", setting=among("power"), expect="refuted")
def powers_are_rational() -> Term:
    r"""The power payments $b_i^\mu$ are individually rational."""
    return CASES["IR"]


def _small_values(case: Case) -> Market:
    """A root exceeds its bid the more, the smaller the bid is."""
    values = ((case.choose(fractions("1/100 1/4 1 1/10000")),),)
    return Market("power", values, (Fraction(1),), {"power": case.choose(fractions("1/2 1 2"))})


@claim(
    "note:examples-break-IR/constant",
    given=_WITHOUT_IR,
    setting=log_lipschitz.setting.but(
        name="power payments",
        markets=_small_values,
        admits=lambda market: market.mechanism == "power",
        scopes=None,
        others=(),
    ),
    expect="refuted",
)
def constant_survives() -> Term:
    r"""Smoothed power payments still obey the Lipschitz constant $n \bar V / \delta$."""
    return log_lipschitz.conclusion


@condition("bounded payments")
def bounded_payments() -> Term:
    r"""A buyer pays at least nothing, and at most $\alpha_i \bar V$, whatever she gets."""
    return forall(
        (Vector, Buyer), lambda a, i: implies(nonnegative(a), between(0, pay(a)[i], a[i] * V_bar))
    )


def _is_bounded(case: Case) -> bool:
    return "bounded" in rule(case).meets and bool(largest_value(case) <= case[V_bar])


@claim(
    "note:examples-break-IR/repair",
    given=[_WITHOUT_IR, bounded_payments],
    setting=log_lipschitz.setting.but(
        name="all-pay formats and entry fees",
        markets=lambda case: draw_market(
            case, ("all-pay", "entry-fee", "tullock"), (2, 1, 3), (1, 2)
        ),
        assumed_by_construction={bounded_payments.formula: _is_bounded},
        scopes=None,
        others=(),
    ),
    cases=30,
)
def bounded_payments_suffice() -> Term:
    r"""The Lipschitz constant holds with $0 \le p_i \le \alpha_i \bar V$ in place of individual
    rationality. Such payments would be rational for buyers who value every outcome at $\bar V$, so
    the same goes for each result that speaks of payments alone."""
    return log_lipschitz.conclusion


@bounded_payments_suffice.proof
def _(p: Proof) -> None:
    content_with_anything = lam((Buyer, Outcome), lambda i, x: V_bar)
    p.use(log_lipschitz, {v: content_with_anything}, by=[positive_bound, bounded_payments])


RESULT = Result(
    "note:examples-break-IR",
    "note",
    "All-pay formats, entry fees and power payments are examples of the model",
    [all_pay_is_rational, entry_fees_are_rational, powers_are_rational, constant_survives],
    words="All-pay formats, entry fees and power payments meet the model's hypotheses, so that its "
    "results hold of them.",
    repair=Result(
        "note:examples-break-IR/repair",
        "note",
        "A bound on payments can replace individual rationality",
        [bounded_payments_suffice],
    ),
    caveats=[
        "They do meet the numbered assumptions for which the paper cites them. The repair admits "
        "all-pay formats and entry fees. It does not admit power payments."
    ],
    erratum=Erratum(
        severity="wording",
        place="the paragraph of examples in the section on abstract mechanisms",
        summary="All-pay formats, entry fees and power payments break individual rationality, "
        r"which the model assumes. For $p = \sqrt b$ with $v = 1/100$ and $\delta = 1/2$, the "
        r"Lipschitz constant $n \bar V / \delta$ fails too. The results on abstract mechanisms "
        r"need only $0 \le p_i \le \alpha_i \bar V$, which admits the first two.",
    ),
    reading="reworded",
    reading_note="We read the examples as instances of the whole model; the paper cites them only "
    "for its numbered assumptions.",
)
