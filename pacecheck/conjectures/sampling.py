"""Hypothesis on a conjecture: simple cases first, then aimed at the smallest margin."""

import time
from contextlib import suppress

import hypothesis

from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.conjectures.tally import Tally
from pacecheck.counterexamples.search.hypothesis_choices import explore
from pacecheck.counterexamples.setting import Choose


class _Finished(BaseException):
    """Not an `Exception`, which Hypothesis would take for a failure and run again."""


def sample(conjecture: Conjecture, seed: int, *, cases: int, seconds: float) -> Tally:
    tally, deadline = Tally(), time.monotonic() + seconds

    def attack(choose: Choose) -> None:
        hypothesis.target(-tally.score(conjecture, draw_case(conjecture, choose)))
        if tally.failing or time.monotonic() > deadline:
            raise _Finished

    with suppress(_Finished):
        explore(attack, seed=seed, cases=cases, shrink=False)
    return tally
