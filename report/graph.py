"""Which result rests on which, laid out as a list with an arc for each link."""

from collections.abc import Sequence
from dataclasses import dataclass

from pacecheck.report.findings import Entry, family

ROW = 32  # pixels, as in the style sheet
WIDTH = 120
_LANE = 13


@dataclass(frozen=True)
class Arc:
    source: Entry
    target: Entry  # rests on the source
    path: str


@dataclass(frozen=True)
class Graph:
    rows: list[Entry]
    arcs: list[Arc]


def layout(entries: Sequence[Entry]) -> Graph:
    by_id = {entry["id"]: entry for entry in entries}
    uses = {
        id: [other for other in by_id if other != id and other in used]
        for id, entry in by_id.items()
        for used in [{other for member in family(entry) for other in member["uses"]}]
    }
    order = _foundations_first(uses)
    row = {id: place for place, id in enumerate(order)}
    links = sorted(_direct(uses), key=lambda link: abs(row[link[0]] - row[link[1]]))
    lanes: list[list[tuple[int, int, str]]] = []
    placed = []
    for source, target in links:
        low, high = sorted((row[source], row[target]))
        # An arc passes outside the shorter ones that it meets, unless both leave the same result.
        met = [
            k
            for k, lane in enumerate(lanes)
            if any(a < high and low < b and start != source for a, b, start in lane)
        ]
        lane = max(met, default=-1) + 1
        lanes += [[]] if lane == len(lanes) else []
        lanes[lane].append((low, high, source))
        placed.append((source, target, lane))
    step = min(_LANE, (WIDTH - 24) / max(1, len(lanes)))
    arcs = [Arc(by_id[s], by_id[t], _path(row[s], row[t], 20 + k * step)) for s, t, k in placed]
    return Graph([by_id[id] for id in order], arcs)


def _foundations_first(uses: dict[str, list[str]]) -> list[str]:
    order: list[str] = []
    seen: set[str] = set()

    def visit(id: str) -> None:
        if id not in seen:
            seen.add(id)
            for other in uses[id]:
                visit(other)
            order.append(id)

    for id in uses:
        visit(id)
    return order


def _direct(uses: dict[str, list[str]]) -> list[tuple[str, str]]:
    """Drops one link at a time where a longer path remains, which is right for cycles too."""
    kept = {id: list(others) for id, others in uses.items()}

    def reaches(start: str, goal: str) -> bool:
        seen, pending = set(), list(kept[start])
        while pending:
            if (id := pending.pop()) not in seen:
                seen.add(id)
                pending += kept[id]
        return goal in seen

    for id, others in uses.items():
        for other in others:
            kept[id].remove(other)
            if not reaches(id, other):
                kept[id].append(other)
    return [(other, id) for id, others in kept.items() for other in others]


def _path(source: int, target: int, depth: float) -> str:
    """It leaves and arrives on different sides of a row's middle, and ends in an arrowhead."""
    way = 1 if target > source else -1
    start, end = (source + 0.5) * ROW + 5 * way, (target + 0.5) * ROW - 5 * way
    x, bend = round(WIDTH - depth, 1), 7
    return (
        f"M{WIDTH} {start}H{x + bend}q{-bend} 0 {-bend} {bend * way}V{end - bend * way}"
        f"q0 {bend * way} {bend} {bend * way}H{WIDTH - 1}m-5 -3.5l5 3.5l-5 3.5"
    )
