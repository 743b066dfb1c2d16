"""Lets Hypothesis make a function's choices, which then depend on the seed and on nothing else."""

import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, strategies
from hypothesis.configuration import set_hypothesis_home_dir

from pacecheck.counterexamples.setting import Choose

# From this size on, Hypothesis also draws the literals of whichever modules happen to be loaded.
_WIDEST_DRAW = 100


def minimize(score: Callable[[Choose], float], *, seed: int, cases: int) -> None:
    """Calls `score` up to `cases` times, aiming low, and raises what it raises."""

    # A draw inside a strategy costs a third of one from `strategies.data()`.
    @strategies.composite
    def scores(draw: strategies.DrawFn) -> float:
        return score(partial(_choose, draw))

    # Whatever is left out here would come from the profile of the user, or of her CI.
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=cases,
        backend="hypothesis",
        database=None,
        deadline=None,
        phases=(Phase.generate, Phase.target),
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
        print_blob=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(scores())
    def run(found: float) -> None:
        hypothesis.target(-found)

    # It keeps those literals on disk, by default in the user's folder.
    set_hypothesis_home_dir(Path(tempfile.gettempdir()) / "pacecheck-hypothesis")
    run()


@cache
def _below(count: int) -> strategies.SearchStrategy[int]:
    return strategies.integers(0, count - 1)


def _choose(draw: strategies.DrawFn, options: Sequence[Any]) -> Any:
    if len(options) <= _WIDEST_DRAW:
        return options[draw(_below(len(options)))]
    start = _choose(draw, range(0, len(options), _WIDEST_DRAW))
    return _choose(draw, options[start : start + _WIDEST_DRAW])
