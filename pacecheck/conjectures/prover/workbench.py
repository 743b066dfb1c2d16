"""One automatic proof in the making: its hypotheses, its steps so far, and its lemmas."""

from collections.abc import Iterable, Sequence

from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.prover import links
from pacecheck.conjectures.prover.cuts import show
from pacecheck.conjectures.prover.domain import wherever_defined
from pacecheck.conjectures.prover.lemmas import Lemma
from pacecheck.conjectures.prover.premises import Premise
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.assertion import Assertion
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import fresh, lam
from pacecheck.logic.kernel.terms import Term, expand, free_variables, subterms
from pacecheck.logic.tactics.proof import Proof


class Workbench:
    """Failed attempts leave their steps in `proof` too. The finished theorem tells which count."""

    def __init__(self, conjecture: Conjecture, goal: Term, deadline: float) -> None:
        self.conjecture, self.deadline = conjecture, deadline
        self.proof = Proof(Assertion(id="conjecture", given=(), conclusion=goal))
        self.hypotheses: dict[Term, Theorem] = {}
        self.names: dict[Term, str] = {}
        self.own = [Premise("the assumptions", each) for each in conjecture.assumptions]
        self.own += wherever_defined([*conjecture.assumptions, conjecture.conclusion])
        self.general = links.hypotheses(conjecture.options)
        self._shown: dict[Term, Theorem | None] = {}

    def assumed(self, premises: Iterable[Premise]) -> list[Theorem]:
        theorems = []
        for premise in premises:
            theorem = kernel.assume(premise.formula)
            theorems.append(self.hypotheses.setdefault(theorem.formula, theorem))
            self.names.setdefault(theorems[-1].formula, premise.name)
        return theorems

    def about(self, symbols: set[Term]) -> list[Theorem]:
        """The hypotheses that are offered to a proof which mentions these."""
        return self.assumed(each for each in self.general if symbols.issuperset(each.about))

    def within(self, symbols: Iterable[Term], more: Sequence[Theorem] = ()) -> list[Theorem]:
        """The hypotheses, and those of `more`, that mention nothing else."""
        allowed = set(symbols)
        known = [*more, *self.assumed(self.general)]
        return [each for each in known if allowed.issuperset(free_variables(each.formula))]

    def show(self, words: str, goal: Term, premises: list[Theorem]) -> Theorem:
        goal = expand(goal)
        parts = subterms(goal, *(each.formula for each in premises))
        sums = [t for t in parts if t.op == "sum" and not t.loose]
        premises = premises + self.assumed(links.split_sums(sums, self.conjecture.change))
        return self.proof.note(
            words, show(self.proof, goal, premises + swaps([goal]), self.deadline)
        )

    def chain(self, chain: Iterable[Lemma], given: Sequence[Theorem] = ()) -> list[Theorem]:
        """Its kept lemmas, up to the first one that has no proof."""
        earlier, kept = list(given), list[Theorem]()
        for lemma in chain:
            if lemma.formula not in self._shown:
                known = self.within([*free_variables(lemma.formula), *lemma.uses], earlier)
                try:
                    self._shown[lemma.formula] = self.show(lemma.words, lemma.formula, known)
                except ProofError:
                    self._shown[lemma.formula] = None
            if (theorem := self._shown[lemma.formula]) is None:
                break
            earlier.append(theorem)
            kept += [theorem] * lemma.kept
        return kept


def swaps(formulas: Sequence[Term]) -> list[Theorem]:
    """A sum of sums may be taken in the other order."""
    found = []
    for term in subterms(*map(expand, formulas)):
        if term.op == "sum" and not term.loose:
            f = term.args[0]
            if (inner := f(fresh("i", f.sort.domain))).op == "sum":
                table = lam(f.sort.domain, lambda i, f=f: f(i).args[0])
                sorts = f.sort.domain, inner.args[0].sort.domain
                found.append(kernel.fact("sum_swap", *sorts).at(table))
    return found
