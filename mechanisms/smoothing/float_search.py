"""A search in floats for multipliers at which continuous payments meet the pacing conditions.

What it finds is a guess, for exact arithmetic to confirm.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from pacecheck.mechanisms.smoothing.quadrature import Floats

Pay = Callable[[Floats], Floats]

_NEWTON_STEPS = 25
_LOWEST_LOG = -600.0


@dataclass(frozen=True)
class Search:
    """Works on logs of multipliers. `width` is the change in them over which payments bend."""

    pay: Pay
    budgets: Floats
    width: float = 1

    def settle(self, logs: Floats, rounds: int = 5) -> Floats | None:
        """Newton's method, and between its tries ever more turns of best responses."""
        for attempt in range(rounds):
            if (found := self.newton(logs)) is not None:
                return found
            for _ in range(2**attempt):
                logs = self.sweep(logs)
        return self.newton(logs)

    def sweep(self, logs: Floats) -> Floats:
        """Each buyer in turn spends her budget, or goes unpaced."""
        logs = logs.copy()
        for i in range(len(logs)):
            logs[i] = self.response(logs, i)
        return logs

    def response(self, logs: Floats, buyer: int) -> float:
        trial = logs.copy()

        def excess(log: float) -> float:
            trial[buyer] = log
            return float(self.pay(np.exp(trial))[buyer]) / float(self.budgets[buyer]) - 1

        if excess(0) <= 0:
            return 0
        high, low = 0.0, min(float(logs[buyer]), 0) - self.width
        while excess(low) > 0:
            if low < _LOWEST_LOG:
                return low
            high, low = low, max(2 * low, _LOWEST_LOG - 1)
        return float(brentq(excess, low, high, xtol=1e-15, disp=False))

    def newton(self, logs: Floats) -> Floats | None:
        """Solves max(log multiplier, log(payment / budget)) = 0 for every buyer."""
        overspent = self._overspent(logs)
        for _ in range(_NEWTON_STEPS):
            residual = np.maximum(logs, overspent)
            paced = overspent > logs
            if abs(residual).max() < 4e-15 * (1 / self.width + abs(logs).max()):
                return np.where(paced, np.minimum(logs, 0), 0)
            step = np.linalg.lstsq(self._slopes(logs, paced), -residual)[0]
            # Where a payment is very steep, floats run out before the residual does.
            if abs(residual).max() < 1e-6 and abs(step).max() < 1e-15 * (1 + abs(logs).max()):
                return np.where(paced, np.minimum(logs, 0), 0)
            for length in 0.5 ** np.arange(12):
                trial = np.clip(logs + length * step, _LOWEST_LOG, 0)
                overspent = self._overspent(trial)
                left = np.linalg.norm(np.maximum(trial, overspent))
                if left < (1 - length / 8) * np.linalg.norm(residual):
                    break
            else:
                return None
            logs = trial
        return None

    def _overspent(self, logs: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.log(np.clip(self.pay(np.exp(logs)) / self.budgets, 1e-300, 1e300))

    def _slopes(self, logs: Floats, paced: np.typing.NDArray[np.bool_]) -> Floats:
        slopes, nudge = np.eye(len(logs)), max(1e-4 * self.width**1.25, 1e-9)
        for k in np.flatnonzero(paced | (logs < 0)):
            shift = nudge * (np.arange(len(logs)) == k)
            change = self._overspent(logs + shift) - self._overspent(logs - shift)
            slopes[paced, k] = change[paced] / (2 * nudge)
        return slopes
