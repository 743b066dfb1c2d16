"""The automatic proof: from the definition of equilibrium, through the kernel, for every size."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from random import Random

from counterexamples.conjectures import lemmas, vocabulary
from counterexamples.conjectures.conjecture import Conjecture
from counterexamples.conjectures.cuts import GaveUp, show
from counterexamples.conjectures.drawing import draw_case
from counterexamples.conjectures.hypotheses import Premise, hypotheses, numbered, split_sum
from counterexamples.conjectures.judging import Scene, Status, judgements
from counterexamples.conjectures.vocabulary import BEFORE, NUMBERINGS
from logic import kernel
from logic.definedness import defined
from logic.evaluation import Truth
from logic.kernel import ProofError, Theorem
from logic.language import between, fresh, lam
from logic.numbers import Undefined
from logic.proof import Proof
from logic.statement import Condition, Statement
from logic.terms import FALSE, TRUE, Term, expand, free_variables, subterms
from logic.verdicts import Evidence, Outcome

_SCENES = 40
_AT = {among.at: among for among in NUMBERINGS.values()}


def attempt_proof(conjecture: Conjecture, seconds: float) -> Evidence:
    """`proved`, `vacuous` if the assumptions contradict the definition, or else `unknown`."""
    started, now = time.process_time(), time.monotonic()
    scenes = _scenes(conjecture)
    goals = [(Outcome.PROVED, conjecture.conclusion, now + seconds)]
    if conjecture.assume and not scenes:
        goals.insert(0, (Outcome.VACUOUS, FALSE, now + seconds / 2))
    reason = ""
    for outcome, goal, deadline in goals:
        try:
            statement = _Prover(conjecture, goal, scenes, deadline).statement()
            proved = statement.proved()
        except ProofError as error:
            reason = str(error) if isinstance(error, GaveUp) else "Z3 gave up"
            continue
        scope = f"every {conjecture.mechanism} market, of any size, at every equilibrium"
        if outcome == Outcome.VACUOUS:
            scope = f"no {conjecture.mechanism} equilibrium, of any size, meets the assumptions"
        details = {
            "hypotheses": list(dict.fromkeys(each.name for each in statement.given)),
            "facts": proved.facts(),
            "steps": len(proved.solver_steps()),
        }
        return Evidence("kernel", outcome, scope, time.process_time() - started, details=details)
    spent = time.process_time() - started
    return Evidence("kernel", Outcome.UNKNOWN, f"no proof was found: {reason}", spent)


def _scenes(conjecture: Conjecture) -> list[Scene]:
    """A few that meet the assumptions, to weed out false lemmas cheaply."""
    random = Random(0)
    sizes = ((random.randint(1, 3), random.randint(1, 3)) for _ in range(_SCENES))
    cases = (draw_case(conjecture, random.choice, size) for size in sizes)
    judged = (each for case in cases for each in judgements(conjecture, case.markets))
    return [each.scene for each in judged if each.status in (Status.HOLDS, Status.FAILS)]


def wherever_defined(formulas: Sequence[Term]) -> Iterator[Premise]:
    for formula in formulas:
        needs = [*kernel.conjuncts(defined(formula)), *_in_range(formula)]
        yield from (Premise("it is defined", need) for need in needs if need is not TRUE)
    for term in subterms(*formulas):
        if term.op == "apply" and term.args[0] in _AT and not term.loose:
            yield numbered(_AT[term.args[0]], term.args[1])


def _in_range(term: Term) -> Iterator[Term]:
    """The buyers and goods that are named by number, where nothing guards them, exist."""
    if term.op == "apply" and term.args[0] in _AT and not term.loose:
        yield between(0, term.args[1], _AT[term.args[0]].count - 1)
    guarded = term.op in ("and", "or", "implies", "if")
    for arg in term.args[:1] if guarded else term.args:
        yield from _in_range(arg)


class _Prover:
    def __init__(
        self, conjecture: Conjecture, goal: Term, scenes: list[Scene], deadline: float
    ) -> None:
        self.conjecture, self.goal, self.scenes, self.deadline = conjecture, goal, scenes, deadline
        change = conjecture.change
        self.sides = [BEFORE, *([vocabulary.after(change)] if change else [])]
        self.names: dict[Term, str] = {}
        self.stated = [*conjecture.assumptions, goal]
        self.own = [Premise("the assumptions", each) for each in conjecture.assumptions]
        self.own += wherever_defined(self.stated)
        self.general = hypotheses(conjecture.mechanism, change)
        self.shown: dict[Term, Theorem] = {}

    def statement(self) -> Statement:
        theorem = self._prove()
        needs = [kernel.assume(p.formula) for p in self.own if p.name == "it is defined"]
        used = dict.fromkeys([*theorem.assumptions, *(each.formula for each in needs)])

        def script(proof: Proof) -> None:
            proof.last = theorem
            proof.well_defined(by=needs)

        given = tuple(Condition(self.names[formula], formula) for formula in used)
        return Statement(id="conjecture", given=given, conclusion=self.goal, script=script)

    def _prove(self) -> Theorem:
        """First from what is known of each buyer's totals, then with the goods as well."""
        own = self._assumed(self.own)
        mentioned = {s for each in own for s in free_variables(each.formula)}
        mentioned |= set(free_variables(self.goal))
        stones = self._standard(mentioned)
        tables = {side[name] for side in self.sides for name in ("v", "x", "price")}
        if not mentioned & tables:
            return self._show(self.goal, own + stones, mentioned)
        with suppress(ProofError):
            return self._show(self.goal, own + stones, mentioned - tables)
        mentioned |= {side["v"] for side in self.sides}
        stones = self._standard(mentioned)
        with suppress(ProofError):
            return self._show(self.goal, own + stones, mentioned)
        inner = []
        swapped = [each.formula for each in _swaps(self.stated)]
        for lemma in lemmas.about_inner_sums([*self.stated, *swapped], self.sides):
            if all(_plausible(scene, lemma) for scene in self.scenes):
                with suppress(ProofError):
                    about = mentioned | self._optimum_if_needed(lemma)
                    inner.append(self._show(lemma, own + self._standard(about, brief=True), about))
        if not inner:
            raise GaveUp("no sum of inequalities about one buyer or good gives it")
        return self._show(self.goal, own + stones + inner, mentioned)

    def _optimum_if_needed(self, lemma: Term) -> set[Term]:
        wanted = [s for s in self.sides if s["best_value"] in free_variables(lemma)]
        if any(
            side["optimal_liquid_welfare"].data not in self.conjecture.mentions for side in wanted
        ):
            raise GaveUp("the lemma is beside the point")
        return set()

    def _standard(self, mentioned: set[Term], *, brief: bool = False) -> list[Theorem]:
        found: list[Theorem] = []
        for side in self.sides:
            earlier: list[Theorem] = []
            for lemma in lemmas.standard(side, self.conjecture.mechanism):
                if not mentioned.issuperset(lemma.about):
                    continue
                if lemma.formula not in self.shown:
                    about = {side["v"]}
                    if {side["best"], side["best_value"]} & set(free_variables(lemma.formula)):
                        about.add(side["optimal_liquid_welfare"])
                    alone = hypotheses_of(self.general, side)
                    premises = earlier + self._assumed(
                        p for p in alone if about.issuperset(p.about)
                    )
                    self.shown[lemma.formula] = show(
                        lemma.formula, premises + _swaps([lemma.formula]), self.deadline
                    )
                earlier.append(self.shown[lemma.formula])
            found += earlier
        return found

    def _show(self, goal: Term, known: list[Theorem], mentioned: set[Term]) -> Theorem:
        premises = known + self._assumed(p for p in self.general if mentioned.issuperset(p.about))
        formulas = [goal, *(each.formula for each in premises)]
        if change := self.conjecture.change:
            sums = [t for t in subterms(*map(expand, formulas)) if t.op == "sum" and not t.loose]
            larger = [t for t in sums if NUMBERINGS[t.args[0].sort.domain].kept is not None]
            premises += self._assumed(split_sum(each, change) for each in larger)
        return show(goal, premises + _swaps([goal]), self.deadline)

    def _assumed(self, premises: Iterable[Premise]) -> list[Theorem]:
        theorems = []
        for premise in premises:
            theorems.append(kernel.assume(premise.formula))
            self.names.setdefault(theorems[-1].formula, premise.name)
        return theorems


def hypotheses_of(premises: list[Premise], side: vocabulary.Side) -> list[Premise]:
    own = set(side.symbols.values())
    return [each for each in premises if own.issuperset(free_variables(each.formula))]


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


def _plausible(scene: Scene, formula: Term) -> bool:
    try:
        return scene.truth(formula) != Truth.FALSE
    except Undefined:
        return True
