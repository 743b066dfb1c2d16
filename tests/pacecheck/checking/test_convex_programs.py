"""CP1 and CP2 in floats are evidence, and never a verdict."""

import pytest

from pacecheck.checking import catalog, convex_programs
from pacecheck.checking.engines import Options, engines_for, run_engine
from pacecheck.logic.verdicts import Outcome, Verdict, verdict_of
from pacecheck.mechanisms.equilibrium import programs


@pytest.mark.parametrize("id", convex_programs.PROGRAMS)
def test_each_program_meets_the_exact_equilibrium(id):
    claim = catalog.claims_by_id()[id]
    assert "clarabel" in engines_for(Options(), claim)
    found = run_engine(claim, "clarabel", Options())
    assert (found.outcome, verdict_of([found])) == (Outcome.CONFIRMED, Verdict.UNKNOWN)
    for row in found.details["solutions"]:
        assert "1" in row["exact"]
        assert min(row["numeric"]) < 0.9  # so some budgets bind, and some do not


def test_a_wrong_answer_is_not_confirmed(monkeypatch):
    solve = programs.solve_cp1
    monkeypatch.setattr(programs, "solve_cp1", lambda m: solve(m)._replace(multipliers=[1] * m.n))
    assert convex_programs.compare("CP1").outcome == Outcome.UNKNOWN
