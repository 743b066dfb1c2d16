"""What may be assumed of the mechanism in one of a conjecture's two markets.

Each answer must be true of every market that the options range over, at every way of breaking
ties. Where in doubt it is no, which can only cost a proof.
"""

from dataclasses import dataclass
from functools import cached_property

from pacecheck.claims.mechanism_proofs.theorems import theorem_about
from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.options import ANY, Options
from pacecheck.conjectures.syntax.prices import parse_price
from pacecheck.conjectures.vocabulary import BEFORE, Side
from pacecheck.logic.kernel.terms import subterms
from pacecheck.mechanisms.conditions import Conditions
from pacecheck.mechanisms.polytopes.shapes import one_unit_each
from pacecheck.mechanisms.registry import CATALOG, Mechanism
from pacecheck.mechanisms.symbolic import forms


@dataclass(frozen=True)
class Traits:
    options: Options
    is_new: bool

    @property
    def side(self) -> Side:
        return vocabulary.after(self.options.change) if self.is_new else BEFORE

    @property
    def name(self) -> str:
        return self.options.mechanism_of(self.is_new)

    @property
    def record(self) -> Mechanism | None:
        """None for `any` and for a user's file."""
        return CATALOG.get(self.name)

    @property
    def conditions(self) -> Conditions | None:
        return self.record.conditions if self.record else None

    @property
    def pays(self) -> str | None:
        return self.options.pays_of(self.is_new)

    @property
    def price_may_jump(self) -> bool:
        """Whether an equilibrium may mix the prices on the two sides of an `if` in `--pays`, and
        so charge neither. Any other formula is continuous where it is defined."""
        if self.pays is None or not self.is_equilibrium:
            return False
        return any(part.op == "if" for part in subterms(parse_price(self.pays)))

    @property
    def is_smoothed(self) -> bool:
        return self.options.is_smoothed(self.is_new)

    @property
    def is_equilibrium(self) -> bool:
        return self.options.is_equilibrium(self.is_new)

    def has(self, key: str) -> bool:
        return key in self.options.keys_of(self.is_new)

    def is_proved(self, property_: str) -> bool:
        """Whether `claims/mechanism_proofs` has it of the catalog's rule."""
        return self.record is not None and theorem_about(self.name, property_) is not None

    def declares(self, property_: str) -> bool:
        return self.record is not None and property_ in self.record.plainest.meets

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        """Those of A1 to A4 that its payments meet. Each holds on every draw, so in expectation."""
        # Of the symbolic forms, only that of a pay-your-bid queue has reserves.
        if self.pays or (self.has("reserves") and not self.charges_bids):
            return ()
        meets = self.options.given.__contains__ if self.name == ANY else self.is_proved
        return tuple(filter(meets, ("A1", "A2", "A3", "A4")))

    @property
    def is_rational(self) -> bool:
        return not self.pays and (self.name == ANY or self.is_proved("IR"))

    @property
    def charges_bids(self) -> bool:
        """Before any smoothing."""
        own = self.conditions.pays_bid if self.conditions else self.is_proved("pay-your-bid")
        return own and not self.pays

    @property
    def pays_bid(self) -> bool:
        return self.charges_bids and not self.is_smoothed

    @property
    def is_priced(self) -> bool:
        """Whether one unit of each good goes to its highest bid."""
        return self.conditions is not None and self.conditions.priced and not self.is_smoothed

    @property
    def has_unit_supply(self) -> bool:
        """Whether the outcomes are all the ways to divide one unit of each good."""
        return self.record is not None and self.record.space is one_unit_each

    @property
    def has_whole_goods(self) -> bool:
        """Whether the limits on sums keep each share at most 1."""
        return self.has_unit_supply or (self.conditions is not None and self.conditions.whole_goods)

    @property
    def is_linear(self) -> bool:
        """Whether its exponent in A4 is 1."""
        encoding = self.record.symbolic if self.record else None
        if encoding is None or "A4" not in self.assumptions:
            return False
        return encoding.form.elasticity is forms.exponent and forms.linear in encoding.facts

    @property
    def picks_best_total(self) -> bool:
        """Before any smoothing."""
        if self.has("reserves"):
            return False
        if self.conditions:
            return self.conditions.maximizes or self.conditions.priced
        return self.is_proved("bid-maximizing")

    @property
    def maximizes(self) -> bool:
        return self.picks_best_total and not self.is_smoothed

    @property
    def is_queue(self) -> bool:
        """Whether each lot serves the highest bids until it runs out, and they pay their bids."""
        form = self.record and self.record.symbolic and self.record.symbolic.form
        return form is forms.QUEUE and self.pays_bid

    @property
    def leaves_no_choice(self) -> bool:
        """Whether the multipliers fix the payments, with no tie to break."""
        if self.name == ANY or self.is_smoothed or not self.is_equilibrium:
            return True
        return self.declares("continuous") and not self.pays and not self.has("reserves")


def both(options: Options) -> list[Traits]:
    """The market, and the one that `new.` speaks of, if any."""
    return [Traits(options, is_new) for is_new in (False, True)[: 1 + options.compares]]
