"""The look that all plots share."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pacecheck.mechanisms.dynamics import Floats

BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE)


def panels(rows: int, columns: int) -> tuple[Figure, Any]:
    """A figure and its axes, in reading order."""
    figure = Figure(figsize=(max(6.4, 3.7 * columns), 0.3 + 3 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.2)
    return figure, axes


def means_with_errors(panel: Any, xs: Any, columns: list[Floats], **style: Any) -> None:
    """The mean of each column over markets, with two standard errors either way."""
    means = [column.mean() for column in columns]
    errors = [2 * column.std(ddof=1) / np.sqrt(len(column)) for column in columns]
    panel.errorbar(xs, means, errors, marker="o", markersize=4, capsize=2, **style)


def positive(series: Floats) -> Floats:
    """Leaves gaps where a logarithmic axis has no place."""
    return np.where(series > 0, series, np.nan)
