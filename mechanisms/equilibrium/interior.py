"""A primal-dual interior-point method for CP2 in floats. Its answers are guesses.

The unknowns come in complementary pairs (amount, worth): a share and its bid's shortfall, unsold
capacity and its price, unspent budget and 1 − α, room under a limit and its rent, and in a matching
a buyer's idle share and her surplus. Shares and prices are eliminated from each Newton system,
which leaves one equation per buyer, or two in a matching.

The steps are a damped form of Mehrotra's predictor-corrector (1992).
"""

from collections.abc import Callable
from itertools import accumulate
from math import isfinite
from typing import NamedTuple

import numpy as np

from pacecheck.mechanisms.equilibrium.coupling import Coupling
from pacecheck.mechanisms.equilibrium.offers import Offers
from pacecheck.mechanisms.markets.bulk import Floats

__all__ = ["Floats", "Guess", "interior_point", "matching_guess"]

_Step = tuple[Floats, Floats, Floats]

_MAX_STEPS = 120
_LEAD, _UNSOLD = 0.01, 0.02  # at the start: of a price over its best bid, and of each good
_STIFFNESS = 1e-8  # caps the response of a share to its bid, which keeps the systems solvable


class Guess(NamedTuple):
    multipliers: Floats
    shares: Floats


def interior_point(
    offers: Offers,
    budgets: Floats,
    held: Floats | float = 0.0,
    *,
    near: Floats | None = None,
    unit_demand: bool = False,
    accuracy: float = 1e-10,
) -> Guess:
    """`held` is value that the buyers have in any case; `near` are rough multipliers."""
    with np.errstate(all="ignore"):
        if not offers.m:
            return Guess(np.minimum(1.0, budgets / held), np.zeros(0))
        path = _Path(offers, budgets, held, unit_demand)
        path.start(near)
        for _ in range(_MAX_STEPS):
            if path.distance() < accuracy or not path.advance():
                break
        return Guess(path.alpha, path.amounts[path.shares])


def matching_guess(values: Floats, budgets: Floats, accuracy: float = 1e-10) -> Guess:
    """From a table of values, with a table of shares."""
    good, buyer = np.nonzero(values.T)
    offers = Offers(len(values), buyer, good, values[buyer, good], None)
    alpha, found = interior_point(offers, budgets, unit_demand=True, accuracy=accuracy)
    shares = np.zeros_like(values)
    shares[buyer, good] = found
    return Guess(alpha, shares)


