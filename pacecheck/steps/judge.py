"""The verdict on each step of one proof: by the kernel, or by a witness that replays."""

from collections.abc import Container, Sequence
from contextlib import suppress

from pacecheck.counterexamples.search.claim_problem import ClaimProblem
from pacecheck.counterexamples.search.claim_search import shrunk
from pacecheck.counterexamples.search.random_search import draw_cases
from pacecheck.counterexamples.search.tally import FEWEST_MET
from pacecheck.counterexamples.setting import CannotDraw
from pacecheck.counterexamples.witness import replay
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import all_of, bind, implies
from pacecheck.logic.kernel.terms import Term, expand, free_variables
from pacecheck.logic.statement import Statement
from pacecheck.steps.premises import is_ground
from pacecheck.steps.prover import Contradictory, Prover
from pacecheck.steps.selection import FULL, QUICK
from pacecheck.steps.verdicts import PROVED, REFUTED, TESTED, UNREAD, StepVerdict
from pacecheck.steps.walk import Step
from pacecheck.steps.witnesses import in_words, statement_for_witness, tied_to
from pacecheck.support.words import plural

_DRAWS, _ENOUGH = 600, 60
_LONGER = 8
_MOST_RETRIES = 4


class Judge:
    """A step may cite the earlier ones of its proof, once they are proved."""

    def __init__(self, steps: Sequence[Step], familiar: Container[str] = ()) -> None:
        """`familiar` are the fingerprints of the steps in our lock. Others are searched longer."""
        self.steps, self.familiar = list(steps), familiar
        self._proofs: dict[tuple[Step, int], Theorem | None] = {}

    def verdict(self, step: Step) -> StepVerdict:
        found = StepVerdict(step.of, step.file, step.line, step.latex, UNREAD, step.unread)
        if step.formula is None:
            return found
        try:
            if self.is_proved(step, QUICK):
                return found.as_(PROVED, "the kernel accepts a proof")
            searched = _search(step, found)
            if searched.verdict != REFUTED and self.is_proved(step, FULL):
                return found.as_(PROVED, "the kernel accepts a proof")
        except Contradictory:
            return found.as_(UNREAD, "what is assumed here cannot hold together")
        if searched.verdict == TESTED and step.fingerprint not in self.familiar:
            return _search(step, found, _LONGER)
        return searched

    def is_proved(self, step: Step, effort: int) -> bool:
        if step.scope.narrows or step.formula is None:
            return False
        if (proof := self._proof(step, effort)) is None:
            return False
        statement = Statement(id=step.of, given=step.scope.given, conclusion=step.formula)
        try:
            Prover(statement.hypotheses).certify(statement, proof)
        except ProofError:
            return False
        return True

    def _proof(self, step: Step, effort: int) -> Theorem | None:
        if known := self._proofs.get((step, QUICK)):
            return known
        if (step, effort) not in self._proofs:
            self._proofs[step, effort] = self._find(step, effort)
        return self._proofs[step, effort]

    def _find(self, step: Step, effort: int) -> Theorem | None:
        assert step.formula is not None
        hypotheses = _hypotheses(step)
        before = [s for s in self.steps[: self.steps.index(step)] if s.formula is not None]
        offered = {f: s for s in before if (f := _as_premise(s, hypotheses)) is not None}
        offered = {f: s for f, s in offered.items() if self._proofs.get((s, FULL), True)}
        for _ in range(_MOST_RETRIES):
            try:
                proof = Prover(hypotheses, list(offered)).show(expand(step.formula), effort)
            except ProofError:
                return None
            except Contradictory:
                # A false step before it would do that, and is no fault of this one's context.
                sound = {f: s for f, s in offered.items() if self._earlier(s)}
                if len(sound) == len(offered):
                    raise
                offered = sound
                continue
            cited = [f for f in proof.assumptions if f in offered and f not in hypotheses]
            if unproved := [f for f in cited if not self._earlier(offered[f])]:
                offered = {f: s for f, s in offered.items() if f not in set(unproved)}
                continue
            for formula in cited:
                earlier = self._earlier(offered[formula])
                assert earlier is not None
                closed = _closed(earlier, offered[formula], hypotheses)
                proof = kernel.detach(kernel.discharge(proof, formula), closed)
            return proof
        return None

    def _earlier(self, step: Step) -> Theorem | None:
        with suppress(Contradictory):
            return self._proof(step, QUICK) or self._proof(step, FULL)
        return None


def _hypotheses(step: Step) -> dict[Term, None]:
    return dict.fromkeys(expand(each.formula) for each in step.scope.given)


def _shape(step: Step, here: dict[Term, None]) -> tuple[list[Term], list[Term]]:
    """The case that an earlier step stood in, and the buyers and outcomes that were arbitrary."""
    assert step.formula is not None
    case = [each for each in _hypotheses(step) if each not in here]
    fixed = {
        symbol for each in _hypotheses(step) if each in here for symbol in free_variables(each)
    }
    arbitrary = [
        symbol
        for symbol in free_variables(all_of(expand(step.formula), *case))
        if symbol.sort.kind in ("index", "abstract") and symbol not in fixed
    ]
    return case, arbitrary


def _as_premise(step: Step, here: dict[Term, None]) -> Term | None:
    assert step.formula is not None
    case, arbitrary = _shape(step, here)
    if not all(map(is_ground, case)):
        return None
    formula = expand(implies(all_of(*case), step.formula) if case else step.formula)
    for symbol in arbitrary:
        formula = bind("forall", symbol, formula)
    return formula


def _closed(proof: Theorem, step: Step, here: dict[Term, None]) -> Theorem:
    case, arbitrary = _shape(step, here)
    proof = kernel.discharge(proof, *case)
    for symbol in arbitrary:
        proof = kernel.generalise(proof, symbol)
    return proof


def _search(step: Step, found: StepVerdict, length: int = 1) -> StepVerdict:
    assert step.formula is not None
    scope = step.scope
    if scope.omits:
        return found.as_(UNREAD, f"no proof was found, and it rests on {scope.omits}")
    statement = statement_for_witness(step.of, scope, step.formula)
    problem = ClaimProblem(statement, scope.setting)
    try:
        tally = draw_cases(
            problem, 0, cases=_DRAWS * length, enough=_ENOUGH * length, steered=False
        )
    except CannotDraw as error:
        return found.as_(UNREAD, f"no proof was found, and {error}")
    if tally.failing and (failing := problem.witness(shrunk(problem, tally.failing[1]))):
        judgement, witness = replay(failing, statement, scope.setting)
        if judgement.refutes:
            return found.as_(REFUTED, in_words(witness, statement, scope), tied_to(step, witness))
    if tally.failing or tally.doubt:
        return found.as_(UNREAD, f"it fails in a case where {tally.doubt or 'the replay does not'}")
    if tally.met < FEWEST_MET:
        return found.as_(UNREAD, "no proof was found, and too few cases could be judged exactly")
    narrower = f", among {scope.narrows}" if scope.narrows else ""
    return found.as_(TESTED, f"it holds in {plural(tally.met, 'random case')}{narrower}")
