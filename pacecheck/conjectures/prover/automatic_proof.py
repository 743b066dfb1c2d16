"""The automatic proof: from the definition of equilibrium, through the kernel, for every size."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from random import Random

from pacecheck.conjectures import scope_words, vocabulary
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import Equilibria, applies, judgements
from pacecheck.conjectures.prover import lemmas
from pacecheck.conjectures.prover.cuts import GaveUp, show
from pacecheck.conjectures.prover.domain import DEFINED, wherever_defined
from pacecheck.conjectures.prover.hypotheses import Premise, hypotheses, split_sum
from pacecheck.conjectures.prover.lemmas import Lemma
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.conjectures.vocabulary import BEFORE, NUMBERINGS, Side
from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of, fresh, lam
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, expand, free_variables, subterms
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.mechanisms.registry import CONDITIONS

_SCENES = 40
_RISING = ("alpha", "price", "revenue", "liquid_welfare")


def attempt_proof(conjecture: Conjecture, seconds: float) -> Evidence:
    """`proved`; `vacuous` if it is defined at no equilibrium that meets the assumptions and
    the guard; or else `unknown`."""
    started, now = time.process_time(), time.monotonic()
    scenes = _scenes(conjecture)
    goals = [(Outcome.PROVED, conjecture.conclusion, now + seconds)]
    if not scenes:
        idle = FALSE if conjecture.guard is TRUE else ~conjecture.guard
        goals.insert(0, (Outcome.VACUOUS, idle, now + seconds / 2))
    reason = ""
    for outcome, goal, deadline in goals:
        try:
            statement = _Prover(conjecture, goal, scenes, deadline).statement()
            proved = statement.proved()
        except ProofError as error:
            reason = str(error) if isinstance(error, GaveUp) else "Z3 gave up"
            continue
        scope = f"every {scope_words.markets(conjecture)}, of any size, at every equilibrium"
        if outcome == Outcome.VACUOUS:
            scope = _why_vacuous(conjecture, statement)
        details = {
            "hypotheses": list(dict.fromkeys(each.name for each in statement.given)),
            "facts": proved.facts(),
            "steps": len(proved.solver_steps()),
        }
        return Evidence("kernel", outcome, scope, time.process_time() - started, details=details)
    spent = time.process_time() - started
    return Evidence("kernel", Outcome.UNKNOWN, f"no proof was found: {reason}", spent)


def _why_vacuous(conjecture: Conjecture, statement: Statement) -> str:
    none = f"no equilibrium of any {scope_words.markets(conjecture)}, of any size,"
    parts = ["the assumptions"] * bool(conjecture.assume)
    parts += ["the condition of its implication or filter"] * (conjecture.guard is not TRUE)
    if not parts:
        return f"it is defined at {none.removesuffix(',')}"
    if any(each.name == DEFINED for each in statement.given):
        return f"{none} both meets {' and '.join(parts)} and leaves it defined"
    return f"{none} meets {' and '.join(parts)}"


def _scenes(conjecture: Conjecture) -> list[Equilibria]:
    """A few that meet the assumptions, to weed out false lemmas cheaply."""
    random = Random(0)
    sizes = ((random.randint(1, 3), random.randint(1, 3)) for _ in range(_SCENES))
    cases = (draw_case(conjecture, random.choice, size) for size in sizes)
    judged = (each for case in cases for each in judgements(conjecture, case.markets))
    return [each.scene for each in judged if applies(conjecture, each)]


class _Prover:
    def __init__(
        self, conjecture: Conjecture, goal: Term, scenes: list[Equilibria], deadline: float
    ) -> None:
        self.conjecture, self.goal, self.scenes, self.deadline = conjecture, goal, scenes, deadline
        change = conjecture.change
        self.sides = [BEFORE, *([vocabulary.after(change)] if change else [])]
        self.totals = {s[name] for s in self.sides for name in ("revenue", "welfare")}
        self.names: dict[Term, str] = {}
        self.stated = [*conjecture.assumptions, goal]
        self.own = [Premise("the assumptions", each) for each in conjecture.assumptions]
        self.own += wherever_defined([*conjecture.assumptions, conjecture.conclusion])
        self.general = hypotheses(conjecture.mechanism, change)
        self.shown: dict[Term, Theorem] = {}

    def statement(self) -> Statement:
        theorem = self._prove()
        needs = [kernel.assume(p.formula) for p in self.own if p.name == DEFINED]
        used = dict.fromkeys([*theorem.assumptions, *(each.formula for each in needs)])

        def script(proof: Proof) -> None:
            proof.last = theorem
            proof.well_defined(by=needs)

        given = tuple(Condition(self.names[formula], formula) for formula in used)
        return Statement(id="conjecture", given=given, conclusion=self.goal, script=script)

    def _prove(self) -> Theorem:
        own = self._assumed(self.own)
        mentioned = set(free_variables(all_of(self.goal, *(each.formula for each in own))))
        failure = GaveUp()
        for about, stones in self._stages(own, mentioned):
            try:
                return self._show(self.goal, own + stones + self._general(about))
            except ProofError as error:
                failure = error if isinstance(error, GaveUp) else GaveUp("Z3 gave up")
            if time.monotonic() > self.deadline:
                break
        raise failure

    def _stages(
        self, own: list[Theorem], mentioned: set[Term]
    ) -> Iterator[tuple[set[Term], list[Theorem]]]:
        """Symbols to offer hypotheses about, and lemmas: few at first, since each costs time."""
        conditions, change = CONDITIONS[self.conjecture.mechanism], self.conjecture.change
        is_first_price = conditions.priced and conditions.pays_bid
        is_second_price = not conditions.pays_bid

        def sides_with(*names: str) -> list[Side]:
            return [side for side in self.sides if any(side[name] in mentioned for name in names)]

        def proved(chain: Callable[[Side], Iterable[Lemma]], sides: list[Side]) -> list[Theorem]:
            return [theorem for side in sides for theorem in self._chain(chain(side))]

        is_monotone = is_first_price and change in ("add-buyer", "raise-budget")
        # With no constant in it, it most likely says that something does not fall.
        compares = not self.conjecture.numbers and len(sides_with(*_RISING)) == 2
        if is_monotone and compares:
            yield mentioned, self._chain(lemmas.nothing_falls(change or ""))
        stones = proved(lemmas.paying_at_most_the_bid, self.sides if is_second_price else [])
        tables = {side[name] for side in self.sides for name in ("v", "x", "price")}
        yield mentioned - tables, stones
        if is_second_price and (sides := sides_with("optimal_liquid_welfare")):
            yield mentioned - tables, stones + proved(lemmas.best_buys, sides)
        if mentioned & tables:
            about = mentioned | {side["v"] for side in self.sides}
            if conditions.whole_goods:
                stones = stones + proved(lemmas.whole_goods, sides_with("v", "x", "price"))
            yield about, stones
            more = proved(lemmas.revenue_by_good, sides_with("price"))
            yield from [(mentioned - tables, stones + more), (about, stones + more)] if more else ()
            more += proved(lemmas.welfare_by_good, sides_with("welfare"))
            if inner := self._inner(own + stones, about, [each.formula for each in more]):
                yield mentioned - tables, stones + more + inner
        if is_monotone and not compares:
            yield mentioned, self._chain(lemmas.nothing_falls(change or ""))

    def _inner(self, known: list[Theorem], about: set[Term], formulas: list[Term]) -> list[Theorem]:
        """Of the guesses about inner sums, those that survive some markets and have a proof."""
        plain = [side["value"] for side in self.sides]
        plain += [s["best_value"] for s in self.sides if s["optimal_liquid_welfare"] in about]
        plain += [s[name] for s in self.sides for name in ("payment", "price") if s[name] in about]
        formulas = [*self.stated, *formulas, *(each.formula for each in _swaps(self.stated))]
        found = []
        for guess in lemmas.about_inner_sums(formulas, plain):
            if all(_plausible(scene, guess) for scene in self.scenes):
                with suppress(ProofError):
                    found.append(self._show(guess, known + self._general(about - self.totals)))
        return found

    def _chain(self, chain: Iterable[Lemma]) -> list[Theorem]:
        earlier: list[Theorem] = []
        kept = []
        for lemma in chain:
            if lemma.formula not in self.shown:
                allowed = {*free_variables(lemma.formula), *lemma.uses}
                known = [*earlier, *self._assumed(self.general)]
                known = [each for each in known if allowed.issuperset(free_variables(each.formula))]
                self.shown[lemma.formula] = self._show(lemma.formula, known)
            earlier.append(self.shown[lemma.formula])
            kept += earlier[-1:] if lemma.kept else []
        return kept

    def _general(self, about: set[Term]) -> list[Theorem]:
        return self._assumed(each for each in self.general if about.issuperset(each.about))

    def _show(self, goal: Term, premises: list[Theorem]) -> Theorem:
        if change := self.conjecture.change:
            goal = expand(goal)
            parts = subterms(goal, *(each.formula for each in premises))
            sums = [t for t in parts if t.op == "sum" and not t.loose]
            larger = [t for t in sums if NUMBERINGS[t.args[0].sort.domain].kept is not None]
            premises = premises + self._assumed(split_sum(each, change) for each in larger)
        return show(goal, premises + _swaps([goal]), self.deadline)

    def _assumed(self, premises: Iterable[Premise]) -> list[Theorem]:
        theorems = []
        for premise in premises:
            theorems.append(kernel.assume(premise.formula))
            self.names.setdefault(theorems[-1].formula, premise.name)
        return theorems


def _swaps(formulas: Sequence[Term]) -> list[Theorem]:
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


def _plausible(scene: Equilibria, formula: Term) -> bool:
    try:
        return scene.truth(formula) != Truth.FALSE
    except Undefined:
        return True
