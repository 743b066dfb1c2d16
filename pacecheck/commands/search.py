"""`pacecheck search`: refute or prove a conjecture."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pacecheck.commands.output import ForceFlag, JsonFlag, exit_on_faults, print_json, progress_bar
from pacecheck.commands.parsing import Command
from pacecheck.support.exit_status import FINDING, INTERRUPTED, UNDECIDED

if TYPE_CHECKING:
    from pacecheck.checking.file_search import FileSearch
    from pacecheck.conjectures.run import Search

_STATUS = {"refuted": FINDING, "unknown": UNDECIDED, "vacuous": UNDECIDED}


class SearchCommand(Command):
    """A comparison that starts with a minus sign is a conjecture, and no option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        padded = [" " + word if re.match(r"-[^-].*[<>=≤≥≠]", word) else word for word in args]
        return super().parse_args(ctx, padded)


def search(
    conjecture: Annotated[
        str, typer.Argument(metavar="CONJECTURE", help="An expression, or a Python file.")
    ],
    mechanism: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="first-price (the default) or another of `pacecheck assumptions`; "
            "your own FILE.py; or any.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(metavar="A1,A4", help="With --mechanism any: the assumptions that it meets."),
    ] = None,
    pays: Annotated[
        str | None,
        typer.Option(metavar="EXPR", help="The price for a unit, in bid, highest, second, total."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Only markets with this key."),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY", help="All values of an optional key: reserves or weights."),
    ] = None,
    smooth: Annotated[
        bool, typer.Option("--smooth", help="The smoothed mechanism, for every width delta.")
    ] = False,
    at: Annotated[
        str | None, typer.Option(metavar="any", help="Every alpha, and not only equilibria.")
    ] = None,
    dynamics: Annotated[
        str | None, typer.Option(metavar="NAME", help="Every round of borgs, weights or pace.")
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option(metavar="EXPR", help="A hypothesis. May be repeated.")
    ] = None,
    change: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="add-buyer, add-good, raise-budget, raise-value, split-buyer, merge-buyers, "
            "scale-values, raise-reserve, smooth, other-equilibrium or any-multipliers.",
        ),
    ] = None,
    versus: Annotated[
        str | None, typer.Option(metavar="NAME", help="new. is the same market under this one.")
    ] = None,
    time: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search.")] = 30,
    best: Annotated[
        str | None, typer.Option(metavar="NAME", help="Find the best value of this constant.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the witness, for replay and solve.")
    ] = None,
    force: ForceFlag = False,
    latex: Annotated[
        bool, typer.Option("--latex", help="Print a proposition with its proof, or an example.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random cases.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Workers; by default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Spread the search over a Dask cluster.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Refute or prove a conjecture about every market of a mechanism.

    \b
    Examples:
      pacecheck search 'liquid_welfare >= optimal_liquid_welfare / 2'
      pacecheck search 'new.revenue >= revenue' --mechanism matching --change add-buyer
      pacecheck search 'liquid_welfare >= c * optimal_liquid_welfare' --best c
      pacecheck search 'new.revenue >= revenue' --mechanism any --given A1,A4 --change raise-budget

    \b
    Names:
      n, m, buyers, goods, v[i][j], budget[i], alpha[i], x[i][j], price[j],
      payment[i], value[i], utility[i], revenue, welfare, liquid_welfare,
      optimal_liquid_welfare; with --change: new.revenue and so on, k, g, d;
      with other options: reserve[j], weight[i], delta, t, start[i], eta
    Functions:
      sum, all, any, min, max, abs, log, exp, sqrt, implies, as in
      all(payment[i] == budget[i] for i in buyers if alpha[i] < 1)

    Exit status: 0 if it holds, 1 if it is refuted, 2 for bad input, 3 if it is unknown or vacuous
    or its proof fails, 70 for a fault of pacecheck, 130 if interrupted.
    """
    from pacecheck.conjectures import run
    from pacecheck.support.files import write_json

    is_file = run.names_a_file(conjecture)
    target = run.place_to_save(save, force=force)
    with progress_bar() as progress:
        progress(0, 1, "starting")
        found = run.search(
            conjecture,
            mechanism=mechanism,
            given=given,
            pays=pays,
            set=settings,
            vary=vary,
            smooth=smooth,
            at=at,
            dynamics=dynamics,
            versus=versus,
            assume=assume,
            change=change,
            time=time,
            best=best,
            save=target if is_file else None,
            force=force,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    table = found.to_latex() if latex else None
    try:
        if as_json:
            print_json(found.to_json() | ({"latex": table} if table else {}))
        else:
            print(table or found.to_text())
    finally:  # a full disk does not cost the answer, nor a closed pipe the witness
        if save and found.verdict == "refuted" and is_file:
            print(f"Saved {save}", file=sys.stderr)
        elif save and found.witness is not None and not is_file:
            run.place_to_save(save, force=force)  # somebody may have put a file there meanwhile
            write_json(save, found.witness)
            print(f"Saved {save}", file=sys.stderr)
        elif save:
            print(f"No witness, so {save} was not written", file=sys.stderr)
    raise typer.Exit(_status(found))


def _status(found: "Search | FileSearch") -> int:
    from pacecheck.conjectures.run import Search

    if found.interrupted and found.verdict not in ("proved", "refuted"):
        return INTERRUPTED
    if not isinstance(found, Search):
        from pacecheck.checking.faults import faults
        from pacecheck.checking.run import claim_entries

        exit_on_faults(faults(claim_entries(found.claims)))
        if found.failed_proofs and found.verdict != "refuted":
            return UNDECIDED
    return _STATUS.get(found.verdict, 0)
