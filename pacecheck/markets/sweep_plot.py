"""A sweep as three panels: multipliers, payments, and revenue beside liquid welfare."""

import io
import warnings
from typing import Any

from matplotlib.figure import Figure

from pacecheck.markets.pages import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
_DASHES = ("-", "--", "-.", ":")  # tied buyers' lines lie on one another


def figure_of(sweep: Any) -> Figure:
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    multipliers, payments, totals = panels = figure.subplots(1, 3)
    points, shown = sweep.points, sweep.liveliest(len(_COLOURS))
    at = [float(point.at) for point in points]
    marks: dict[str, Any] = {"marker": "o", "markersize": 3} if len(at) <= 41 else {}
    for k, i in enumerate(shown):
        style = {"color": _COLOURS[k], "linestyle": _DASHES[k % len(_DASHES)], **marks}
        multipliers.plot(at, [float(point.multipliers[i]) for point in points], **style)
        payments.plot(at, [float(point.payments[i]) for point in points], **style)
    totals.plot(at, [float(p.liquid_welfare) for p in points], color="0.75", linewidth=4)
    totals.plot(at, [float(p.revenue) for p in points], color="black", **marks)
    totals.legend(totals.lines, ["liquid welfare", "revenue"], frameon=False)
    multipliers.set_ylim(0, 1.04)
    for panel, title in zip(panels, ("multiplier", "payment", "all buyers"), strict=True):
        panel.set_title(title, loc="left")
        panel.set_xlabel(_label(sweep.over, 60), parse_math=False)
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.2)
    some = f"the {len(shown)} of {len(sweep.buyers):,} buyers whose multipliers move most"
    legend = figure.legend(
        multipliers.lines,
        ["buyer"] * len(shown),  # a label that starts with _ would be dropped
        loc="outside lower center",
        ncols=min(len(shown), 4),
        frameon=False,
        title=some if len(shown) < len(sweep.buyers) else None,
    )
    for text, i in zip(legend.get_texts(), shown, strict=True):
        name = sweep.buyers[i] if sweep.given.buyers else f"buyer {i}"
        text.set(text=_label(name, 30), parse_math=False)
    figure.suptitle(printable(sweep.title), parse_math=False)
    return figure


def _label(name: str, longest: int) -> str:
    text = printable(name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def saved(figure: Figure, kind: str, maker: str) -> bytes:
    content = io.BytesIO()
    metadata = {"Software" if kind == "png" else "Creator": maker}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=150, metadata=metadata)
    return content.getvalue()
