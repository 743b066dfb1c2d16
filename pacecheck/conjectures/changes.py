"""What each change does to the tables of a market. The search and the replay both use this."""

from dataclasses import replace
from fractions import Fraction

from pacecheck.counterexamples.search.candidate import Candidate

ADDED_AXES = {"add-buyer": "buyer", "add-good": "good"}


def without_the_added(larger: Candidate, change: str) -> Candidate | None:
    """An added buyer or good is the last one."""
    axis = ADDED_AXES[change]
    smaller = Candidate(larger.mechanism, larger.tables, larger.layouts)
    return smaller.select({axis: range(larger.sizes[axis] - 1)})


def changed(case: Candidate, change: str | None, k: int, g: int, d: Fraction) -> Candidate:
    """For a change that adds nothing new. `d` is positive, and below the budget that is split."""
    case = Candidate(case.mechanism, case.tables, case.layouts)
    values, budgets, last = case.tables["values"], case.tables["budgets"], case.n - 1
    match change:
        case "raise-budget":
            return case.with_cells({("budgets", (k,)): budgets[k] + d})
        case "raise-value":
            return case.with_cells({("values", (k, g)): values[k][g] + d})
        case "scale-values":
            return case.with_cells(
                {("values", (k, j)): v * (1 + d) for j, v in enumerate(values[k])}
            )
        case "raise-reserve":
            reserves = case.tables.get("reserves", (Fraction(0),) * case.m)
            case = replace(case, tables={**case.tables, "reserves": reserves})
            return case.with_cells({("reserves", (g,)): reserves[g] + d})
        case "split-buyer":
            more = case.select({"buyer": [*range(case.n), k]})
            assert more is not None
            return more.with_cells({("budgets", (k,)): budgets[k] - d, ("budgets", (case.n,)): d})
        case "merge-buyers":
            fewer = case.select({"buyer": range(last)})
            assert fewer is not None
            row = enumerate(map(max, values[k], values[last]))
            merged = fewer.with_cells({("values", (k, j)): v for j, v in row})
            return merged.with_cells({("budgets", (k,)): budgets[k] + budgets[last]})
    return case
