"""The Hypothesis engine: random cases from a setting, aimed at the smallest margin and shrunk."""

from contextlib import suppress
from dataclasses import dataclass, field

import hypothesis
from hypothesis.errors import Flaky

from pacecheck.counterexamples.search.coverage import FEWEST_MET, Coverage
from pacecheck.counterexamples.search.hypothesis_choices import explore
from pacecheck.counterexamples.setting import CannotDraw, Case, Choose, NoCase, Setting
from pacecheck.counterexamples.witness import Witness, judge, replay, to_witness
from pacecheck.logic.evaluation import numbers
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.evaluation.world import Stack, Truth, World
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel.terms import Term, spine
from pacecheck.logic.statement import Statement
from pacecheck.logic.verdicts import Evidence, Outcome

CASES = 80
_MOST_SHRINKS = 400


class _Refuted(Exception):
    pass


@dataclass
class _Tally:
    drawn: int = 0
    met: int = 0  # the hypotheses held, and so did the conclusion
    binding: int = 0
    undefined: int = 0
    unsettled: int = 0
    sampled: int = 0
    since_found: int = 0
    mechanisms: dict[str, None] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)  # the largest that met the hypotheses
    witness: Witness | None = None
    doubted: Witness | None = None
    doubt: str = ""  # about the hypotheses in `doubted`
    missed: str = ""  # why the last case that missed the hypotheses did


def sample(
    statement: Statement, setting: Setting, *, seed: int = 0, cases: int = CASES
) -> Evidence:
    """Draws more cases, once, if too few of them could have been counterexamples."""
    evidence = _sample(statement, setting, seed, cases)
    if evidence.outcome != Outcome.TESTED and "cases" in evidence.details:
        return _sample(statement, setting, seed, max(cases * 5, CASES))
    return evidence


def first_witness(
    statement: Statement, setting: Setting, *, seed: int = 0, cases: int = CASES
) -> Witness | None:
    """A replayed counterexample as it was drawn, for when it matters only that there is one."""
    return _sample(statement, setting, seed, cases, shrink=False).witness


def _sample(
    statement: Statement, setting: Setting, seed: int, cases: int, *, shrink: bool = True
) -> Evidence:
    tally = _Tally()

    def attack(choose: Choose) -> None:
        with suppress(NoCase):
            _try(Case(statement, setting, choose), tally)

    try:
        explore(attack, seed=seed, cases=cases, shrink=shrink)
    except CannotDraw as error:
        return Evidence("hypothesis", Outcome.NOT_APPLICABLE, str(error))
    except (_Refuted, Flaky):  # to Hypothesis, a shrink that we cut short looks flaky
        if tally.witness is None:
            raise
    return _evidence(
        statement, setting, tally, seed, exhausted=tally.drawn < min(cases, FEWEST_MET)
    )


def _try(case: Case, tally: _Tally) -> None:
    if tally.witness:
        tally.since_found += 1
        if tally.since_found > _MOST_SHRINKS:
            return
    tally.drawn += 1
    try:
        case.complete()
    except (Undecided, Undefined):
        return
    judgement = judge(case)
    if judgement.refutes:
        witness = to_witness(case)
        if tally.witness is None or _length(witness) <= _length(tally.witness):
            tally.witness = witness
        raise _Refuted
    if judgement.hypotheses < Truth.LIKELY:
        tally.missed = judgement.doubt
        tally.undefined += judgement.undefined
    elif judgement.conclusion >= Truth.LIKELY and _passes_idly(case):
        tally.missed = "the condition of its implication fails"
    elif judgement.conclusion >= Truth.LIKELY:
        tally.met += 1
        tally.sampled += judgement.conclusion == Truth.LIKELY
        tally.binding += bool(case.setting.binds and case.setting.binds(case))
        if case.stored_market:
            tally.mechanisms[case.stored_market.mechanism] = None
        for name, size in _sizes(case).items():
            tally.sizes[name] = max(size, tally.sizes.get(name, 0))
        with suppress(Undecided, Undefined):
            hypothesis.target(-margin(case.world, case.statement.conclusion))
    else:
        tally.unsettled += 1
        if judgement.conclusion == Truth.FALSE:
            tally.doubted, tally.doubt = to_witness(case), judgement.doubt


def _passes_idly(case: Case) -> bool:
    with suppress(Undefined):
        return case.world.truth(guard(case.statement.conclusion)) == Truth.FALSE
    return False


def _length(witness: Witness) -> int:
    return len(str([witness.get("market"), witness["symbols"]]))


def _sizes(case: Case) -> dict[str, int]:
    sizes = {index.name.lower(): size for index, size in case.stored_sizes.items()}
    market = case.stored_market
    return ({"buyer": market.n, "good": market.m} if market else {}) | sizes


def _evidence(
    statement: Statement, setting: Setting, tally: _Tally, seed: int, *, exhausted: bool
) -> Evidence:
    if tally.witness:
        judgement, witness = replay(tally.witness, statement, setting)
        if not judgement.refutes:
            return Evidence("hypothesis", Outcome.FAILED, "a counterexample failed its replay")
        return Evidence("hypothesis", Outcome.REFUTED, f"found with seed {seed}", witness=witness)
    if tally.doubted:
        scope = f"the conclusion fails in a case where {tally.doubt}"
        return Evidence("hypothesis", Outcome.UNKNOWN, scope, details={"candidate": tally.doubted})
    has_budgets = setting.binds and any(symbol.data == "B" for symbol in statement.symbols)
    coverage = Coverage(
        seeds=(seed,),
        drawn=tally.drawn,
        cases=tally.met,
        binding=tally.binding,
        knows_binding=setting.binds is not None,
        needs_binding=bool(has_budgets),
        undefined=tally.undefined,
        unsettled=tally.unsettled,
        sampled=tally.sampled,
        sizes=tally.sizes,
        indices=tuple(index.name.lower() for index in statement.indices),
        mechanisms=tuple(sorted(tally.mechanisms)),
        ranges=setting.ranges,
        missed=tally.missed,
        exhausted=exhausted,
    )
    return coverage.as_evidence()


def margin(world: World, formula: Term, stack: Stack = ()) -> float:
    """How far a true formula is from failing, from 0 to 1. It steers the search, and no more."""
    op, args = formula.op, formula.args
    if op in ("le", "lt", "ge", "gt"):
        left, right = (float(numbers.enclose(world.value(arg, stack)).mid()) for arg in args)
        gap = abs(left - right) / (abs(left) + abs(right) or 1)
        return gap if 0 < gap <= 1 else 1  # a tie is mostly 0 <= 0, which leads nowhere
    if op == "and":
        return min((margin(world, arg, stack) for arg in args), default=1)
    if op == "implies" and world.value(args[0], stack) == Truth.TRUE:
        return margin(world, args[1], stack)
    if op == "forall" and args[0].op == "lambda" and args[0].sort.domain.kind == "index":
        points = range(world.size(args[0].sort.domain))
        return min(margin(world, args[0].args[0], (point, *stack)) for point in points)
    head, arguments = spine(formula)
    if head.op == "definition" and head.data not in world.oracles:
        return margin(world, head.data.body(*arguments), stack)
    return 1
