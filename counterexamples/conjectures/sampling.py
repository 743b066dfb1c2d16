"""Hypothesis on a conjecture: simple cases first, then aimed at the smallest margin."""

import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, strategies
from hypothesis.configuration import set_hypothesis_home_dir

from counterexamples.conjectures.conjecture import Conjecture
from counterexamples.conjectures.drawing import draw_case
from counterexamples.conjectures.tally import Tally


class _Finished(BaseException):
    """Not an `Exception`, which Hypothesis would take for a failure and run again."""


def sample(conjecture: Conjecture, seed: int, *, cases: int, seconds: float) -> Tally:
    tally, deadline = Tally(), time.monotonic() + seconds

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=cases,
        database=None,
        deadline=None,
        phases=(Phase.generate, Phase.target),
        suppress_health_check=list(HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.data())
    def attack(data: strategies.DataObject) -> None:
        def choose(options: Sequence[Any]) -> Any:
            return options[data.draw(strategies.integers(0, len(options) - 1))]

        hypothesis.target(-tally.score(conjecture, draw_case(conjecture, choose)))
        if tally.failing or time.monotonic() > deadline:
            raise _Finished

    set_hypothesis_home_dir(Path(tempfile.gettempdir()) / "pacecheck-hypothesis")
    with suppress(_Finished):
        attack()
    return tally