class _Path:
    """A point near the central path."""

    def __init__(
        self, offers: Offers, budgets: Floats, held: Floats | float, unit_demand: bool
    ) -> None:
        n, m, count = offers.n, offers.m, len(offers.value)
        self.n, self.buyer, self.good = n, offers.buyer, offers.good
        self.per_buyer, self.per_good = offers.per_buyer, offers.per_good
        self.highest = offers.highest
        self.values, self.limits = offers.value, offers.limit
        self.budgets, self.held, self.unit_demand = budgets, held, unit_demand
        sizes = [0, count, m, n, count * (self.limits is not None), n * unit_demand]
        ends = list(accumulate(sizes))
        self.shares, self.unsold, self.unspent, self.room, self.idle = map(slice, ends, ends[1:])
        self.amounts, self.worths = np.empty(ends[-1]), np.empty(ends[-1])
        self.slacks = [slice(ends[1], ends[3]), *[self.idle] * unit_demand]
        if unit_demand:
            rows, goods = np.append(self.buyer, n + self.buyer), np.tile(self.good, 2)
            self.coupling = Coupling(2 * n, rows, goods, paired=True)
        else:
            self.coupling = Coupling(n, self.buyer, self.good)

    def start(self, near: Floats | None) -> None:
        """A strictly feasible point on the market's own scales, from sharing in proportion."""
        alpha = np.minimum(0.9, self.budgets / self.per_buyer(self.values))
        if near is not None:
            alpha = 0.97 * near
        is_central = near is not None and self.limits is None  # on the path, as the bids stand
        for _ in range(8 if near is None else 1):
            bids = alpha[self.buyer] * self.values
            x = bids
            if is_central:
                x = 1 / ((1 + _LEAD) * self.highest(bids)[self.good] - bids)
            x = x / self.per_good(x)[self.good]
            if self.limits is not None:
                x = np.minimum(x, self.limits)
            if self.unit_demand:
                x /= np.maximum(1.0, self.per_buyer(x))[self.buyer]
            if near is None:
                spent = alpha * (self.held + self.per_buyer(self.values * x))
                alpha = np.minimum(0.9, alpha * np.sqrt(self.budgets / spent))
        x *= 1 - _UNSOLD if is_central else 0.8
        bids = alpha[self.buyer] * self.values
        prices = self.highest(bids)
        prices = np.where(prices > 0, (1 + _LEAD if is_central else 1.03) * prices, 1.0)
        cover = prices[self.good]
        received = self.held + self.per_buyer(self.values * x)
        amounts, worths = self.amounts, self.worths
        amounts[self.unsold], worths[self.unsold] = 1 - self.per_good(x), prices
        amounts[self.unspent] = np.maximum(self.budgets / alpha - received, 0.05 * self.budgets)
        worths[self.unspent] = 1 - alpha
        if self.limits is not None:
            amounts[self.room] = self.limits - x
            worths[self.room] = 0.5 * cover * np.minimum(1.0, x / amounts[self.room])
            cover = cover + worths[self.room]
        if self.unit_demand:
            amounts[self.idle] = 1 - self.per_buyer(x)
            worths[self.idle] = 0.2 * np.where(received > 0, alpha * received, self.budgets)
            cover = cover + worths[self.idle][self.buyer]
        amounts[self.shares], worths[self.shares] = x, cover - bids
        self.alpha = alpha
        # Each pair shrinks relative to roughly its first size, so that small buyers count as well.
        sizes = amounts * worths
        self.weights = sizes * np.sqrt(np.sort(sizes)[len(sizes) // 2] / sizes).clip(1 / 30, 30)
        self.portions = 1 / (self.weights * len(sizes))  # for a weighted mean

    def distance(self) -> float:
        self.utility = self.per_buyer(self.values * self.amounts[self.shares])
        self.utility += self.held + self.amounts[self.unspent]
        self.products = self.amounts * self.worths
        self.mu = float(self.products @ self.portions)
        imbalance = float(np.abs(self.alpha * self.utility / self.budgets - 1).max())
        return max(self.mu, imbalance / 100)

    def advance(self) -> bool:
        """One step of Mehrotra's predictor and corrector; False when rounding prevents it."""
        try:
            newton = self._newton()
            shortfall = self.budgets - self.alpha * self.utility
            amounts, worths, alpha = newton(-self.products, shortfall)
            length = min(1.0, self._longest(amounts, worths, alpha))
            second_order = amounts * worths
            bend = float(second_order @ self.portions)
            centring = min(1.0, max(1e-4, abs(1 - length + length**2 * bend / self.mu) ** 3))
            trust = min(1.0, 2 * length) ** 2  # a short predictor says little about the bend
            target = centring * self.mu * self.weights - self.products - trust * second_order
            utility = self.per_buyer(self.values * amounts[self.shares]) + amounts[self.unspent]
            amounts, worths, alpha = newton(target, shortfall - length * alpha * utility)
        except ArithmeticError:
            return False
        length = min(
            1.0, min(0.999, max(0.9, 1 - 10 * self.mu)) * self._longest(amounts, worths, alpha)
        )
        if not (length > 1e-9 and isfinite(amounts @ worths)):
            return False
        self.amounts += length * amounts
        self.worths += length * worths
        self.alpha += length * alpha
        return True

    def _longest(self, amounts: Floats, worths: Floats, alpha: Floats) -> float:
        steepest = min((amounts / self.amounts).min(), (worths / self.worths).min())
        return -1 / float(min(steepest, 1.1 * (alpha / self.alpha).min(), -1e-9))

    def _newton(self) -> Callable[[Floats, Floats], _Step]:
        """The map from wanted changes in the pairs' products, and in spending, to a step."""
        n, buyer, good, values = self.n, self.buyer, self.good, self.values
        give, taken = self.amounts / self.worths, self.amounts[self.shares]
        ease = give[self.shares]
        if self.limits is not None:
            ease = 1 / (1 / ease + 1 / give[self.room])
        ease = ease / (1 + _STIFFNESS * ease * self.alpha[buyer] * values)
        pull = ease * values
        goods = self.per_good(ease) + give[self.unsold]
        # A buyer's own entries depend on her rivals' part of `goods`. Where she has most of it,
        # a subtraction would lose every digit, so the rivals are added up instead.
        totals = goods[good]
        minor = ease + ease <= totals
        rest = self.per_good(ease * minor) + give[self.unsold]
        net = ease * np.where(minor, totals - ease, rest[good]) / totals
        own = self.per_buyer(net * values * values) + give[self.unspent] + self.utility / self.alpha
        if self.unit_demand:
            busy = self.per_buyer(net) + give[self.idle]
            own = np.concatenate([own, busy, -self.per_buyer(net * values)])
            solve = self.coupling.factored(np.append(pull, -ease) / np.tile(totals, 2) ** 0.5, own)
        else:
            solve = self.coupling.factored(pull / np.sqrt(totals), own)
        reach, excess = ease / taken, self.per_good(taken) + self.amounts[self.unsold] - 1

        def step(target: Floats, shortfall: Floats) -> _Step:
            free = target / self.worths
            drift = reach * target[self.shares]
            if self.limits is not None:
                drift -= ease * target[self.room] / self.amounts[self.room]
            sold = (self.per_good(drift) + free[self.unsold] + excess) / goods
            net_drift = drift - ease * sold[good]
            right = shortfall / self.alpha - free[self.unspent] - self.per_buyer(net_drift * values)
            if self.unit_demand:
                busy = self.per_buyer(net_drift + taken) + free[self.idle] + self.amounts[self.idle]
                right = np.concatenate([right, busy - 1])
            found = solve(right)
            amounts, worths = np.empty_like(free), np.empty_like(free)
            alpha = found[:n]
            rise = alpha[buyer] * values
            if self.unit_demand:
                worths[self.idle] = found[n:]
                rise -= found[n:][buyer]
            prices = sold + self.per_good(ease * rise) / goods
            worths[self.unsold], worths[self.unspent] = prices, -alpha
            gap = prices[good] - rise
            x = amounts[self.shares] = drift - ease * gap
            # Slacks follow from their pairs: near zero, sums of shares have too few digits left.
            for slack in self.slacks:
                amounts[slack] = free[slack] - give[slack] * worths[slack]
            if self.limits is not None:
                amounts[self.room] = -x
                worths[self.room] = (free[self.room] + x) / give[self.room]
                gap += worths[self.room]
            worths[self.shares] = gap
            return amounts, worths, alpha

        return step
