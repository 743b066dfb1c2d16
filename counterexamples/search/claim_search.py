"""The searches, run on a statement in a setting, with what they found as evidence."""

from pacecheck.counterexamples.search.claim_problem import ClaimCandidate, ClaimProblem
from pacecheck.counterexamples.search.coverage import Coverage
from pacecheck.counterexamples.search.local_search import explore
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.search.random_search import draw_cases
from pacecheck.counterexamples.search.shrinking import shrink
from pacecheck.counterexamples.search.tally import FEWEST_MET, Tally
from pacecheck.counterexamples.setting import CannotDraw, Setting
from pacecheck.counterexamples.witness import Judge, Witness, judge, replay
from pacecheck.logic.statement import Statement
from pacecheck.logic.verdicts import Evidence, Outcome

CASES = 80
_DRAWS_PER_CASE = 10
_MOST_SHRINKS = 300


def sample(
    statement: Statement,
    setting: Setting,
    *,
    seed: int = 0,
    cases: int = CASES,
    draws: int = 0,
    moves: int = 0,
) -> Evidence:
    """Random cases, and more if too few could have been counterexamples. Between them, so many
    plain `draws` and `moves` of the local search, which only look for a counterexample."""
    try:
        for count in (cases, max(cases * 5, CASES)):
            problem = ClaimProblem(statement, setting)
            tally = draw_cases(problem, seed, cases=count)
            exhausted = problem.draws < min(count, FEWEST_MET)
            if moves and count == cases and not (tally.failing or exhausted):
                # Neighbours are much alike, so they do not count towards `tested`.
                wider = draw_cases(problem, seed, cases=draws, steered=False)
                if not wider.failing:
                    wider.add(explore(problem, seed, cases=moves))
                tally.failing, tally.doubt = wider.failing, tally.doubt or wider.doubt
            evidence = _evidence(problem, tally, seed, exhausted=exhausted)
            if evidence.outcome == Outcome.TESTED or "cases" not in evidence.details:
                break
    except CannotDraw as error:
        return Evidence("hypothesis", Outcome.NOT_APPLICABLE, str(error))
    return evidence


def first_witness(
    statement: Statement,
    setting: Setting,
    *,
    seed: int = 0,
    cases: int = CASES,
    judge: Judge = judge,
) -> Witness | None:
    """A counterexample among so many plain draws that meet the hypotheses, if there is one."""
    problem = ClaimProblem(statement, setting, judge)
    try:
        tally = draw_cases(
            problem, seed, cases=cases * _DRAWS_PER_CASE, enough=cases, steered=False
        )
    except CannotDraw:
        return None
    return tally.failing and _replayed(problem, problem.witness(tally.failing[1]))


def shrunk(problem: ClaimProblem, failing: ClaimCandidate) -> ClaimCandidate:
    return shrink(problem, failing, tries=_MOST_SHRINKS)


def _replayed(problem: ClaimProblem, found: Witness | None) -> Witness | None:
    if found is None:
        return None
    judgement, witness = replay(found, problem.statement, problem.setting)
    return witness if judgement.refutes else None


def _evidence(
    problem: ClaimProblem, tally: Tally[ClaimCandidate], seed: int, *, exhausted: bool
) -> Evidence:
    statement, setting = problem.statement, problem.setting
    if tally.failing:
        if witness := _replayed(problem, problem.witness(shrunk(problem, tally.failing[1]))):
            scope = f"found with seed {seed}"
            return Evidence("hypothesis", Outcome.REFUTED, scope, witness=witness)
        return Evidence("hypothesis", Outcome.FAILED, "a counterexample failed its replay")
    if tally.doubt:
        scope = f"the conclusion fails in a case where {tally.doubt}"
        return Evidence("hypothesis", Outcome.UNKNOWN, scope, details={"doubt": tally.doubt})
    has_budgets = setting.binds and any(symbol.data == "B" for symbol in statement.symbols)
    coverage = Coverage(
        seeds=(seed,),
        drawn=tally.counts.total(),
        cases=tally.met,
        binding=tally.binding,
        knows_binding=setting.binds is not None,
        needs_binding=bool(has_budgets),
        undefined=tally.counts[Status.UNDEFINED],
        unsettled=tally.counts[Status.UNSETTLED],
        sampled=tally.sampled,
        sizes=dict(tally.largest),
        indices=tuple(index.name.lower() for index in statement.indices),
        mechanisms=tuple(sorted(filter(None, tally.mechanisms))),
        ranges=setting.ranges,
        missed=tally.missed,
        exhausted=exhausted,
    )
    return coverage.as_evidence()
