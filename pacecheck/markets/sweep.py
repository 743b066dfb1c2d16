"""`pacecheck.sweep`: how the equilibrium moves as one number of the market does."""

import csv
import io
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from pacecheck.markets import output
from pacecheck.markets.pages import Page, Table, printable
from pacecheck.markets.parameters import market_at, parameter_of, parsed
from pacecheck.markets.progress import Progress
from pacecheck.markets.solution import Solution
from pacecheck.markets.solve import (
    Amount,
    Mechanism,
    choices_of,
    keys_in,
    own_rule,
    solution_of,
    width_of,
)
from pacecheck.mechanisms.equilibrium import DEFAULT_ERROR
from pacecheck.mechanisms.markets.files import named_market
from pacecheck.mechanisms.markets.market import Vector
from pacecheck.mechanisms.markets.named import NamedMarket
from pacecheck.mechanisms.markets.numbers import number
from pacecheck.mechanisms.registry import MECHANISMS
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable, write_together

MOST_POINTS = 10_000
PLOT_FORMATS = ("png", "svg", "pdf")
PLOT_MAKER = "pacecheck sweep"  # in a plot's metadata, by which we know one of our own
_CSV_START = ("at", "revenue", "liquid_welfare", "accuracy")
_MOST_COLUMNS = 8

File = str | os.PathLike[str] | None


class Point(NamedTuple):
    """`solution` has all else about the equilibrium there."""

    at: Fraction
    multipliers: Vector
    payments: Vector
    revenue: Fraction
    liquid_welfare: Fraction
    solution: Solution


