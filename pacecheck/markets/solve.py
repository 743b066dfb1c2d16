"""`pacecheck.solve`: a market's equilibrium, whatever its mechanism."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pacecheck.markets.progress import Progress
from pacecheck.markets.solution import Solution
from pacecheck.mechanisms import equilibrium
from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR, Equilibrium
from pacecheck.mechanisms.markets.files import named_market
from pacecheck.mechanisms.markets.market import Market
from pacecheck.mechanisms.markets.named import NO_CHOICES, Choices, NamedMarket, names_in
from pacecheck.mechanisms.markets.numbers import check_delta, number, quoted
from pacecheck.mechanisms.polytopes import optimal_liquid_welfare, polytope_of
from pacecheck.support.errors import BadInput

if TYPE_CHECKING:
    from pacecheck.mechanisms.rules import Rule

Amount = Fraction | float | str
Names = str | Iterable[str] | None
Mechanism = str | Callable[..., Any] | None

MOST_PROGRAM_CELLS = 100_000  # for the optimum and the cross-check, which have a variable for each
# Markets so small that starting a thread to show progress would be much of their time.
_INSTANT_CELLS = {"first-price": 10_000, "outcomes": 2_000} | dict.fromkeys(
    ("multi-unit", "position", "shared-capacity", "matching"), 100
)
_HALF_DEFAULT_ERROR = DEFAULT_ERROR / 2


def solve(
    market: Any,
    *,
    mechanism: Mechanism = None,
    error: Amount = DEFAULT_ERROR,
    set: Mapping[str, Any] | None = None,
    delta: Amount | None = None,
    optimum: bool = False,
    cross_check: bool = False,
    latex: bool = False,
    ignore: Names = None,
    goods: Names = None,
    keep: Names = None,
    budget: str | None = None,
    sheet: str | None = None,
    empty_as_zero: bool = False,
    progress: bool = True,
) -> Solution:
    """The pacing equilibrium of a market file, a mapping shaped like one, or a pandas frame.

    The keywords are the command's options. `mechanism` is a name, a function from bids to an
    allocation and payments, or a Python file that defines one called `run`.
    Numbers come back as fractions. If the result is `certified` but not `exact`, its `error`
    bounds how far they are off.

    >>> solve({"values": [[10], [4]], "budgets": [2, 100]}).multipliers
    (Fraction(2, 5), Fraction(1, 1))
    """
    bound = error if error is DEFAULT_ERROR else number(error, "error", positive=True)
    assert isinstance(bound, Fraction)
    choices = choices_of(ignore, goods, keep, budget, sheet, empty_as_zero)
    with Progress(progress) as shown:
        if type(market) is not dict:
            shown.watch("reading the market")
        rule = own_rule(mechanism)
        name = mechanism if rule is None and isinstance(mechanism, str) else None
        given = named_market(market, name, set and keys_in(set), choices)
        plain = given.market
        if optimum or cross_check:
            _check_programs(plain, rule, delta, optimum, cross_check)
        if rule or delta or plain.n * plain.m > _INSTANT_CELLS.get(plain.mechanism, 0):
            shown.watch(f"solving a market of {plain.n:,} × {plain.m:,}")
        found = solution_of(given, bound, rule, width_of(delta))
        if optimum:
            shown.watch("finding the optimal liquid welfare")
            found = replace(found, optimal_liquid_welfare=optimal_liquid_welfare(plain)[0])
        if cross_check:
            shown.watch("solving CP1 and CP2 with Clarabel")
            found = replace(found, cross_check=_distances(found))
    if latex:
        print(found.to_latex())
    return found


def choices_of(
    ignore: Names = None,
    goods: Names = None,
    keep: Names = None,
    budget: str | None = None,
    sheet: str | None = None,
    empty_as_zero: bool = False,
) -> Choices:
    if ignore is goods is keep is budget is sheet is None and not empty_as_zero:
        return NO_CHOICES
    chosen = names_in(goods, commas=True)
    return Choices(names_in(ignore), chosen, names_in(keep), budget, sheet, empty_as_zero)


def keys_in(settings: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(settings, Mapping):
        raise BadInput('set: expected keys and their values, such as {"qualities": [1, 0.5]}')
    return {str(key).strip().lower(): item for key, item in settings.items()}


def width_of(delta: Amount | None) -> Fraction | None:
    if delta is None:
        return None
    check_delta(width := number(delta, "delta"))
    return width


def own_rule(mechanism: Any) -> "Rule | None":
    """The rule that a function or a Python file defines, if that is what this is."""
    if mechanism is None or (isinstance(mechanism, str) and mechanism[-3:].lower() != ".py"):
        return None

    from pacecheck.mechanisms.rules import Rule
    from pacecheck.mechanisms.rules.custom import CustomRule, load_rule

    if isinstance(mechanism, str | Path):
        return load_rule(mechanism)
    if isinstance(mechanism, Rule):
        return mechanism
    if not callable(mechanism):
        raise BadInput(f"mechanism: expected a name, a file or a function, not {quoted(mechanism)}")
    name = getattr(mechanism, "__name__", type(mechanism).__name__)
    smoothed = getattr(mechanism, "smoothed", None)
    return CustomRule(path=Path(name), run_function=mechanism, smoothed_function=smoothed)


def solution_of(
    given: NamedMarket, error: Fraction, rule: "Rule | None" = None, delta: Fraction | None = None
) -> Solution:
    # The other half of the error is left for writing the numbers as decimals.
    half = _HALF_DEFAULT_ERROR if error is DEFAULT_ERROR else error / 2
    found = equilibrium_of(given.market, half, rule, delta)
    if given.unlimited and any(found.multipliers[i] < 1 for i in given.unlimited):
        given = given.with_market(given.market, plenty=10**9)  # her rule charges more than she bids
        found = equilibrium_of(given.market, half, rule, delta)
        if any(found.multipliers[i] < 1 for i in given.unlimited):
            raise BadInput("this rule charges far more than is bid; give every budget as a number")
    name = given.market.mechanism
    if rule is not None:
        name = getattr(rule, "path", Path(type(rule).__name__)).name
    if given.note:
        found = replace(found, note=f"{found.note} {given.note}".strip())
    return Solution(**vars(found), given=given, mechanism=name, delta=delta, printed_error=error)


def equilibrium_of(
    market: Market, error: Fraction, rule: "Rule | None" = None, delta: Fraction | None = None
) -> Equilibrium:
    if rule is not None and market.options:
        raise BadInput(
            f"a mechanism of your own sees only the bids, so remove {', '.join(market.options)} "
            "from the market"
        )
    if rule is None and delta is None and equilibrium.can_solve(market):
        return equilibrium.solve(market, error=error)

    from pacecheck.mechanisms.equilibrium.any_rule import check_reach, solve_rule, solve_smoothed

    if rule is None:
        check_reach(market, delta)
    return solve_rule(market, rule) if delta is None else solve_smoothed(market, delta, rule)


def _check_programs(
    market: Market, rule: "Rule | None", delta: object, optimum: bool, cross_check: bool
) -> None:
    if optimum and rule is not None:
        raise BadInput(
            "--optimum needs all feasible outcomes, which a rule of your own does not say"
        )
    if market.n * market.m > MOST_PROGRAM_CELLS:
        raise BadInput(
            f"{'--optimum' if optimum else '--cross-check'}: a market of {market.n:,} × "
            f"{market.m:,} is past the limit of {MOST_PROGRAM_CELLS:,} values"
        )
    if cross_check and (rule or delta or polytope_of(market) is None):
        raise BadInput(
            "--cross-check: CP1 and CP2 are for mechanisms that maximise bids and charge them, "
            "without reserves or smoothing"
        )


def _distances(found: Solution) -> dict[str, Any]:
    """The largest gap in a multiplier, between this answer and each program's."""
    from pacecheck.mechanisms.equilibrium.programs import solve_cp1, solve_cp2

    distances: dict[str, float | None] = {}
    failures = {}
    for name, program in (("cp1", solve_cp1), ("cp2", solve_cp2)):
        try:
            theirs = program(found.given.market).multipliers
            distances[name] = float(abs(theirs - list(map(float, found.multipliers))).max())
        except ArithmeticError as fault:
            distances[name], failures[name] = None, str(fault)
    known = [distance for distance in distances.values() if distance is not None]
    return {**distances, "distance": max(known, default=None), "failures": failures}
