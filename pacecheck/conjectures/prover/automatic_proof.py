"""The automatic proof: from the definition of equilibrium, through the kernel, for every size."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import tee
from random import Random

from pacecheck.conjectures import scope_words
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.evaluation import Equilibria, applies, judgements
from pacecheck.conjectures.prover import lemmas, links, wording
from pacecheck.conjectures.prover.comparisons import Comparisons
from pacecheck.conjectures.prover.cuts import GaveUp
from pacecheck.conjectures.prover.domain import DEFINED
from pacecheck.conjectures.prover.lemmas import Lemma
from pacecheck.conjectures.prover.traits import Traits, both
from pacecheck.conjectures.prover.workbench import Workbench, swaps
from pacecheck.conjectures.quantities import KEY_WORDS
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.conjectures.vocabulary import Side
from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, free_variables
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof
from pacecheck.logic.verdicts import Evidence, Outcome

_SCENES = 40
_TABLES = ("v", "x", "price", *KEY_WORDS)
_KEYS = ("reserve", "weight", "cap", "threshold", "fee")  # those that a rule's formulas mention
_Stage = tuple[set[Term], list[Theorem]]
"""Symbols to offer hypotheses about, and lemmas."""


def attempt_proof(conjecture: Conjecture, seconds: float) -> Evidence:
    """`proved`; `vacuous` if it is defined at no equilibrium that meets the assumptions and
    the guard; or else `unknown`."""
    started, now = time.process_time(), time.monotonic()
    first, scenes = tee(_scenes(conjecture, seconds / 4))
    goals = [(Outcome.PROVED, conjecture.conclusion, now + seconds)]
    if next(first, None) is None:
        idle = FALSE if conjecture.guard is TRUE else ~conjecture.guard
        goals.insert(0, (Outcome.VACUOUS, idle, now + seconds / 2))
    reason = ""
    for outcome, goal, deadline in goals:
        prover = _Prover(conjecture, goal, scenes, deadline)
        try:
            theorem = prover.prove()
            statement = prover.statement(theorem)
            proved = statement.proved()
        except ProofError as error:
            reason = str(error) if isinstance(error, GaveUp) else "Z3 gave up"
            continue
        scope = scope_words.everywhere(conjecture)
        details = {"facts": proved.facts(), "steps": len(proved.solver_steps())}
        details["hypotheses"] = list(dict.fromkeys(each.name for each in statement.given))
        if outcome == Outcome.VACUOUS:
            scope = _why_vacuous(conjecture, statement)
        else:
            details |= wording.written_out(statement, theorem, prover.bench, scope)
        return Evidence("kernel", outcome, scope, time.process_time() - started, details=details)
    spent = time.process_time() - started
    return Evidence("kernel", Outcome.UNKNOWN, f"no proof was found: {reason}", spent)


def _why_vacuous(conjecture: Conjecture, statement: Statement) -> str:
    case = "equilibrium" if conjecture.is_equilibrium(False) else "case"
    none = f"no {case} of any {scope_words.markets(conjecture)}, of any size,"
    parts = ["the assumptions"] * bool(conjecture.assume)
    parts += ["the condition of its implication or filter"] * (conjecture.guard is not TRUE)
    if not parts:
        return f"it is defined at {none.removesuffix(',')}"
    if any(each.name == DEFINED for each in statement.given):
        return f"{none} both meets {' and '.join(parts)} and leaves it defined"
    return f"{none} meets {' and '.join(parts)}"


def _scenes(conjecture: Conjecture, seconds: float) -> Iterator[Equilibria]:
    """A few that meet the assumptions, to weed out false lemmas cheaply."""
    random = Random(0)
    for _ in range(_SCENES):
        case = draw_case(conjecture, random.choice, (random.randint(1, 3), random.randint(1, 3)))
        started, judged = time.monotonic(), judgements(conjecture, case.markets)
        found = [each.scene for each in judged if applies(conjecture, each)]
        seconds -= time.monotonic() - started
        yield from found
        if seconds < 0:
            return


class _Prover:
    def __init__(
        self, conjecture: Conjecture, goal: Term, scenes: Iterator[Equilibria], deadline: float
    ) -> None:
        self.conjecture, self.goal, self.scenes = conjecture, goal, scenes
        self.bench, self.markets = Workbench(conjecture, goal, deadline), both(conjecture.options)
        self.seen: list[Equilibria] = []
        self.own = self.bench.assumed(self.bench.own)
        self.mentioned = set(free_variables(all_of(goal, *(each.formula for each in self.own))))

    def statement(self, theorem: Theorem) -> Statement:
        needs = [kernel.assume(p.formula) for p in self.bench.own if p.name == DEFINED]
        used = dict.fromkeys([*theorem.assumptions, *(each.formula for each in needs)])

        def script(proof: Proof) -> None:
            proof.last = theorem
            proof.well_defined(by=needs)

        given = tuple(Condition(self.bench.names[formula], formula) for formula in used)
        return Statement(id="conjecture", given=given, conclusion=self.goal, script=script)

    def prove(self) -> Theorem:
        failure, tried = GaveUp(), set[frozenset[Term]]()
        for about, stones in self._stages():
            known = self.own + stones + self.bench.about(about)
            if (formulas := frozenset(each.formula for each in known)) in tried:
                continue
            tried.add(formulas)
            try:
                return self.bench.show("hence", self.goal, known)
            except ProofError as error:
                failure = error if isinstance(error, GaveUp) else GaveUp("Z3 gave up")
            if time.monotonic() > self.bench.deadline:
                break
        raise failure

    def _symbols(self, *names: str) -> set[Term]:
        return {each.side[name] for each in self.markets for name in names}

    def _with(self, *names: str) -> list[Traits]:
        """The markets of which the conjecture mentions one of these."""
        return [t for t in self.markets if any(t.side[name] in self.mentioned for name in names)]

    def _proved(
        self, chain: Callable[[Side], Iterable[Lemma]], of: Iterable[Traits]
    ) -> list[Theorem]:
        return [theorem for each in of for theorem in self.bench.chain(chain(each.side))]

    def _stages(self) -> Iterator[_Stage]:
        """Few hypotheses and lemmas at first, since each costs time."""
        plain = self.mentioned - self._symbols("v", "x", "price")
        auctions = [each for each in self.markets if each.is_priced and not each.pays_bid]
        repriced = [each for each in auctions if not each.is_rational]
        stones, compared = self._proved(lemmas.paying_at_most_the_bid, repriced), list[Theorem]()
        if self.conjecture.compares and self.conjecture.change != "merge-buyers":
            comparisons = Comparisons(self.bench, self.mentioned)
            compared = comparisons.lemmas()
            yield from self._stages_of_comparison(comparisons, plain, stones, compared)
        if self._with("optimal_liquid_welfare") and auctions:
            yield plain, stones + self._proved(lemmas.best_buys, auctions)
        yield plain, stones
        for each in self.markets:
            for guess in lemmas.shares_of_the_bid(each.side, each.pays) if each.pays else ():
                stones = stones + self.bench.chain([guess])
        yield plain, stones
        if self._with(*_TABLES) or not all(t.pays_bid or t.is_priced for t in self.markets):
            yield from self._stages_by_good(plain, stones + compared)

    def _stages_of_comparison(
        self, pair: Comparisons, plain: set[Term], stones: list[Theorem], compared: list[Theorem]
    ) -> Iterator[_Stage]:
        known, with_revenue = stones + compared, plain | self._symbols("revenue")
        yield plain, known
        if self._with("payment", "liquid_welfare", "welfare"):
            yield with_revenue, known
        yield plain, stones
        yield with_revenue, known + pair.at_two_points()
        yield plain, known + self.bench.assumed(links.nobody_else(self.conjecture.change))
        if further := pair.lemmas(conditional=True):
            yield plain, known + further
            yield plain, known + further + pair.at_two_points()

    def _stages_by_good(self, plain: set[Term], stones: list[Theorem]) -> Iterator[_Stage]:
        about, concerned = self.mentioned | self._symbols("v", *_KEYS), self._with(*_TABLES)
        stones = stones + self._proved(
            lemmas.whole_goods, (t for t in concerned if t.has_whole_goods)
        )
        yield about, stones
        priced = [each for each in concerned if each.is_priced]
        quoted = [each for each in self._with("price") if each.is_priced]
        if more := self._proved(lemmas.revenue_by_good, quoted):
            yield from [(plain, stones + more), (about, stones + more)]
        if self._with("x"):
            yield plain, self._proved(lemmas.others_bundles, (t for t in priced if t.pays_bid))
        yield about, stones + self._proved(lemmas.winning_something, concerned)
        more += self._proved(lemmas.welfare_by_good, self._with("welfare"))
        more += self.bench.chain(lemmas.weighted_sums(self.goal))
        paid = {each.side["payment"] for each in self._with("revenue")}
        if inner := self._inner(stones, about | paid, more):
            yield plain, stones + more + inner
        if priced and not quoted:  # an inner sum or maximum may be a price under another name
            more += self._proved(lemmas.revenue_by_good, priced)
            prices = {each.side["price"] for each in priced}
            yield plain, stones + more + self._inner(stones, about | prices, more)

    def _inner(self, stones: list[Theorem], about: set[Term], more: list[Theorem]) -> list[Theorem]:
        """Of the guesses about inner sums, those that survive some markets and have a proof."""
        sides = [each.side for each in self.markets]
        stated = [*self.conjecture.assumptions, self.goal]
        plain = [side["value"] for side in sides]
        plain += [s["best_value"] for s in sides if s["optimal_liquid_welfare"] in about]
        plain += [s[name] for s in sides for name in ("payment", "price") if s[name] in about]
        formulas = [*stated, *(each.formula for each in (*more, *swaps(stated)))]
        known = self.own + stones + self.bench.about(about - self._symbols("revenue", "welfare"))
        self.seen += self.scenes
        found = []
        for guess in lemmas.about_inner_sums(formulas, plain):
            if all(_plausible(scene, guess) for scene in self.seen):
                with suppress(ProofError):
                    found.append(self.bench.show("term by term", guess, known))
        return found


def _plausible(scene: Equilibria, formula: Term) -> bool:
    try:
        return scene.truth(formula) != Truth.FALSE
    except Undefined:
        return True