@dataclass(frozen=True)
class Sweep:
    """What `pacecheck.sweep` returns. `over` names in words the number that varies."""

    over: str
    points: tuple[Point, ...] = field(repr=False)
    given: NamedMarket = field(repr=False)

    @property
    def buyers(self) -> tuple[str, ...]:
        return self.given.buyer_names

    @property
    def title(self) -> str:
        first, market = self.points[0].solution, self.given.market
        fixed = first.delta and self.over != "delta"
        smoothed = f", smoothed with delta = {first.delta}" if fixed else ""
        accuracies = {_accuracy(point.solution) for point in self.points}
        worst = max(self.points, key=lambda p: (not p.solution.certified, p.solution.error))
        accuracy = "exact" if accuracies == {"exact"} else _accuracy(worst.solution)
        return (
            f"Equilibria of a {market.n} × {market.m} {first.mechanism} market{smoothed} "
            f"({accuracy})"
        )

    def liveliest(self, most: int) -> list[int]:
        """The buyers whose multipliers move most, in their own order."""
        paths = list(zip(*(point.multipliers for point in self.points), strict=True))
        ranked = sorted(range(len(paths)), key=lambda i: min(paths[i]) - max(paths[i]))
        return sorted(ranked[:most])

    def to_json(self) -> dict[str, Any]:
        return {
            "mechanism": self.points[0].solution.mechanism,
            "over": self.over,
            **output.names_of(self.given),
            "points": list(map(_as_mapping, self.points)),
        }

    def to_csv(self) -> str:
        """In decimals, which a spreadsheet would not take for dates. No cell starts with a name."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        titles = (
            f"{what}[{printable(b)}]" for what in ("multiplier", "payment") for b in self.buyers
        )
        table.writerow([*_CSV_START, *titles])
        for point in self.points:
            numbers = (
                point.at,
                point.revenue,
                point.liquid_welfare,
                *point.multipliers,
                *point.payments,
            )
            cells: list[str] = [output.decimal(x, 15) for x in numbers]
            table.writerow([*cells[:3], _accuracy(point.solution), *cells[3:]])
        return text.getvalue()

    def figure(self) -> Any:
        """A Matplotlib figure."""
        from pacecheck.markets.sweep_plot import figure_of

        return figure_of(self)

    def _page(self) -> Page:
        shown, rows = self.liveliest(_MOST_COLUMNS), []
        for point in self.points:
            numbers = (*(point.multipliers[i] for i in shown), point.revenue, point.liquid_welfare)
            rows.append([output.decimal(x, 6) for x in (point.at, *numbers)])
        header = [self.over, *(self.buyers[i] for i in shown), "revenue", "liquid welfare"]
        which = (
            "each buyer" if len(shown) == len(self.buyers) else f"the {len(shown)} who move most"
        )
        notes = [f"Under {which} is her multiplier. Numbers are rounded; --json has all in full."]
        if any(point.solution.note for point in self.points):
            notes += ["Some points have a note in --json, such as that there are other equilibria."]
        left_out = output.left_out_lines(self.given)
        return Page(self.title, [Table(header, rows), [[note] for note in notes], left_out])

    def to_latex(self) -> str:
        return self._page().latex()

    def __str__(self) -> str:
        return self._page().text()

    def _repr_html_(self) -> str:
        return self._page().html()


def _accuracy(found: Solution) -> str:
    bound = output.writer(found)[1]
    return "exact" if found.exact else f"within {bound}" if bound else "not certified"


def _as_mapping(point: Point) -> dict[str, Any]:
    found = point.solution
    write, bound = output.writer(found)
    return {
        "at": output.fraction(point.at),
        "multipliers": list(map(write, point.multipliers)),
        "payments": list(map(write, point.payments)),
        "revenue": write(point.revenue),
        "liquid_welfare": write(point.liquid_welfare),
        "exact": found.exact,
        **({} if found.exact else {"error": bound}),
        **({"note": found.note} if found.note else {}),
    }


def sweep(
    market: Any,
    over: str,
    start: Amount,
    stop: Amount,
    points: int = 21,
    *,
    mechanism: Mechanism = None,
    error: Amount = DEFAULT_ERROR,
    set: Mapping[str, Any] | None = None,
    delta: Amount | None = None,
    plot: File = None,
    csv: File = None,
    force: bool = False,
    progress: bool = True,
    **reading: Any,
) -> Sweep:
    """The equilibria at evenly spaced values of `over`. The other keywords are as in `solve`.

    >>> found = sweep({"values": [[10], [4]], "budgets": [2, 100]}, "budget[0]", 2, 10, points=3)
    >>> [str(point.revenue) for point in found.points]
    ['4', '6', '10']
    """
    first, last = number(start, "--from"), number(stop, "--to")
    bound, width, (key, indices) = (
        number(error, "error", positive=True),
        width_of(delta),
        parsed(over),
    )
    if not (isinstance(points, int) and (2 if first != last else 1) <= points <= MOST_POINTS):
        raise BadInput(f"--points: expected a whole number from 2 to {MOST_POINTS:,}, not {points}")
    if key == "delta" and width is not None:
        raise BadInput("--delta fixes the number that --over varies; leave one out")
    _check_files(market, plot, csv, force)
    settings = keys_in(set or {})
    required = (keys[key] for keys in MECHANISMS.values() if key in keys and keys[key].required)
    if not indices and any(spec.shape != "slots" for spec in required):
        settings.setdefault(key, last)  # so that the file need not have it
    steps = [first + (last - first) * Fraction(k, points - 1 or 1) for k in range(points)]
    with Progress(progress) as shown:
        shown.watch("reading the market")
        rule = own_rule(mechanism)
        name = mechanism if rule is None and isinstance(mechanism, str) else None
        given = named_market(market, name, settings, choices_of(**reading))
        parameter, found = parameter_of(given, over), []
        for at in (first, last):
            with _at(over, at):
                market_at(given, parameter, at)
                width_of(at if key == "delta" else None)
        for k, at in enumerate(steps, 1):
            shown.watch(f"solving point {k} of {points}")
            with _at(over, at):
                there = market_at(given, parameter, at)
                one = solution_of(there, bound, rule, at if key == "delta" else width)
            found.append(
                Point(at, one.multipliers, one.payments, one.revenue, one.liquid_welfare, one)
            )
        result = Sweep(parameter.words, tuple(found), given)
        files: dict[Path, str | bytes] = {} if csv is None else {Path(csv): result.to_csv()}
        if plot is not None:
            shown.watch("drawing the plot")
            files[Path(plot)] = _drawn(result, Path(plot).suffix[1:].lower())
        write_together(files)
    return result


@contextmanager
def _at(over: str, at: Fraction) -> Iterator[None]:
    try:
        yield
    except BadInput as fault:
        raise BadInput(f"at {over} = {output.brief(at)}: {fault}") from None


def _drawn(result: Sweep, kind: str) -> bytes:
    from pacecheck.markets.sweep_plot import saved

    return saved(result.figure(), kind, PLOT_MAKER)


def _check_files(market: Any, plot: File, table: File, force: bool) -> None:
    paths = [path for path in (market, plot, table) if isinstance(path, str | os.PathLike)]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise BadInput("the market, --plot and --csv must be different files")
    if plot is not None:
        if Path(plot).suffix[1:].lower() not in PLOT_FORMATS:
            raise BadInput(f"{plot}: a plot's name ends in .png, .svg or .pdf")
        mark = PLOT_MAKER.encode()
        require_replaceable(Path(plot), force=force, is_ours=lambda content: mark in content)
    if table is not None:
        start = ",".join(_CSV_START).encode()
        require_replaceable(Path(table), force=force, is_ours=lambda old: old.startswith(start))
