"""The rule that sets our number beside the paper's. It was fixed before any experiment ran.

The paper's words give a range: a printed number covers what rounds to it, "about" covers 10%
either way, and a bound covers one side. Our spread is the 95% bootstrap interval over markets,
each of which has its own seed. We agree with a number if its range meets that interval widened by
√2, since the paper's sample is as noisy as ours. We agree with a trend only if the whole interval
has the stated sign.

Where the paper leaves a parameter out, we run a main reading and others. A number is

- `reproduced` if every reading agrees;
- `differs` if none does, and changing the reading moves our number by less than the nearest miss;
- `underspecified` otherwise: what the paper leaves out could decide it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np

from pacecheck.experiments.experiment import Reported, Samples, Stated

Status = Literal["reproduced", "differs", "underspecified"]
RESAMPLES = 400


RISES = Stated("rises", 0, math.inf, trend=True)
FALLS = Stated("falls", -math.inf, 0, trend=True)


def printed(digits: str) -> Stated:
    number = Decimal(digits)
    half_digit = 10.0 ** int(number.as_tuple().exponent) / 2
    return Stated(digits, float(number) - half_digit, float(number) + half_digit)


def about(number: float) -> Stated:
    return Stated(f"about {number:g}", number - abs(number) / 10, number + abs(number) / 10)


def at_most(number: float) -> Stated:
    return Stated(f"at most {number:g}", -math.inf, number)


def exactly(number: float) -> Stated:
    return Stated(f"{number:g}", number, number)


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    def agrees_with(self, stated: Stated) -> bool:
        if stated.trend:
            return stated.low < self.low and self.high < stated.high
        low = self.value - math.sqrt(2) * max(0, self.value - self.low)
        high = self.value + math.sqrt(2) * max(0, self.high - self.value)
        return low <= stated.high and stated.low <= high


def estimates(reported: Sequence[Reported], samples: Samples, seed: int) -> list[Estimate]:
    random = np.random.default_rng(seed)

    def measure(drawn: Samples) -> list[float]:
        return [float(number.measure(drawn)) for number in reported]

    draws = [measure(_resampled(samples, random)) for _ in range(RESAMPLES)]
    lows, highs = np.quantile(draws, [0.025, 0.975], axis=0, method="nearest").tolist()
    return [Estimate(*row) for row in zip(measure(samples), lows, highs, strict=True)]


def _resampled(samples: Samples, random: np.random.Generator) -> Samples:
    # Settings that share their markets are resampled together.
    shapes = dict.fromkeys((s.mechanism, s.n, s.m, s.markets) for s in samples)
    picks = {shape: random.integers(shape[-1], size=shape[-1]) for shape in shapes}
    return {
        s: {name: rows[picks[s.mechanism, s.n, s.m, s.markets]] for name, rows in sample.items()}
        for s, sample in samples.items()
    }


def status(stated: Stated, readings: Sequence[Estimate]) -> Status:
    agreeing = [reading.agrees_with(stated) for reading in readings]
    if all(agreeing):
        return "reproduced"
    if any(agreeing):
        return "underspecified"
    values = [reading.value for reading in readings]
    nearest_miss = min(max(stated.low - value, value - stated.high, 0) for value in values)
    return "underspecified" if max(values) - min(values) > nearest_miss else "differs"
