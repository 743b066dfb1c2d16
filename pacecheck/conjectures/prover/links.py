"""How the market of `new.` is related to the first one, as hypotheses for the automatic proof.

They are trusted just as those about one market are.
"""

from collections.abc import Iterator

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.options import ANY, Options
from pacecheck.conjectures.prover.hypotheses import (
    FEASIBLE,
    MAXIMAL,
    capped_sum,
    of_one_market,
    total_bid,
)
from pacecheck.conjectures.prover.premises import Premise, numbering
from pacecheck.conjectures.prover.traits import Traits, both
from pacecheck.conjectures.quantities import KEY_WORDS
from pacecheck.conjectures.vocabulary import AMOUNT, BEFORE, ROUND, START, STEP, WIDTH, Numbering
from pacecheck.logic.kernel.language import (
    exists,
    exp,
    forall,
    implies,
    lam,
    maximum,
    minimum,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Like, Term, variable

CHANGE = "the change"
SAME_MARKET = (None, "other-equilibrium", "any-multipliers", "smooth", "raise-reserve")
NEWCOMER = variable("newcomer", vocabulary.MORE_BUYERS.sort)
"""The other half of a buyer who splits."""
N, M, d = BEFORE.buyers.sort, BEFORE.goods.sort, AMOUNT


def hypotheses(options: Options) -> list[Premise]:
    markets = both(options)
    found = [premise for traits in markets for premise in of_one_market(traits)]
    for among in dict.fromkeys(a for each in markets for a in (each.side.buyers, each.side.goods)):
        found += numbering(among)
    found += _parameters(options)
    if options.change == "merge-buyers":
        found += _merger(options)
    elif options.compares:
        link = Link(options)
        found += [*link.market(), *link.keys(), *link.multipliers(), *link.outcomes()]
    return found


def _parameters(options: Options) -> Iterator[Premise]:
    if options.smooth:
        yield Premise("the smoothing width", (WIDTH > 0) & (WIDTH < 1))
    if not options.dynamics:
        return
    new, name = vocabulary.after(None), f"the {options.dynamics} update"
    alpha, payment, B = BEFORE["alpha"], BEFORE["payment"], BEFORE["budget"]
    yield Premise(
        "multipliers stay positive", forall(N, lambda i: (alpha[i] > 0) & (new.alpha[i] > 0))
    )
    yield Premise("the start", forall(N, lambda i: (START[i] > 0) & (START[i] <= 1)), (START,))
    yield Premise("the start", ROUND >= 0, (ROUND,))
    first = implies(ROUND == 0, forall(N, lambda i: alpha[i] == START[i]))
    yield Premise("the start", first, (ROUND, START))
    if options.dynamics == "pace":
        got = BEFORE["value"]
        paced = lam(N, lambda i: when(got[i] > 0, minimum(1, B[i] / got[i]), 1))
        first = implies(ROUND == 0, forall(N, lambda i: new.alpha[i] == paced[i]))
        yield Premise(name, first, (ROUND,))
        return
    yield Premise("the step is positive", STEP > 0)
    if options.dynamics == "borgs":
        up = lam(N, lambda i: minimum(alpha[i] * exp(STEP), 1))
        moved = lam(N, lambda i: when(payment[i] > B[i], alpha[i] * exp(-STEP), up[i]))
    else:
        moved = lam(N, lambda i: minimum(alpha[i] * exp(STEP * (B[i] - payment[i])), 1))
    yield Premise(name, forall(N, lambda i: new.alpha[i] == moved[i]))


class Link:
    """The new market's tables, read at the old market's buyers and goods."""

    def __init__(self, options: Options) -> None:
        self.options, self.change = options, options.change
        self.old, self.new = Traits(options, False), Traits(options, True)
        self.after = self.new.side
        self.k, self.g = (vocabulary.concerned(self.change).get(letter) for letter in "kg")
        buyers, goods = self.after.buyers.kept, self.after.goods.kept
        self.buyer = lam(N, lambda i: i) if buyers is None else buyers
        self.good = lam(M, lambda j: j) if goods is None else goods

    def read(self, traits: Traits, name: str) -> Term:
        table = traits.side[name]
        return lam(N, lambda i: table[self.buyer[i]]) if traits.is_new else table

    def of_k(self, change: str, i: Term, then: Term, otherwise: Like) -> Like:
        """`then` for the buyer k of this change."""
        if self.change != change or self.k is None:
            return otherwise
        return when(i == self.k, then, otherwise)

    def market(self) -> Iterator[Premise]:
        new, old, k, g, change = self.after, BEFORE, self.k, self.g, self.change
        name = "the market is the same" if change in SAME_MARKET[:3] else CHANGE

        def budget(i: Term) -> Like:
            B = old["budget"][i]
            return self.of_k("raise-budget", i, B + d, self.of_k("split-buyer", i, B - d, B))

        def value(i: Term, j: Term) -> Like:
            v = old["v"][i][j]
            if change == "raise-value" and g is not None:
                return self.of_k(change, i, when(j == g, v + d, v), v)
            return self.of_k("scale-values", i, (1 + d) * v, v)

        yield Premise(name, forall(N, lambda i: new["budget"][self.buyer[i]] == budget(i)))
        values = forall((N, M), lambda i, j: new["v"][self.buyer[i]][self.good[j]] == value(i, j))
        yield Premise(name, values, (old["v"],))
        if added := _added(change):
            before = old.goods if change == "add-good" else old.buyers
            yield from _addition(before, vocabulary.NUMBERINGS[added[0].sort], added[0])
        if change in ("add-buyer", "split-buyer"):
            yield Premise(name, d == new["budget"][added[0]])
        elif "d" in vocabulary.concerned(change):
            yield Premise(name, (d > 0) & (d < 1) if change == "smooth" else d > 0)
        if change == "split-buyer" and k is not None:
            twin = forall(M, lambda j: new["v"][NEWCOMER][j] == old["v"][k][j])
            yield Premise(name, twin, (old["v"],))

    def keys(self) -> Iterator[Premise]:
        for word, (key, axes) in KEY_WORDS.items():
            if not self.new.has(key) or len(axes) > 1:
                continue
            old, new = BEFORE[word], self.after[word]
            if key == "reserves" and self.change == "raise-reserve" and self.g is not None:
                base = old if self.old.has(key) else lam(M, lambda j: 0)
                raised = lam(M, lambda j, r=base: r[j] + when(j == self.g, d, 0))
                yield Premise(CHANGE, forall(M, lambda j, r=new, s=raised: r[j] == s[j]), (new,))
                if not self.old.has(key):
                    yield Premise(CHANGE, forall(M, lambda j, r=old: r[j] == 0), (old,))
            elif self.old.has(key) and old.sort == REAL:
                yield Premise(CHANGE, new == old, (new,))
            elif self.old.has(key):
                same = self.buyer if axes == "b" else self.good
                kept = forall(old.sort.domain, lambda i, a=old, b=new, f=same: b[f[i]] == a[i])
                yield Premise(CHANGE, kept, (new,))

    def multipliers(self) -> Iterator[Premise]:
        if self.options.at != ANY or self.change == "any-multipliers" or self.options.dynamics:
            return
        name, new = "the multipliers are kept", self.after
        yield Premise(name, forall(N, lambda i: new.alpha[self.buyer[i]] == BEFORE.alpha[i]))
        if self.change == "split-buyer" and self.k is not None:
            yield Premise(name, new.alpha[NEWCOMER] == BEFORE.alpha[self.k])

    @property
    def shares_outcomes(self) -> bool:
        """Whether an outcome of one market is, but for the change, an outcome of the other."""
        old, new = self.old.record, self.new.record
        if old is None or new is None:
            return self.old.name == ANY and not self.options.versus and self.change in SAME_MARKET
        return old.space is new.space

    def outcomes(self) -> Iterator[Premise]:
        if not self.shares_outcomes:
            return
        for source, target in ((self.old, self.new), (self.new, self.old)):
            if source.is_new and self.change == "add-good":
                continue
            if source.is_new and self.change == "split-buyer" and not source.has_unit_supply:
                continue
            yield from self._carried(source, target, "x", "value", ())
            about = (source.side["optimal_liquid_welfare"],)
            yield from self._carried(source, target, "best", "best_value", about)

    def _carried(
        self, source: Traits, target: Traits, outcome: str, values: str, about: tuple[Term, ...]
    ) -> Iterator[Premise]:
        """An outcome of the source is no better, in the target, than what is best there."""
        k, g, own, optimum = (
            self.k,
            self.g,
            self.read(source, values),
            target.side["optimal_liquid_welfare"],
        )

        def moved(i: Term) -> Like:
            if self.change == "raise-value" and k is not None and g is not None:
                gain = d * source.side[outcome][k][g]
                return self.of_k(
                    "raise-value", i, own[i] + (-gain if source.is_new else gain), own[i]
                )
            if self.change == "split-buyer" and source.is_new:
                return self.of_k("split-buyer", i, own[i] + source.side[values][NEWCOMER], own[i])
            scaled = own[i] / (1 + d) if source.is_new else own[i] * (1 + d)
            return self.of_k("scale-values", i, scaled, own[i])

        def guarded(formula: Term) -> Term:
            return implies(d > 0, formula) if self.change == "scale-values" else formula

        if self.change == "raise-value" and k is not None and g is not None:
            yield Premise(FEASIBLE, source.side[outcome][k][g] >= 0, about)
        worth, alpha = lam(N, moved), self.read(target, "alpha")
        # The halves of a split buyer can share her bundle in proportion to their budgets.
        payers = self.old if self.change == "split-buyer" and target.has_unit_supply else target
        reached = capped_sum(worth, self.read(payers, "budget")) <= optimum
        yield Premise("the meaning of the optimum", guarded(reached), (*about, optimum))
        if not target.maximizes:
            return
        bid = total_bid(alpha, worth)
        if (
            self.change == "split-buyer"
            and target.is_new
            and target.has_unit_supply
            and k is not None
        ):
            bid += maximum(self.after.alpha[NEWCOMER] - alpha[k], 0) * own[k]  # to the keener half
        yield Premise(MAXIMAL, guarded(bid <= target.side.total_bid), about)


def _added(change: str | None) -> list[Term]:
    """The buyer or the good that the change adds, if it adds one."""
    if change in ("add-buyer", "add-good"):
        return [vocabulary.concerned(change)["k" if change == "add-buyer" else "g"]]
    return [NEWCOMER] * (change == "split-buyer")


def _addition(before: Numbering, more: Numbering, added: Term) -> Iterator[Premise]:
    kept = more.kept
    assert kept is not None
    yield Premise(CHANGE, more.count == before.count + 1, (more.count,))
    yield Premise(CHANGE, forall(before.sort, lambda i: kept(i) != added))
    same = forall(before.sort, lambda i: more.number(kept(i)) == before.number(i))
    yield Premise(CHANGE, same & (more.number(added) == before.count), (more.number,))


def nobody_else(change: str | None) -> list[Premise]:
    """Apart from the hypotheses, since it keeps making buyers for them to be tried at."""
    covers = (
        forall(new.sort, lambda h, new=new: (h == new) | _is_kept(h)) for new in _added(change)
    )
    return [Premise(CHANGE, formula) for formula in covers]


def _is_kept(element: Term) -> Term:
    kept = vocabulary.NUMBERINGS[element.sort].kept
    assert kept is not None
    return exists(kept.sort.domain, lambda i: kept(i) == element)


def _merger(options: Options) -> Iterator[Premise]:
    new, k = vocabulary.after(options.change), vocabulary.concerned(options.change)["k"]
    was, rest = new.buyers.origin, new.buyers.sort
    assert was is not None
    B, v, last = BEFORE["budget"], BEFORE["v"], BEFORE.buyers.at(BEFORE.buyers.count - 1)
    yield Premise(CHANGE, new.buyers.count == BEFORE.buyers.count - 1, (new.buyers.count,))
    yield Premise(CHANGE, new["budget"][k] == B[was(k)] + B[last])
    yield Premise(CHANGE, forall(rest, lambda i: implies(i != k, new["budget"][i] == B[was(i)])))

    def value(i: Term, j: Term) -> Term:
        return when(i == k, maximum(v[was(i)][j], v[last][j]), v[was(i)][j])

    yield Premise(CHANGE, forall((rest, M), lambda i, j: new["v"][i][j] == value(i, j)), (v,))
    if Traits(options, True).has_unit_supply:  # she can take both bundles
        best, optimum = BEFORE["best_value"], new["optimal_liquid_welfare"]
        worth = lam(rest, lambda i: when(i == k, best[was(i)] + best[last], best[was(i)]))
        reached = capped_sum(worth, new["budget"]) <= optimum
        yield Premise(
            "the meaning of the optimum", reached, (BEFORE["optimal_liquid_welfare"], optimum)
        )


def split_sums(sums: list[Term], change: str | None) -> Iterator[Premise]:
    """A sum over the larger market is one over the smaller, and one more term."""
    for summed in sums:
        f = summed.args[0]
        kept = vocabulary.NUMBERINGS[f.sort.domain].kept
        rest = list(_added(change))
        if change == "merge-buyers" and f.sort.domain == N:
            kept, rest = vocabulary.FEWER_BUYERS.origin, [BEFORE.buyers.at(BEFORE.buyers.count - 1)]
        if kept is not None:
            smaller = total(kept.sort.domain, lambda i, f=f, kept=kept: f(kept(i)))
            yield Premise(CHANGE, summed == smaller + f(rest[0]))
