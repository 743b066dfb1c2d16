"""What an experiment consists of."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from pacecheck.mechanisms.dynamics import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAIN = "main"


@dataclass(frozen=True)
class Configuration:
    """One point of an experiment, and one task for a worker."""

    mechanism: str
    n: int
    m: int
    markets: int
    slots: int = 0
    # Slot k has quality decay^k, or 1 - k/1000 if there is no decay.
    decay: float | None = None
    # The budget factor λ is uniform on [0, 2L] or on [L/2, 3L/2], for a calibrated L.
    budget_law: Literal["from zero", "narrow"] = "from zero"
    # MAIN, or the name of the assumption that this setting tries in its place.
    reading: str = MAIN

    def random(self, seed: int, market: int) -> np.random.Generator:
        """Settings of one size share their markets, so comparisons between them are paired."""
        shape = zlib.crc32(f"{self.mechanism} {self.n} {self.m}".encode())
        return np.random.default_rng([seed, shape, market])

    @property
    def qualities(self) -> Floats:
        ranks = np.arange(self.slots, dtype=np.float64)
        return 1 - ranks / 1000 if self.decay is None else self.decay**ranks


# Each array has a row per market: one number, or a series over rounds or buyers.
Sample = dict[str, Floats]
Samples = Mapping[Configuration, Sample]


def stack(markets: Iterable[Mapping[str, Any]]) -> Sample:
    rows = list(markets)
    return {name: np.array([row[name] for row in rows], dtype=np.float64) for name in rows[0]}


def where(samples: Samples, **wanted: object) -> Samples:
    return {
        setting: sample
        for setting, sample in samples.items()
        if all(getattr(setting, name) == value for name, value in wanted.items())
    }


def only(samples: Samples, **wanted: object) -> Sample:
    (sample,) = where(samples, **wanted).values()
    return sample


def pooled(samples: Samples, column: str) -> Floats:
    return np.concatenate([sample[column] for sample in samples.values()])


@dataclass(frozen=True)
class Stated:
    """What the paper says of a number, and the values that would bear it out."""

    text: str
    low: float
    high: float
    trend: bool = False


@dataclass(frozen=True)
class Reported:
    name: str
    stated: Stated
    measure: Callable[[Samples], float | np.floating]
    note: str = ""


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    draw: Callable[[Samples], "Figure"]


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    # What the paper leaves out, and what the main reading takes for it.
    assumed: str
    # Given `full`: the paper's scale or a reduced one, under every reading.
    settings: Callable[[bool], Sequence[Configuration]]
    # Given a setting and a seed.
    simulate: Callable[[Configuration, int], Sample]
    # These two see the samples of one reading at a time.
    reported: Sequence[Reported]
    plots: Sequence[Plot]
    # What else a reader must know about this run, from all its samples.
    notes: Callable[[Samples], list[str]] = lambda _: []
    # Settings with this reading check our method, and are not compared with the paper.
    control: str | None = None
