"""CP1 and CP2 solved by CVXPY and Clarabel, beside the exact equilibrium.

Floats decide no verdict. Agreement only shows that the programs do on these markets what the
theorems say of all.
"""

from typing import Any

from pacecheck.logic.verdicts import Evidence, Outcome

# The claim that each program illustrates.
PROGRAMS = {"thm:convex-program": "CP1", "prop:eg-dual/allocation": "CP2"}
_CLOSE = 1e-3  # Clarabel stops when the objective has 8 digits, and a multiplier then has 4
_BUYERS = {"values": [[4, 1, 2], [2, 3, 1], [1, 2, 3]], "budgets": [2, "3/2", 6]}
MARKETS: tuple[dict[str, Any], ...] = (
    {"mechanism": "first-price", **_BUYERS},
    {"mechanism": "position", **_BUYERS, "qualities": [1, "1/2", "1/4"]},
    {"mechanism": "matching", **_BUYERS},
    {"mechanism": "shared-capacity", **_BUYERS, "capacities": [2, 1, "3/2"]},
)


def compare(program: str) -> Evidence:
    try:
        rows = [_row(program, market) for market in MARKETS]
    except ArithmeticError as error:
        return Evidence("clarabel", Outcome.UNKNOWN, str(error))
    distance = max(row["distance"] for row in rows)
    scope = (
        f"on {len(rows)} markets, the multipliers and payments from {program} differ from the "
        f"exact equilibrium's by at most {distance:.0e}; these are floats, and decide no verdict"
    )
    outcome = Outcome.CONFIRMED if distance <= _CLOSE else Outcome.UNKNOWN
    return Evidence("clarabel", outcome, scope, details={"program": program, "solutions": rows})


def _row(program: str, mapping: dict[str, Any]) -> dict[str, Any]:
    from pacecheck.mechanisms.equilibrium import programs, solve
    from pacecheck.mechanisms.markets.market import Market

    market = Market.from_mapping(mapping)
    exact = solve(market)
    found = (programs.solve_cp1 if program == "CP1" else programs.solve_cp2)(market)
    multipliers = list(map(float, found.multipliers))
    payments = [
        factor * sum(float(value) * float(share) for value, share in zip(row, x, strict=True))
        for factor, row, x in zip(multipliers, market.values, found.allocation, strict=True)
    ]
    pairs = zip((*multipliers, *payments), (*exact.multipliers, *exact.payments), strict=True)
    return {
        "market": market.to_mapping(),
        "exact": [str(a) if exact.exact else f"≈{float(a):.10g}" for a in exact.multipliers],
        "numeric": [round(a, 7) for a in multipliers],
        "distance": max(abs(ours - float(true)) for ours, true in pairs),
    }
