"""A picture of what rests on what: foundations at the left, and an arrow to each user."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.text import printable
from pacecheck.support.errors import BadInput

FORMATS = (".svg", ".pdf", ".png", ".dot", ".gv")
_SIGNATURE = "pacecheck outline"
_COLOURS = {"result": "#dbe9f6", "definition": "#e4f1de", "assumption": "#fdebd0"}
_OTHER = "#eeeeee"
# In inches: a box, the room for one, and the room for an arrow that passes between boxes.
_WIDTH, _HEIGHT, _COLUMN, _ROW, _LANE = 1.9, 0.42, 2.6, 0.56, 0.1
_LONGEST_ID = 30
_MOST_PIXELS = 16_000


@dataclass(eq=False)
class _Node:
    """With no statement, it is where an arrow crosses a column."""

    statement: PrintedStatement | None
    column: int
    y: float = 0
    neighbours: list["_Node"] = field(default_factory=list)


def is_graph(content: bytes) -> bool:
    return f"drawn by {_SIGNATURE}".encode() in content


def require_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise BadInput(f"--graph {path}: the name must end in one of {', '.join(FORMATS)}")


def ancestors(statement: PrintedStatement) -> set[PrintedStatement]:
    """With the statement itself."""
    found, queue = {statement}, [statement]
    for each in queue:
        queue += [used for used in each.uses if used not in found]
        found.update(each.uses)
    return found


def drawn(statements: Sequence[PrintedStatement], path: Path) -> bytes:
    suffix = path.suffix.lower()
    return _dot(statements).encode() if suffix in (".dot", ".gv") else _picture(statements, suffix)


def _heading(statement: PrintedStatement) -> str:
    return printable(statement.number or statement.kind.capitalize())


def _dot(statements: Sequence[PrintedStatement]) -> str:
    def quoted(*lines: str) -> str:
        return json.dumps("\n".join(map(printable, lines)), ensure_ascii=False)

    lines = [
        f"// drawn by {_SIGNATURE}",
        "digraph {",
        "  rankdir=LR; node [shape=box, style=filled];",
    ]
    for s in statements:
        colour = _COLOURS.get(s.role, _OTHER)
        lines.append(f'  {quoted(s.id)} [label={quoted(_heading(s), s.id)}, fillcolor="{colour}"];')
    lines += [f"  {quoted(used.id)} -> {quoted(s.id)};" for s in statements for used in s.uses]
    return "\n".join([*lines, "}\n"])


def _depths(statements: Sequence[PrintedStatement]) -> dict[PrintedStatement, int]:
    """The longest chain below each. The link that closes a circle does not count."""
    depths: dict[PrintedStatement, int] = {}
    for start in statements:
        path = {start: iter(start.uses)}
        while path:
            last = next(reversed(path))
            used = next(path[last], None)
            if used is None:
                path.popitem()
                depths.setdefault(last, max((depths.get(u, -1) + 1 for u in last.uses), default=0))
            elif used not in path and used not in depths:
                path[used] = iter(used.uses)
    return depths


def _laid_out(statements: Sequence[PrintedStatement]) -> tuple[list[_Node], list[list[_Node]]]:
    """The boxes, and the nodes along each arrow. What has no link stands in rows at the bottom."""
    used = {each for statement in statements for each in statement.uses}
    depths = _depths(statements)
    boxes = {s: _Node(s, depths[s]) for s in statements if s.uses or s in used}
    passing: dict[tuple[PrintedStatement, int], _Node] = {}
    arrows = []
    for statement, box in boxes.items():
        for source in statement.uses:
            between = range(depths[source] + 1, box.column)
            lanes = [passing.setdefault((source, k), _Node(None, k)) for k in between]
            arrows.append([boxes[source], *lanes, box])
            for left, right in pairwise(arrows[-1]):
                left.neighbours.append(right)
                right.neighbours.append(left)
    nodes = [*boxes.values(), *passing.values()]
    count = max((node.column + 1 for node in nodes), default=0)
    columns = [[node for node in nodes if node.column == k] for k in range(count)]
    for column in columns:
        _stack(column, dict.fromkeys(column, 0.0))
    for column in [*columns, *reversed(columns)] * 8:
        _stack(column, {node: fmean(each.y for each in node.neighbours) for node in column})
    bottom, across = max((node.y + 2 * _ROW for node in nodes), default=0), max(count, 4)
    alone = [s for s in statements if s not in boxes]
    rest = [_Node(s, k % across, bottom + k // across * _ROW) for k, s in enumerate(alone)]
    return [*boxes.values(), *rest], arrows


def _stack(column: list[_Node], wanted: dict[_Node, float]) -> None:
    """Puts each as near its wanted height as the others allow, by pooling those that collide."""
    column.sort(key=wanted.__getitem__)
    offsets, top = [], 0.0
    for node in column:
        room = _ROW if node.statement else _LANE
        offsets.append(top + room / 2)
        top += room
    pools: list[list[float]] = []
    for node, offset in zip(column, offsets, strict=True):
        pools.append([wanted[node] - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = (shift for pool in pools for shift in [fmean(pool)] * len(pool))
    for node, offset, shift in zip(column, offsets, shifts, strict=True):
        node.y = offset + shift


def _curve(arrow: list[_Node]) -> list[tuple[float, float]]:
    """The control points of cubic pieces, which run level through each column."""
    points = [(arrow[0].column * _COLUMN + _WIDTH, arrow[0].y)]
    for node in arrow[1:]:
        (x, y), left = points[-1], node.column * _COLUMN
        points += [((x + left) / 2, y), ((x + left) / 2 - 0.1, node.y), (left, node.y)]
        points += [] if node.statement else [(left + _WIDTH, node.y)] * 3
    return points


def _picture(statements: Sequence[PrintedStatement], suffix: str) -> bytes:
    from matplotlib import patches, rc_context
    from matplotlib.figure import Figure
    from matplotlib.path import Path as Curve

    boxes, arrows = _laid_out(statements)
    heights = [node.y for node in boxes + [n for arrow in arrows for n in arrow]] or [0]
    left, right = -0.2, max((box.column for box in boxes), default=0) * _COLUMN + _WIDTH + 0.2
    top, bottom = min(heights) - _ROW, max(heights) + _ROW
    figure = Figure(figsize=(right - left, bottom - top))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    for points in map(_curve, arrows):
        curve = Curve(points, [Curve.MOVETO] + [Curve.CURVE4] * (len(points) - 1))
        axes.add_artist(
            patches.FancyArrowPatch(
                path=curve, arrowstyle="-|>", mutation_scale=9, color="#666666", linewidth=0.7
            )
        )
    for box in boxes:
        if statement := box.statement:
            x, id = box.column * _COLUMN, printable(statement.id)
            colour = _COLOURS.get(statement.role, _OTHER)
            corner = (x, box.y - _HEIGHT / 2)
            axes.add_artist(
                patches.Rectangle(corner, _WIDTH, _HEIGHT, fc=colour, ec="#888888", lw=0.6)
            )
            small = 7 * min(1, _LONGEST_ID / len(id))
            for text, size, drop in ((_heading(statement), 9, -0.02), (id, small, 0.14)):
                axes.text(
                    x + _WIDTH / 2, box.y + drop, text, size=size, ha="center", parse_math=False
                )
    file, dpi = io.BytesIO(), min(130, _MOST_PIXELS / max(right - left, bottom - top))
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(
            file, format=suffix[1:], dpi=dpi, metadata={"Title": f"drawn by {_SIGNATURE}"}
        )
    return file.getvalue()
