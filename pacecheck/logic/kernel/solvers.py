"""Z3 and cvc5. Both are limited by a count of work, so that load does not change an answer."""

import ctypes
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, Literal

import z3

from pacecheck.logic.kernel.smtlib import Query, to_query
from pacecheck.logic.kernel.terms import Term

Status = Literal["sat", "unsat", "unknown"]

# Only a net for work that the count misses. A solver that ignores it is killed with its process.
_BACKSTOP_MILLISECONDS = 30_000
_MOST_WORK = 2**32 - 1  # Z3 wraps a larger limit around, and reads 0 as no limit


@dataclass(frozen=True)
class Answer:
    status: Status
    query: Query
    model: dict[Term, Fraction | bool] = field(default_factory=dict)
    rounded: bool = False  # the model had irrational numbers, and holds rationals near them
    work: int = 0


@cache
def _keep_freed_memory() -> None:
    """Each Z3 context takes and frees megabytes. Handing them back to Linux and faulting them in
    again was nearly half of the time that proofs take."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold = -1, -3  # as in malloc.h
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(trim_threshold, 2**27)
        mallopt(mmap_threshold, 2**25)


def ask_z3(formulas: Sequence[Term], *, work: int, reals_only: bool = False) -> Answer:
    _keep_freed_memory()
    query = to_query(formulas, reals_only=reals_only)
    context = z3.Context()  # a new one each time, or earlier queries would steer this one
    if reals_only:
        solver = z3.Tactic("qfnra-nlsat", ctx=context).solver()
    else:
        solver = z3.SimpleSolver(ctx=context)
    # Left to itself, Z3 swallows Ctrl-C and answers `unknown`, and the run goes on.
    solver.set(rlimit=min(max(work, 1), _MOST_WORK), timeout=_BACKSTOP_MILLISECONDS, ctrl_c=False)
    # Asserting u = u lets us read each unknown back, to look it up in the model.
    probes = "".join(f"(assert (= {name} {name}))" for name in query.unknowns.values())
    parsed = list(z3.parse_smt2_string(query.text + probes, ctx=context))
    asserted = len(parsed) - len(query.unknowns)
    for formula in parsed[:asserted]:
        z3.Z3_solver_assert(context.ref(), solver.solver, formula.as_ast())
    try:
        status = solver.check()
    except z3.Z3Exception:  # out of memory, say
        return Answer("unknown", query, work=work)
    statistics = solver.statistics()
    spent = dict(iter(statistics)).get("rlimit count", 0)
    if status != z3.sat:
        return Answer("unsat" if status == z3.unsat else "unknown", query, work=spent)
    model = solver.model()
    values = [model.eval(probe.arg(0), model_completion=True) for probe in parsed[asserted:]]
    rounded = any(map(z3.is_algebraic_value, values))
    exact = dict(zip(query.unknowns, map(_value, values), strict=True))
    return Answer("sat", query, exact, rounded, spent)


def _value(value: Any) -> Fraction | bool:
    if z3.is_bool(value):
        return bool(z3.is_true(value))
    return Fraction((value.approx(30) if z3.is_algebraic_value(value) else value).as_string())


def decide(formulas: Sequence[Term], *, effort: int = 1) -> Answer:
    """Tries Z3's general method and its complete one for polynomials in turn, a little first."""
    return _decide(tuple(formulas), effort)


@lru_cache(maxsize=2000)  # many results share the steps that show them to be defined
def _decide(formulas: tuple[Term, ...], effort: int) -> Answer:
    polynomials_may_help = True
    for work in (60_000, 600_000 * effort)[: 2 if effort else 1]:
        answer = ask_z3(formulas, work=work)
        if answer.status != "unknown":
            break
        if polynomials_may_help:
            second = ask_z3(formulas, work=work, reals_only=True)
            if second.status == "unsat":
                return second
            polynomials_may_help = second.status == "unknown"
    return answer


def as_script(query_text: str) -> str:
    """A whole SMT-LIB file, for any solver."""
    return f"(set-logic ALL)\n{query_text}\n(check-sat)\n"


def ask_cvc5(query_text: str, *, work: int = 60_000) -> Status:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("rlimit-per", str(max(work, 1)))
    solver.setOption("tlimit-per", str(_BACKSTOP_MILLISECONDS))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic ALL)\n{query_text}", "step")
    while not (command := parser.nextCommand()).isNull():
        # A command that fails raises nothing. It returns its complaint; the others return "".
        if complaint := command.invoke(solver, parser.getSymbolManager()):
            raise RuntimeError(f"cvc5 refuses {command}: {complaint.strip()}")
    result = solver.checkSat()
    return "unsat" if result.isUnsat() else "sat" if result.isSat() else "unknown"
