"""The field's standard arguments for comparing two markets, as lemmas for the automatic proof.

Each shows that one market's multipliers, the rival's, lie below those of the other, an
equilibrium, because they are feasible there. The consequences for prices and revenue follow.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial

from pacecheck.claims.lemmas.properties import patterns
from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.prover import links, rule_facts
from pacecheck.conjectures.prover.dynamics import payments_follow, round_in_logs
from pacecheck.conjectures.prover.links import M, N
from pacecheck.conjectures.prover.pair import Pair
from pacecheck.conjectures.prover.rule_facts import Rule, among, bids_of, worth_of
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.prover.uniqueness import same_multipliers
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import (
    all_of,
    forall,
    implies,
    lam,
    total,
    when,
)
from pacecheck.logic.kernel.terms import FALSE, Term

_STILL_FEASIBLE = {
    False: "the old multipliers are still feasible",
    True: "the new multipliers are feasible in the old market",
}


class Comparisons(Pair):
    @cached_property
    def rule(self) -> Rule:
        return Rule(self.link)

    def lemmas(self, *, conditional: bool = False) -> list[Theorem]:
        """If `conditional`, those that rest on a feasibility which the hypotheses do not give."""
        found: list[Theorem] = []
        for argument in self._arguments(conditional):
            with suppress(ProofError):
                found += argument()
        return found

    def _arguments(self, conditional: bool) -> Iterator[Callable[[], list[Theorem]]]:
        link = self.link
        if link.options.dynamics in ("borgs", "weights") and not conditional:
            yield partial(round_in_logs, self)
            yield from [partial(payments_follow, self)] * (link.options.dynamics == "borgs")
        if link.change == "split-buyer" or (
            link.change == "other-equilibrium" and not link.old.is_queue
        ):
            yield from [partial(same_multipliers, self)] * (
                link.old.maximizes and link.old.pays_bid and not conditional
            )
        for rival, settled in (self.sides, self.sides[::-1]):
            if settled.is_equilibrium and self.rule.exists:
                yield partial(self._by_assumptions, rival, settled, conditional)
            elif settled.is_equilibrium:
                yield partial(self._by_exchange, rival, settled, conditional)

    def _provided(
        self, words: str, condition: Term, known: list[Theorem], conditional: bool,
        argument: Callable[[Theorem], list[Theorem]],
    ) -> list[Theorem]:  # fmt: skip
        try:
            met = self.p.have(words, condition, by=known, effort=0)
        except ProofError:
            if not conditional:
                raise
            with self.p.given(condition) as block:
                parts = argument(block.assumed[0])
                self.p.last = kernel.step(all_of(*(each.formula for each in parts)), parts)
            return [block.theorem]
        return [] if conditional else argument(met)

    # For a rule with no ties: the paper's assumptions.

    def _by_assumptions(self, rival: Traits, settled: Traits, conditional: bool) -> list[Theorem]:
        rule, p, met = self.rule, self.p, self.link.new.assumptions
        if "A1" not in met:
            return []
        a, b = (each.side["alpha"] if each.is_new else rule.before for each in (rival, settled))
        pair = patterns.Comparison(rule.pay, self._budgets(settled), a, b)
        known = self.buyers + self.bench.assumed(
            [*rule.links(), *links.nobody_else(self.link.change)]
        )
        A = {name: self.bench.assumed(rule.assumption(name)) for name in met}
        A1 = A["A1"][0]

        def argument(both: Theorem) -> list[Theorem]:
            found, order = [], None
            if "A4" in A:
                order = patterns.largest_ratio(
                    p, pair, both, A1, A["A4"][0], rule.kappa, A["A4"][1]
                )
            elif "A2" in A:
                order = patterns.those_who_rise(p, pair, both, A1, A["A2"][0])
            if order:
                found += self._ordered(rival, settled, [order, *known])
                found += self._unmoved_pay_less(rival, settled, [A1.at(b, a), order, both, *known])
            if "A3" in A and self.wants_revenue:
                most = patterns.earns_most(p, pair, both, A1, A["A3"][0])
                found += self._revenue(rival, settled, [most, *known])
            return found

        words = f"{_STILL_FEASIBLE[rival.is_new]}, and the others are an equilibrium"
        return self._provided(
            words, pair.is_feasible & pair.is_settled, known, conditional, argument
        )

    def _budgets(self, settled: Traits) -> Term:
        """The largest at which it is still an equilibrium, of those of the two markets."""
        raised, own = self.link.after["budget"], settled.side
        if settled.is_new or self.link.change != "raise-budget":
            return raised
        return lam(N, lambda i: when(own["alpha"][i] < 1, own["budget"][i], raised[i]))

    def _unmoved_pay_less(
        self, rival: Traits, settled: Traits, known: list[Theorem]
    ) -> list[Theorem]:
        if self.wanted.isdisjoint(("payment", "revenue", "liquid_welfare")):
            return []
        a, b, paid, now = (
            *(bids_of(self.link, each) for each in (rival, settled)),
            *(self.link.read(each, "payment") for each in (rival, settled)),
        )
        eased = forall(N, lambda i: implies(a[i] == b[i], now[i] <= paid[i]))
        return [self.p.have("by A1, whoever bids the same pays no more", eased, by=known)]

    def at_two_points(self) -> list[Theorem]:
        """Each assumption, at just the two vectors of multipliers."""
        if not self.rule.exists:
            return []
        found = self.bench.assumed([*self.rule.links(), *links.nobody_else(self.link.change)])
        a, b = self.rule.before, self.link.after["alpha"]
        for name in set(self.link.new.assumptions) & {"A1", "A3"}:
            (law,) = self.bench.assumed(self.rule.assumption(name))
            found += [law.at(a, b), law.at(b, a)]
        return [*found, kernel.extensionality(a, b)]

    # For a queue, at any way of breaking ties: the exchange between those who rise and the rest.

    def _by_exchange(self, rival: Traits, settled: Traits, conditional: bool) -> list[Theorem]:
        link, p = self.link, self.p
        if (premise := rule_facts.exchange(link, rival, strictly=True)) is None:
            return []
        a, b, worth = bids_of(link, rival), bids_of(link, settled), worth_of(link, settled)
        paid, spent = link.read(rival, "payment"), link.read(settled, "payment")
        higher = lam(N, lambda i: a[i] > b[i])

        def argument(feasible: Theorem) -> list[Theorem]:
            (h,) = p.fix("h", N)
            bid_for = lam(N, lambda i: a[i] * worth[i])
            with p.given(h, higher[h]) as anyone:
                each = p.have(
                    "at her higher bid, such a buyer's other bundle costs more than she pays",
                    forall(N, lambda i: implies(higher[i], paid[i] < bid_for[i])),
                    by=[feasible, self.within("alpha", "payment", "value", sums=False)],
                )
                more = among(higher, paid) < among(higher, bid_for)
                summed = p.by_summing("sum over all such buyers", more, by=each, using=[h])
                gain = [*self.bench.assumed([premise]), *self.buyers]
                p.have(
                    "but those who bid more get no less, so this is absurd", FALSE, [summed, gain]
                )
            order = p.have(self._order_words(rival), self._order(rival, settled), by=anyone)
            found = [order, *self._prices(rival, settled, order)]
            if self.wants_revenue and not conditional:
                found += self._revenue(rival, settled, [order]) + self._gain(rival, settled, order)
            return found

        condition = forall(N, lambda i: implies(higher[i], (paid[i] <= spent[i]) & (spent[i] > 0)))
        words = f"{_STILL_FEASIBLE[rival.is_new]}, and whoever is paced spends her budget"
        return self._provided(words, condition, self.buyers, conditional, argument)

    def _gain(self, rival: Traits, settled: Traits, order: Theorem) -> list[Theorem]:
        """Shill-proofness, and its kin: the old buyers pay more only as their budgets grow."""
        link, p = self.link, self.p
        premise = rule_facts.exchange(link, rival, strictly=False)
        if premise is None or not rival.is_equilibrium or link.change == "scale-values":
            return []
        paid, spent = link.read(rival, "payment"), link.read(settled, "payment")
        growth = lam(N, lambda i: link.read(settled, "budget")[i] - link.read(rival, "budget")[i])
        sums = [total(N, lambda i, f=f: f[i]) for f in (spent, paid, growth)]
        is_raised = link.change == "raise-budget"
        bound = p.by_summing(
            "sum over those who rise, who had spent their budgets, and the rest, who pay no more",
            sums[0] <= (sums[1] + sums[2] if is_raised else sums[1]),
            by=[order, self.buyers, self.bench.assumed([premise])],
        )
        slack: Term | int = vocabulary.AMOUNT if is_raised else 0
        if link.change == "add-buyer" and link.k is not None:
            slack = settled.side["payment"][link.k]
        revenue = rival.side["revenue"]
        goal = settled.side["revenue"] <= (revenue + slack if isinstance(slack, Term) else revenue)
        known = [bound, *self.about_revenue(with_bids=False)]
        return [self.bench.show("in terms of revenue", goal, known)]

    # Consequences of the order.

    def _order(self, rival: Traits, settled: Traits) -> Term:
        a, b = bids_of(self.link, rival), bids_of(self.link, settled)
        return forall(N, lambda i: a[i] <= b[i])

    def _order_words(self, rival: Traits) -> str:
        return f"so no buyer's bids {'rise' if rival.is_new else 'fall'}"

    def _ordered(self, rival: Traits, settled: Traits, known: list[Theorem]) -> list[Theorem]:
        order = self._order(rival, settled)
        return [self.p.have(self._order_words(rival), order, by=known)]

    def _prices(self, rival: Traits, settled: Traits, order: Theorem) -> list[Theorem]:
        if "price" not in self.wanted or not rival.is_priced:
            return []
        low, high = (
            lam(M, lambda j, t=t: t.side["price"][self.link.good[j] if t.is_new else j])
            for t in (rival, settled)
        )
        known = [order, *self.within("alpha", "v", "price", "reserve")]
        goal = forall(M, lambda j: low[j] <= high[j])
        return [self.bench.show("a price is a highest bid", goal, known)]

    def _revenue(self, rival: Traits, settled: Traits, known: list[Theorem]) -> list[Theorem]:
        """Nothing, where a reserve or an added good keeps it from following."""
        is_direct = self.rule.exists
        if not is_direct and (not settled.maximizes or self.link.change == "add-good"):
            return []
        goal = rival.side["revenue"] <= settled.side["revenue"]
        words = (
            "in terms of revenue" if is_direct else "the outcome beats the other, at higher bids"
        )
        return [self.bench.show(words, goal, known + self.about_revenue(with_bids=not is_direct))]
