"""Random search: independent draws, steered by Hypothesis towards the smallest margin, or plain."""

import time
from contextlib import suppress
from math import inf
from random import Random

from pacecheck.counterexamples.search.problem import C, Problem
from pacecheck.counterexamples.search.tally import UNMET, Tally
from pacecheck.counterexamples.setting import Choose


class _Finished(BaseException):
    """Not an `Exception`, which Hypothesis would take for a failure and run again."""


def draw_cases(
    problem: Problem[C],
    seed: int,
    *,
    cases: int,
    enough: float = inf,
    seconds: float = inf,
    steered: bool = True,
) -> Tally[C]:
    """Draws so many, or until one fails or `enough` have met the hypotheses.

    Hypothesis starts with simple cases and repeats none. Plain draws cost a fifth as much.
    """
    tally, deadline = Tally[C](), time.monotonic() + seconds

    def attempt(choose: Choose) -> float:
        score = tally.score(problem, problem.draw(choose), style=1)
        if tally.failing or tally.met >= enough or time.monotonic() > deadline:
            raise _Finished
        return min(score, UNMET)

    with suppress(_Finished):
        if steered:
            from pacecheck.counterexamples.search.hypothesis_choices import minimize

            minimize(attempt, seed=seed, cases=cases)
        else:
            choose = Random(seed).choice
            for _ in range(cases):
                attempt(choose)
    return tally
