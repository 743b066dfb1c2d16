"""From money spread over very many ties to the same spending on a forest of them, in floats.

An interior-point method shares a good among all who tie for it. A maximum flow hands most goods to
one buyer, and money is then pushed round each cycle that is left until one of its edges drops out.
"""

import numpy as np

from pacecheck.mechanisms.markets.bulk import Floats, Indices

_UNITS = 2**30  # SciPy's flows are whole numbers of 32 bits


def has_cycle(n: int, buyer: Indices, good: Indices) -> bool:
    """The edges of each good come together."""
    same = good[1:] == good[:-1]
    if same.sum() >= n:
        return True
    leaders = list(range(n))
    for a, b in zip(buyer[1:][same].tolist(), buyer[:-1][same].tolist(), strict=True):
        while leaders[a] != a:
            leaders[a] = leaders[leaders[a]]
            a = leaders[a]
        while leaders[b] != b:
            leaders[b] = leaders[leaders[b]]
            b = leaders[b]
        if a == b:
            return True
        leaders[a] = b
    return False


def without_cycles(n: int, buyer: Indices, good: Indices, flows: Floats, caps: Floats) -> Floats:
    """Flows with the same total at each buyer and good, whose edges within bounds are a forest."""
    if np.count_nonzero(good[1:] == good[:-1]) > 3 * n:
        flows = _by_maximum_flow(n, buyer, good, flows, caps)
    inside = (flows > 0) & (flows < caps)
    edges = np.flatnonzero(inside & (np.bincount(good, inside)[good] > 1))
    ends = list(zip(buyer[edges].tolist(), (n + good[edges]).tolist(), strict=True))
    flows[edges] = _cancelled(ends, flows[edges].tolist(), caps[edges].tolist())
    return flows


def _by_maximum_flow(n: int, buyer: Indices, good: Indices, flows: Floats, caps: Floats) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    unit = max(np.bincount(buyer, flows).max(), np.bincount(good, flows).max()) / _UNITS
    # A good too cheap to be seen at this scale stays as it is.
    seen = np.flatnonzero(np.bincount(good, flows)[good] > 1e4 * unit)
    if not len(seen):
        return flows
    tail, head, scaled = buyer[seen], n + good[seen], flows[seen] / unit
    supply, demand = np.bincount(tail, scaled, n), np.bincount(good[seen], scaled)
    source, sink = n + len(demand), n + len(demand) + 1
    room = np.ceil(np.minimum(caps[seen] / unit, _UNITS + 1))
    sizes = np.concatenate([room, np.ceil(supply), np.floor(demand)]).astype(np.int32)
    tails = np.concatenate([tail, np.full(n, source), np.arange(n, source)]).astype(np.int32)
    heads = np.concatenate([head, np.arange(n), np.full(len(demand), sink)]).astype(np.int32)
    network = csr_array((sizes, (tails, heads)), shape=(sink + 1, sink + 1))
    found = np.asarray(maximum_flow(network, source, sink).flow[tail, head]).ravel()
    flows[seen] = np.where(found >= room, np.fmin(caps[seen], 2 * found * unit), found * unit)
    return flows


def _cancelled(ends: list[tuple[int, int]], flows: list[float], caps: list[float]) -> list[float]:
    above: dict[int, tuple[int, int]] = {}  # a node's parent, and the edge to it

    def to_root(node: int) -> list[int]:
        path = [node]
        while node in above:
            node = above[node][0]
            path.append(node)
        return path

    for edge, (first, second) in enumerate(ends):
        one, other = to_root(first), to_root(second)
        if one[-1] == other[-1]:
            while one and other and one[-1] == other[-1]:
                del one[-1], other[-1]
            below = [*other, *reversed(one)]
            cycle = [edge, *(above[node][1] for node in below)]
            slack = [caps[e] - flows[e] if k % 2 else flows[e] for k, e in enumerate(cycle)]
            step = min(slack)
            for k, e in enumerate(cycle):
                flows[e] += step if k % 2 else -step
            leaving = slack.index(step)
            if not leaving:
                continue
            if leaving % 2:
                flows[cycle[leaving]] = caps[cycle[leaving]]
            del above[below[leaving - 1]]
            one, other = to_root(first), to_root(second)
        # The end that is nearer its root becomes the root, and hangs from the other.
        path, link = (one, (second, edge)) if len(one) < len(other) else (other, (first, edge))
        for node in path:
            old = above.get(node, link)
            above[node], link = link, (node, old[1])
    return flows
