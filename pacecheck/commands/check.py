"""`pacecheck check`."""

from pathlib import Path
from typing import Annotated

import typer

from pacecheck.commands.outline import LockFile, Main, Root
from pacecheck.commands.output import ForceFlag, JsonFlag, exit_on_faults, print_json, progress_bar


def check(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help='Results, by id or as "Theorem 3"; all by default.'),
    ] = None,
    deep: Annotated[
        bool, typer.Option("--deep", help="Widen every search, and have cvc5 confirm the proofs.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The seed of the random cases.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(help="Worker processes; one a core by default.")
    ] = None,
    paper: Annotated[
        Path | None,
        typer.Option(metavar="TEX", help="Give the verdicts of this version's own wording."),
    ] = None,
    lock: LockFile = None,
    root: Root = None,
    main: Main = None,
    steps: Annotated[
        bool, typer.Option(help="With --paper: also check each step of the printed proofs.")
    ] = True,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the report is written.")
    ] = None,
    smtlib: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --deep: write each solver step there.")
    ] = None,
    store: Annotated[
        bool, typer.Option("--store", help="In a checkout: keep the witnesses that were found.")
    ] = False,
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Check the paper's results, and write a report.

    Example: pacecheck check lem:join-closure
    """
    from pacecheck import places
    from pacecheck.checking import catalog, run, terminal, witness_store
    from pacecheck.checking.engines import Options
    from pacecheck.checking.faults import faults
    from pacecheck.support.errors import BadInput

    if smtlib and not deep:
        raise BadInput("--smtlib goes with --deep")
    if (lock or root or main) and not paper:
        raise BadInput("--lock, --root and --main go with --paper")
    if store and paper:
        raise BadInput("--store keeps the witnesses of the claims, so it does not go with --paper")
    if store and not places.in_checkout():
        raise BadInput("--store writes into the source tree, so it works only in a checkout")
    folder = report or places.default_report_dir()
    results = catalog.with_errata(map(catalog.find, ids)) if ids else catalog.results()
    run.require_report_place(results, folder, force=force)
    if smtlib:
        run.require_smtlib_place(results, smtlib, force=force)
    given = None
    if paper:
        from pacecheck.checking import given_paper

        given = given_paper.read_given(paper, results, lock=lock, root=root, main=main)
    with progress_bar() as progress:
        options = Options(seed=seed, deep=deep, smtlib=smtlib)
        data = run.check(
            results,
            options,
            jobs=jobs,
            bindings=given.bindings if given else None,
            progress=progress,
            for_report=True,
        )
        if given and steps and run.INTERRUPTED not in data["run"]["failures"]:
            try:
                data["steps"] = given_paper.printed_steps(given, jobs=jobs, progress=progress)
            except KeyboardInterrupt:
                data["run"]["failures"].append(run.INTERRUPTED)
    failures = data["run"]["failures"]
    broken = faults(run.claim_entries(data["claims"]), failures)
    if given:  # `failures` stays as it was, so that a refuted wording too has the status 1
        data = given_paper.as_worded_in(given, data)
    lines = terminal.verdict_table(data)
    try:
        lines.append(run.leave_report(data, folder, force=force))
    finally:  # a full disk does not cost the verdicts
        if json:
            print_json(data)
        else:
            print(*lines, sep="\n")
    if run.INTERRUPTED in failures:
        raise KeyboardInterrupt
    exit_on_faults(broken)
    if store:  # only now, since a check that did not finish would drop its stored witnesses
        witness_store.store_witnesses(data)
    raise typer.Exit(1 if failures else 0)
