"""Lets Hypothesis make a function's choices, which then depend on the seed and on nothing else."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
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
    @hypothesis.given(strategies.data())
    def run(data: strategies.DataObject) -> None:
        hypothesis.target(-score(partial(_choose, data)))

    # It keeps those literals on disk, by default in the user's folder.
    set_hypothesis_home_dir(Path(tempfile.gettempdir()) / "pacecheck-hypothesis")
    run()


def _choose(data: strategies.DataObject, options: Sequence[Any]) -> Any:
    if len(options) <= _WIDEST_DRAW:
        return options[data.draw(strategies.integers(0, len(options) - 1))]
    start = _choose(data, range(0, len(options), _WIDEST_DRAW))
    return _choose(data, options[start : start + _WIDEST_DRAW])
