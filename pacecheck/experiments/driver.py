"""From the names of experiments to `experiments.json` and the folder beside it."""

import difflib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pacecheck.experiments import summary
from pacecheck.experiments.catalogue import EXPERIMENTS
from pacecheck.experiments.experiment import MAIN, Experiment
from pacecheck.experiments.simulation import Simulation, collect
from pacecheck.support.errors import BadInput
from pacecheck.support.files import (
    as_json,
    json_with,
    require_replaceable,
    write_atomically,
    write_together,
)

# The lists of a result. Each entry names its experiment.
LISTS = ("experiments", "figures", "plots")
_NOTICE = b"Lets a run resume. Safe to delete.\n"


def reproduce(
    names: Sequence[str],
    out: Path,
    *,
    full: bool = False,
    seed: int = 0,
    fresh: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
) -> dict[str, Any]:
    """Runs the named experiments, or all of them, and returns what they found."""
    chosen = _named(names)
    if seed < 0:
        raise BadInput(f"--seed must not be negative, but is {seed}")
    folder = out / "experiments"
    notice = folder / "samples" / "README.txt"
    require_replaceable(out / "experiments.json", force=force, is_ours=json_with(*LISTS))
    require_replaceable(notice, force=force, is_ours=lambda content: content == _NOTICE)
    summary.require_place(chosen, folder, force=force)
    write_atomically(notice, _NOTICE)
    tasks = [Simulation(e.name, setting, seed) for e in chosen for setting in e.settings(full)]
    collected = collect(tasks, folder / "samples", fresh=fresh, jobs=jobs, scheduler=scheduler)
    result: dict[str, Any] = {"format": 1, "full": full, "reduced": "", "seed": seed}
    result |= {key: [] for key in LISTS}
    files: summary.Files = {}
    for experiment in chosen:
        samples = {t.setting: s for t, s in collected.items() if t.experiment == experiment.name}
        files |= summary.tables(experiment, samples, folder)
        files |= summary.pictures(experiment, samples, folder)
        result["experiments"].append(summary.describe(experiment, samples))
        result["figures"] += summary.compare(experiment, samples, seed)
        result["plots"] += summary.describe_plots(experiment, folder)
    write_together(files | _overviews(result, out))
    return result | {"reduced": _how_reduced(result)}


def _named(names: Sequence[str]) -> list[Experiment]:
    for name in names:
        if name not in EXPERIMENTS:
            close = difflib.get_close_matches(name.lower(), EXPERIMENTS, n=1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(EXPERIMENTS)}"
            raise BadInput(f"there is no experiment named {name!r}; {hint}")
    return [e for name, e in EXPERIMENTS.items() if name in names or not names]


def _how_reduced(result: dict[str, Any]) -> str:
    if result["full"]:
        return ""

    def markets(name: str, full: bool) -> int:
        return next(s.markets for s in EXPERIMENTS[name].settings(full) if s.reading == MAIN)

    names = [entry["experiment"] for entry in result["experiments"]]
    counts = ", ".join(f"{name} {markets(name, False)} of {markets(name, True)}" for name in names)
    return (
        f"Markets are of the paper's sizes, but there are fewer for each point: {counts}. "
        "Spreads are therefore wide, and a status can change under --full."
    )


def _overviews(result: dict[str, Any], out: Path) -> summary.Files:
    """Experiments that did not run keep their entries, if those have this scale and seed."""
    path = out / "experiments.json"
    order = {name: place for place, name in enumerate(EXPERIMENTS)}
    others = order.keys() - {entry["experiment"] for entry in result["experiments"]}
    kept = _earlier_entries(path, result, others)
    stored = result | {
        key: sorted(result[key] + kept.get(key, []), key=lambda entry: order[entry["experiment"]])
        for key in LISTS
    }
    return {
        path: as_json(stored | {"reduced": _how_reduced(stored)}),
        out / "experiments" / "figures.csv": summary.as_csv(map(_flat, stored["figures"])),
    }


def _earlier_entries(path: Path, result: dict[str, Any], names: set[str]) -> dict[str, list[Any]]:
    if not path.is_file():
        return {}
    try:
        earlier = json.loads(path.read_bytes())
        if all(earlier[key] == result[key] for key in ("format", "full", "seed")):
            kept = {key: [e for e in earlier[key] if e["experiment"] in names] for key in LISTS}
            summary.as_csv(map(_flat, kept["figures"]))  # a damaged figure fails here, not later
            return kept
    except (OSError, ValueError, KeyError, RecursionError, TypeError):
        pass  # Damaged. The samples are kept, so a later run restores it at once.
    return {}


def _flat(figure: dict[str, Any]) -> dict[str, Any]:
    low, high = figure["spread"]
    row = {key: figure[key] for key in ("experiment", "name", "paper", "measured")}
    return row | {"low": low, "high": high} | {k: figure[k] for k in ("status", "assumed", "note")}
