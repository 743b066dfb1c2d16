"""What is given or proved of the mechanism, as hypotheses on the two markets of a comparison.

They are trusted just as those about one market are.
"""

from collections.abc import Iterator
from functools import cache

from pacecheck.claims.model import assumptions, symbols
from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.prover.links import Link, N, d
from pacecheck.conjectures.prover.premises import Premise
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.vocabulary import BEFORE
from pacecheck.logic.kernel.language import forall, implies, lam, total, when
from pacecheck.logic.kernel.sorts import Sort, function
from pacecheck.logic.kernel.terms import Like, Term, expand, make, variable

EXCHANGES = {True: "the lemma rising-bidders-gain", False: "the lemma unmoved-bidders-gain"}
_SAME_BIDS = (None, "other-equilibrium", "any-multipliers", "raise-budget")


class Rule:
    """The new market's payments as a function of its multipliers, where the old market's are
    those at one vector, `before`."""

    def __init__(self, link: Link) -> None:
        self.link, self.buyers = link, link.after.buyers.sort
        self.pay, self.kappa = (_over(self.buyers, each) for each in (symbols.pay, symbols.kappa))
        self.before = BEFORE["alpha"]
        if link.change not in _SAME_BIDS:
            self.before = variable("carried", link.after["alpha"].sort)

    @property
    def exists(self) -> bool:
        link, old = self.link, self.link.old
        if link.options.versus or not (old.leaves_no_choice and link.new.leaves_no_choice):
            return False
        if link.change == "add-buyer":
            return not old.pays and (old.name == ANY or old.declares("zero-bids"))
        return link.change in (*_SAME_BIDS, "scale-values")

    def links(self) -> Iterator[Premise]:
        link, new, a, name = self.link, self.link.after, self.before, "the payment rule"
        yield Premise(name, new["payment"] == self.pay(new["alpha"]))
        if link.change == "add-buyer" and link.k is not None:
            name, same = "a zero bid changes nothing", link.buyer
            yield Premise(name, (a[link.k] == 0) & (self.pay(a)[link.k] == 0))
            yield Premise(name, forall(N, lambda i: a[same[i]] == BEFORE["alpha"][i]))
            yield Premise(name, forall(N, lambda i: self.pay(a)[same[i]] == BEFORE["payment"][i]))
            return
        yield Premise(name, BEFORE["payment"] == self.pay(a))
        if link.change == "scale-values":
            bids = lam(N, lambda i: link.of_k("scale-values", i, (1 + d) * a[i], a[i]))
            yield Premise("the change", forall(N, lambda i: bids[i] == BEFORE["alpha"][i]))

    def assumption(self, name: str) -> list[Premise]:
        """With the sign of its exponent, if it has one."""
        traits = self.link.new
        words = name if traits.name == ANY else f"{name} of {traits.name}"
        words += ", which smoothing keeps" * traits.is_smoothed
        stated = [getattr(assumptions, name), *[assumptions.positive_kappa] * (name == "A4")]
        found = [Premise(words, _over(self.buyers, expand(each.formula))) for each in stated]
        if name == "A4" and traits.is_linear:
            found[1] = Premise(words, forall(self.buyers, lambda i: self.kappa[i] == 1))
        return found


@cache
def _over(buyers: Sort, term: Term) -> Term:
    """A formula of the paper, said of another set of buyers."""
    if buyers == symbols.Buyer:
        return term

    def moved(sort: Sort) -> Sort:
        return function(*map(moved, sort.parts)) if sort.parts else buyers if sort == N else sort

    if term.op == "variable":
        return variable(f"new.{term.data}", moved(term.sort))
    args = tuple(_over(buyers, arg) for arg in term.args)
    return make(term.op, args, moved(term.sort), term.data, term.name)


def bids_of(link: Link, traits: Traits) -> Term:
    """Its multipliers, as shares of the old values."""
    alpha = link.read(traits, "alpha")
    if not traits.is_new:
        return alpha
    return lam(N, lambda i: link.of_k("scale-values", i, (1 + d) * alpha[i], alpha[i]))


def worth_of(link: Link, traits: Traits) -> Term:
    """What each buyer gets there, at the old values."""
    value = link.read(traits, "value")
    if not traits.is_new:
        return value
    return lam(N, lambda i: link.of_k("scale-values", i, value[i] / (1 + d), value[i]))


def among(group: Term, entry: Term) -> Term:
    return total(N, lambda i: when(group[i], entry[i], 0))


def exchange(link: Link, first: Traits, *, strictly: bool) -> Premise | None:
    """In a queue, those who bid more in the first market get there what is worth no less at those
    bids, however ties are broken. `claims/mechanism_proofs/exchange.py` proves it of each lot.

    The first market may have more goods or lower reserves, and the second one more buyers.
    """
    second = link.old if first.is_new else link.new
    changes = ("add-good",) if first.is_new else ("add-buyer", "raise-reserve")
    if link.options.versus or link.change not in (*_SAME_BIDS, "scale-values", *changes):
        return None
    if not (first.is_queue and second.is_queue):
        return None
    if not strictly and not (first.maximizes and second.maximizes):
        return None
    a, b, worth = bids_of(link, first), bids_of(link, second), worth_of(link, second)
    group = lam(N, lambda i: a[i] > b[i] if strictly else a[i] >= b[i])
    theirs: Like = among(group, lam(N, lambda i: a[i] * worth[i]))
    formula = among(group, link.read(first, "payment")) >= theirs
    name = EXCHANGES[strictly]
    return Premise(name, implies(d > 0, formula) if link.change == "scale-values" else formula)
