"""A large matching market's shares to many digits, on the face that floats point to.

There each split pair's bid equals its good's price plus its buyer's surplus, and full rows and
columns add up to 1. As in `refinement`, Newton's steps are in floats and only residuals are not.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from scipy.optimize import linear_sum_assignment, nnls

from pacecheck.mechanisms.equilibrium.oracle import Oracle
from pacecheck.mechanisms.equilibrium.rounding import midpoint, recognised, to_arb
from pacecheck.mechanisms.markets.bulk import Floats
from pacecheck.mechanisms.markets.market import Market, Matrix
from pacecheck.mechanisms.markets.numbers import ZERO

_NOISE = 1e-6


def allocations(
    market: Market, oracle: Oracle, values: Floats, budgets: Floats, shares: Floats, precision: int
) -> Iterator[Matrix]:
    """Guesses to certify: first in short fractions, if it looks so, and then rounded down."""
    n, m = shares.shape
    if np.count_nonzero(shares > _NOISE) > 2 * n + m:
        shares = _on_few_pairs(values, budgets, shares)
    whole = shares > 1 - _NOISE
    split = (shares > _NOISE) & ~whole
    pairs = list(map(tuple, np.argwhere(split).tolist()))

    def table(parts: Any) -> Matrix:
        rows = [[ZERO] * m for _ in range(n)]
        for i, j in np.argwhere(whole).tolist():
            rows[i][j] = Fraction(1)
        for (i, j), part in zip(pairs, parts, strict=True):
            rows[i][j] = part
        return tuple(map(tuple, rows))

    if not pairs:
        yield table(())
        return
    for bits in (precision, 4 * precision):  # rational shares may be longer than the multipliers
        with ctx.workprec(bits), np.errstate(all="ignore"):
            found = _solved(market, oracle, values, budgets, shares, pairs, bits * 13 // 16)
        if found is None or min(found[1]) <= 0:
            return
        multipliers, parts = found
        if short := recognised(parts, bits * 5 // 8):
            yield table(short)
        if short or not recognised(multipliers, bits * 5 // 8):
            unit = 2 ** (precision * 3 // 4)
            yield table([Fraction(max(0, int(part * unit) - 1), unit) for part in parts])
            return


def _on_few_pairs(values: Floats, budgets: Floats, shares: Floats) -> Floats:
    """Among many ties: a basic solution that keeps full lines full, and paced buyers' values."""
    (n, m), (buyer, good) = shares.shape, np.nonzero(shares > _NOISE)
    scale, pairs = np.maximum((values * shares).sum(axis=1), budgets), np.arange(len(buyer))
    basic = np.zeros_like(shares)
    basic[linear_sum_assignment(shares, maximize=True)] = 1.0
    if np.allclose((values * basic).sum(axis=1), (values * shares).sum(axis=1), 1e-9, 0):
        return basic  # one matching will do
    lines = np.zeros((2 * n + m, len(pairs)))
    lines[buyer, pairs] = lines[n + good, pairs] = 1.0
    lines[n + m + buyer, pairs] = values[buyer, good] / scale[buyer]
    slacks = np.eye(2 * n + m)[:, lines @ shares[buyer, good] < 1 - _NOISE]
    found = nnls(np.hstack([lines, slacks]), np.ones(2 * n + m), maxiter=50 * len(pairs))[0]
    basic[:] = 0.0
    basic[buyer, good] = found[: len(pairs)]
    return basic


def _solved(
    market: Market,
    oracle: Oracle,
    values: Floats,
    budgets: Floats,
    shares: Floats,
    pairs: list[Any],
    accurate_bits: int,
) -> tuple[list[Fraction], list[Fraction]] | None:
    """The paced multipliers of those with split pairs, and the shares of the pairs."""
    buyer, good = np.array(pairs).T
    received, worth = (values * shares).sum(axis=1), values[buyer, good]
    paced = received > budgets * (1 - _NOISE)
    full = [buyer == i for i in np.unique(buyer) if shares[i].sum() > 1 - _NOISE]
    full += [good == j for j in np.unique(good) if shares[:, j].sum() > 1 - _NOISE]
    lines = np.array(full, dtype=np.float64).reshape(-1, len(pairs))
    top = float((worth * np.minimum(1.0, budgets / received)[buyer]).max())
    bends = (buyer[:, None] == buyer) * np.outer(
        worth * (paced * budgets / received**2)[buyer], worth
    )
    system = np.block([[bends / top, lines.T], [lines, np.zeros((len(full), len(full)))]])
    if not np.isfinite(system).all():
        return None
    inverse = np.linalg.pinv(system, rcond=1e-11, hermitian=True)
    members = [np.flatnonzero(line).tolist() for line in full]
    owners = {
        i: np.flatnonzero(buyer == i).tolist() for i in np.unique(buyer[paced[buyer]]).tolist()
    }
    exact = [arb(fmpq(oracle.rows[i][j], oracle.units[i])) for i, j in pairs]
    money = {i: to_arb(market.budgets[i]) for i in owners}
    scaled, last, stalls = [v / top for v in exact], None, 0
    unknowns = [*map(arb, shares[buyer, good].tolist()), *[arb(0)] * len(full)]
    while stalls < 4:
        alpha = {
            i: money[i] / sum([exact[e] * unknowns[e] for e in own]) for i, own in owners.items()
        }
        misses = [
            alpha[i] * v if i in alpha else v for (i, _), v in zip(pairs, scaled, strict=True)
        ]
        for line, price in zip(members, unknowns[len(pairs) :], strict=True):
            misses.append(1 - sum([unknowns[e] for e in line]))
            for e in line:
                misses[e] -= price
        size = max(abs(miss.mid()) for miss in misses)
        if size < arb(2) ** -accurate_bits:
            return list(map(midpoint, alpha.values())), list(map(midpoint, unknowns[: len(pairs)]))
        stalls, last = stalls + (last is not None and not size < last / 64), size
        steps = inverse @ [float(miss / size) for miss in misses]
        if not np.isfinite(steps).all():
            return None
        unknowns = [
            (x + size * step).mid() for x, step in zip(unknowns, steps.tolist(), strict=True)
        ]
    return None
