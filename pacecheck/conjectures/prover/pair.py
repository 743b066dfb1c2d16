"""The two markets of a comparison, and the hypotheses that each argument about them draws on."""

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.prover.links import NEWCOMER, Link
from pacecheck.conjectures.prover.workbench import Workbench
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    operations_in,
)
from pacecheck.logic.kernel.terms import Term

_OWN = ("alpha", "payment", "budget", "value")


class Pair:
    """`wanted` are the conjecture's symbols: no lemma is proved about anything else."""

    def __init__(self, bench: Workbench, wanted: set[Term]) -> None:
        self.bench, self.p, self.link = bench, bench.proof, Link(bench.conjecture.options)
        self.wanted = {symbol.data.removeprefix("new.") for symbol in wanted}
        self.sides = (self.link.old, self.link.new)
        self.buyers = self.within(*_OWN, sums=False, assumed=True)

    def within(self, *names: str, sums: bool | None = None, assumed: bool = False) -> list[Theorem]:
        """The hypotheses on these quantities alone: those with sums, those without, or all."""
        link = self.link
        symbols = [traits.side[name] for traits in self.sides for name in names]
        symbols += [*vocabulary.concerned(link.change).values(), link.buyer, link.good]
        symbols += [NEWCOMER, vocabulary.WIDTH, vocabulary.STEP]
        known = self.bench.within(symbols, self.bench.assumed(self.bench.own if assumed else ()))
        return [each for each in known if sums in (None, "sum" in operations_in(each.formula))]

    @property
    def wants_revenue(self) -> bool:
        return not self.wanted.isdisjoint(("revenue", "welfare", "liquid_welfare", "payment"))

    def about_revenue(self, *, with_bids: bool) -> list[Theorem]:
        return self.within("payment", "revenue", "budget", *("alpha", "value") * with_bids)
