"""One experiment's samples, turned into rows beside the paper's, CSV files and plots."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from pacecheck.experiments.comparison import Estimate, estimates, status
from pacecheck.experiments.experiment import (
    MAIN,
    Configuration,
    Experiment,
    Reported,
    Samples,
    where,
)
from pacecheck.support.files import require_replaceable

Row = dict[str, Any]
Files = dict[Path, str | bytes]


def compare(experiment: Experiment, samples: Samples, seed: int) -> list[Row]:
    readings = dict.fromkeys(s.reading for s in samples if s.reading != experiment.control)
    found = {
        reading: estimates(experiment.reported, where(samples, reading=reading), seed)
        for reading in readings
    }
    return [
        _row(experiment, number, {reading: found[reading][k] for reading in readings})
        for k, number in enumerate(experiment.reported)
    ]


def _row(experiment: Experiment, number: Reported, found: Mapping[str, Estimate]) -> Row:
    main = found[MAIN]
    others = [
        f"With {name}: {other.value:.3g} ({other.low:.3g} to {other.high:.3g})."
        for name, other in found.items()
        if name != MAIN
    ]
    return {
        "name": number.name,
        "paper": number.stated.text,
        "measured": _rounded(main.value),
        "spread": [_rounded(main.low), _rounded(main.high)],
        "status": status(number.stated, list(found.values())),
        "assumed": experiment.assumed,
        "note": " ".join([number.note, *others]).strip(),
        "experiment": experiment.name,
        "readings": [
            {
                "reading": name,
                "measured": _rounded(estimate.value),
                "spread": [_rounded(estimate.low), _rounded(estimate.high)],
                "agrees": estimate.agrees_with(number.stated),
            }
            for name, estimate in found.items()
        ],
    }


def _rounded(number: float) -> float:
    return float(f"{number:.4g}")


def require_place(experiments: Sequence[Experiment], folder: Path, *, force: bool = False) -> None:
    require_replaceable(folder / "figures.csv", force=force, is_ours=_is_table)
    for experiment in experiments:
        table = folder / f"{experiment.name}.csv"
        for path in (table, folder / f"{experiment.name}-series.csv"):
            require_replaceable(path, force=force, is_ours=_is_table)
        # A plot is signed only by Matplotlib, so it is ours if it lies beside our table.
        is_plot = _is_plot if table.exists() else lambda _: False
        for plot in experiment.plots:
            require_replaceable(folder / f"{plot.name}.png", force=force, is_ours=is_plot)


def _is_table(content: bytes) -> bool:
    labels = ",".join(each.name for each in fields(Configuration) if each.name != "markets")
    return content.startswith((f"{labels},market,".encode(), b"experiment,name,paper,measured,"))


def _is_plot(content: bytes) -> bool:
    return content.startswith(b"\x89PNG") and b"Matplotlib" in content[:200]


def tables(experiment: Experiment, samples: Samples, folder: Path) -> Files:
    """NAME.csv has a row per market; NAME-series.csv a row per market and round or buyer."""
    markets: list[Row] = []
    series: list[Row] = []
    for setting, sample in samples.items():
        labels = {name: item for name, item in asdict(setting).items() if name != "markets"}
        for market in range(setting.markets):
            head = labels | {"market": market}
            cells = {name: rows[market] for name, rows in sample.items()}
            markets.append(head | {name: f"{c:.8g}" for name, c in cells.items() if not c.ndim})
            long = {name: cell for name, cell in cells.items() if cell.ndim}
            for point in zip(*long.values(), strict=True):
                series.append(head | {n: f"{x:.6g}" for n, x in zip(long, point, strict=True)})
    named = {f"{experiment.name}.csv": markets, f"{experiment.name}-series.csv": series}
    return {folder / name: as_csv(rows) for name, rows in named.items() if rows}


def as_csv(rows: Iterable[Row]) -> str:
    rows = list(rows)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def pictures(experiment: Experiment, samples: Samples, folder: Path) -> Files:
    files: Files = {}
    for plot in experiment.plots:
        image = io.BytesIO()
        plot.draw(where(samples, reading=MAIN)).savefig(image, format="png", dpi=110)
        files[folder / f"{plot.name}.png"] = image.getvalue()
    return files


def describe_plots(experiment: Experiment, folder: Path) -> list[Row]:
    return [
        {
            "experiment": experiment.name,
            "title": plot.title,
            "caption": plot.caption,
            "file": f"{folder.name}/{plot.name}.png",
        }
        for plot in experiment.plots
    ]


def describe(experiment: Experiment, samples: Samples) -> Row:
    return {
        "experiment": experiment.name,
        "title": experiment.title,
        "assumed": experiment.assumed,
        "markets": sum(setting.markets for setting in where(samples, reading=MAIN)),
        "notes": experiment.notes(samples),
    }
