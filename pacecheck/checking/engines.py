"""One engine on one claim. This is the work that is done inside a process that can be killed."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pacecheck.checking import catalog, convex_programs, necessity
from pacecheck.checking.applicability import NO_WITNESS, why_not
from pacecheck.checking.notation import definition_entry
from pacecheck.claims.index import number_of
from pacecheck.claims.lemmas.finiteness import require_finite
from pacecheck.counterexamples import witness as witnesses
from pacecheck.counterexamples.smt import search as finite
from pacecheck.framework import Claim
from pacecheck.logic.argument import lines_of, worded
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import definitions_in
from pacecheck.logic.kernel.terms import TRUE
from pacecheck.logic.printing import to_latex, to_text
from pacecheck.logic.tactics.automatic import (
    contradictory,
    contradictory_sums,
    proof_finds_contradiction,
    prove_automatically,
)
from pacecheck.logic.tactics.diagnosis import Stuck
from pacecheck.logic.tactics.proof import Proved
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput
from pacecheck.support.files import write_atomically
from pacecheck.support.tracebacks import line_in
from pacecheck.support.words import plural

DEEP_FACTOR = 6
MOVES = 3000  # of the local search, after as many plain draws


@dataclass(frozen=True, kw_only=True)
class Options:
    seed: int = 0
    deep: bool = False
    smtlib: Path | None = None  # where to write the solver steps


@dataclass(frozen=True)
class Task:
    claim: str
    engine: str
    options: Options
    source: Path | None = None  # the user's file that holds the claim, if it is not the paper's


def engines_for(options: Options, claim: Claim | None = None) -> list[str]:
    """Those of every claim; with `claim`, also the solver of its convex program."""
    has_program = claim and catalog.is_the_papers(claim) and claim.id in convex_programs.PROGRAMS
    wanted = {"cvc5": options.deep, "clarabel": has_program}
    return [engine for engine in ENGINES if wanted.get(engine, True)]


def run_task(task: Task) -> Evidence:
    claim = catalog.claims_by_id(task.source)[task.claim]
    try:
        return run_engine(claim, task.engine, task.options)
    except (BadInput, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if task.source and (line := line_in(task.source, error)):
            place = f"{task.source}, line {line}"
            raise BadInput(f"{place}: {type(error).__name__}: {error}") from None
        raise


def run_engine(claim: Claim, engine: str, options: Options) -> Evidence:
    if reason := why_not(claim, engine, deep=options.deep):
        return Evidence(engine, Outcome.NOT_APPLICABLE, reason)
    started = time.process_time()
    evidence = ENGINES[engine](claim, options)
    return replace(evidence, seconds=round(time.process_time() - started, 3))


def _kernel(claim: Claim, options: Options) -> Evidence:
    vacuous = Evidence("kernel", Outcome.VACUOUS, "the hypotheses contradict each other")
    # The paper's own hypotheses are met by the cases that each run draws, or the run fails.
    is_users = not catalog.is_the_papers(claim)
    if contradictory(claim) or (is_users and contradictory_sums(claim)):
        return vacuous
    try:
        proved = claim.proved() if claim.script else prove_automatically(claim)
    except ProofError as error:
        reason = "it has no proof, and none was found automatically"
        return Evidence(
            "kernel", Outcome.UNKNOWN, _located(claim, error) if claim.script else reason
        )
    if is_users and proof_finds_contradiction(claim, proved):
        return vacuous
    try:
        require_finite(claim, proved)
    except ProofError as error:
        return Evidence("kernel", Outcome.UNKNOWN, str(error))
    return proof_evidence(claim, proved)


def _located(claim: Claim, error: ProofError) -> str:
    code = getattr(claim.script, "__code__", None)
    if code is None:
        return str(error)
    path = Path(code.co_filename)
    place = f"{path.name}, line {line_in(path, error) or code.co_firstlineno}"
    advice = error.advice() if isinstance(error, Stuck) else []
    return "\n  ".join([f"{place}: {error}", *advice])


def proof_evidence(claim: Claim, proved: Proved) -> Evidence:
    scope = f"every size and every case, in {plural(len(proved.solver_steps()), 'solver step')}"
    return Evidence("kernel", Outcome.PROVED, scope, details=_proof_details(claim, proved))


def _proof_details(claim: Claim, proved: Proved) -> dict[str, Any]:
    steps = [
        {
            "name": step.name,
            "depth": step.depth,
            "latex": "" if step.formula is TRUE else to_latex(step.formula, proved.names),
            "text": "" if step.formula is TRUE else to_text(step.formula, proved.names),
        }
        for step in proved.steps
    ]
    known = definitions_in(claim.formula)
    further = [d for d in definitions_in(*(s.formula for s in proved.steps)) if d not in known]
    return {
        "steps": steps,
        "argument": worded(lines_of(proved.steps, claim.given), proved.names, cite=number_of),
        "notation": list(map(definition_entry, further)),
        "lemmas": proved.lemmas(),
        "direct_lemmas": proved.lemmas(direct=True),
        "facts": proved.facts(),
        "solver_steps": len(proved.solver_steps()),
        "unused": [each.name for each in claim.given if not proved.uses(each)],
    }


def _cvc5(claim: Claim, options: Options) -> Evidence:
    try:
        proved = claim.proved()
    except ProofError:
        return Evidence("cvc5", Outcome.NOT_APPLICABLE, "there is no proof to confirm")
    queries = proved.solver_steps(except_lemmas=catalog.claims_by_id())
    if options.smtlib:
        folder = options.smtlib / Path(witnesses.file_name(claim.id)).stem
        for number, query in enumerate(queries, 1):
            write_atomically(folder / f"{number:03}.smt2", solvers.as_script(query))
    answers = Counter(map(solvers.ask_cvc5, queries))
    details = {"asked": len(queries), "confirmed": answers["unsat"]}
    if answers["sat"]:
        scope = f"cvc5 finds a model for {answers['sat']} steps that Z3 confirmed"
        return Evidence("cvc5", Outcome.FAILED, scope, details=details)
    scope = f"both solvers confirm {answers['unsat']} of {len(queries)} steps"
    if answers["unknown"]:
        scope += "; cvc5 left the rest undecided"
    return Evidence("cvc5", Outcome.CONFIRMED, scope, details=details)


def _exact(claim: Claim, options: Options) -> Evidence:
    ours = catalog.is_the_papers(claim)
    try:
        stored = claim.instance or (witnesses.stored_witness(claim.id) if ours else None)
        if stored is None:
            needed = (
                necessity.witnesses_for(claim, options.seed, search=options.deep) if ours else {}
            )
            if not needed:
                return Evidence("exact", Outcome.NOT_APPLICABLE, NO_WITNESS)
            scope = f"witnesses show that it fails without: {', '.join(needed)}"
            return Evidence("exact", Outcome.CONFIRMED, scope, details={"needed": needed})
        judgement, witness = witnesses.replay(stored, claim, claim.setting)
    except BadInput as error:
        if not ours:
            raise BadInput(f"{claim.place}: the instance of {claim.id}: {error}") from None
        return Evidence("exact", Outcome.FAILED, f"the stored witness is broken: {error}")
    if claim.instance and judgement.exemplifies:
        scope = "there is such a case: the one given is checked exactly, and no other"
        return Evidence("exact", Outcome.PROVED, scope, witness=witness)
    if not claim.instance and judgement.refutes:
        return Evidence("exact", Outcome.REFUTED, "the stored witness replays", witness=witness)
    reason = judgement.doubt or f"the conclusion is {judgement.conclusion.name.lower()}"
    if not ours:
        return Evidence("exact", Outcome.UNKNOWN, f"the instance given is not one: {reason}")
    return Evidence("exact", Outcome.FAILED, f"the stored witness does not replay: {reason}")


def _attack(search: Callable[[Claim], Evidence], claim: Claim) -> Evidence:
    """Runs a search for counterexamples on the claim, or on its finite consequence."""
    if claim.tested_as is None:
        return search(claim)
    evidence = search(claim.tested_as)
    if evidence.outcome == Outcome.NOT_APPLICABLE:
        return evidence
    # Nothing has shown that the consequence follows, so it neither refutes nor bounds the claim.
    weakened = {Outcome.REFUTED: Outcome.FAILED, Outcome.BOUNDED: Outcome.CONFIRMED}
    outcome = weakened.get(evidence.outcome, evidence.outcome)
    instead = f"on {claim.tested_as.id} in its place, a finite consequence that is taken on trust: "
    details = evidence.details | ({"instead": instead} if "drawn" in evidence.details else {})
    return replace(evidence, outcome=outcome, scope=instead + evidence.scope, details=details)


def _hypothesis(claim: Claim, options: Options) -> Evidence:
    from pacecheck.counterexamples.search import claim_search

    # The paper's claims have proofs, or draws that are made for them.
    moves = MOVES if options.deep or not catalog.is_the_papers(claim) else 0

    def search(target: Claim) -> Evidence:
        cases = (target.cases or claim_search.CASES) * (DEEP_FACTOR if options.deep else 1)
        return claim_search.sample(
            target, target.setting, seed=options.seed, cases=cases, draws=moves, moves=moves
        )

    return _attack(search, claim)


def _z3(claim: Claim, options: Options) -> Evidence:
    # A user's claim has no proof to lean on, so Z3 works as hard on it as in a deep run.
    is_deep = options.deep or not catalog.is_the_papers(claim)
    work = finite.WORK * (2 * DEEP_FACTOR if is_deep else 1)
    return _attack(lambda target: finite.search(target, target.setting, work=work), claim)


def _sympy(claim: Claim, options: Options) -> Evidence:
    from pacecheck.counterexamples import algebra

    if claim.instance:
        return algebra.check_steps(claim.algebra)
    return algebra.check(claim, claim.setting, claim.algebra)


def _clarabel(claim: Claim, options: Options) -> Evidence:
    return convex_programs.compare(convex_programs.PROGRAMS[claim.id])


ENGINES: dict[str, Callable[[Claim, Options], Evidence]] = {
    "kernel": _kernel,
    "exact": _exact,
    "sympy": _sympy,
    "z3": _z3,
    "hypothesis": _hypothesis,
    "cvc5": _cvc5,
    "clarabel": _clarabel,
}
