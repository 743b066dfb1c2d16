"""On Proposition 4 (note:total-variation). The printed proof of the Lipschitz bound uses a formula
beyond the range in which it holds.
"""

from pacecheck.claims.model.assumptions import smoothing_width
from pacecheck.claims.model.symbols import delta
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.setting import PLAIN
from pacecheck.framework import Erratum, Result, claim
from pacecheck.logic.kernel.language import define, maximum, minimum
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, variable
from pacecheck.logic.statement import Condition
from pacecheck.logic.tactics.proof import Proof

start, step = variable("a", REAL), variable("mu", REAL)


@define(r"\|F_{#2} - F_{#1}\|_{TV}", REAL, REAL)
def total_variation(a: Term, b: Term) -> Term:
    r"""Between the uniform laws on $[(1-\delta)a, a]$ and $[(1-\delta)b, b]$: one minus the
    integral of the smaller density."""
    overlap = maximum(minimum(a, b) - (1 - delta) * maximum(a, b), 0)
    return 1 - overlap / (delta * maximum(a, b))


A_RISE = (
    smoothing_width,
    Condition("positive multiplier", start > 0),
    Condition("it rises", step > 0),
    Condition("to at most 1", start + step <= 1),
)
RISES = PLAIN.but(
    name="a multiplier and a rise",
    draws={
        delta: lambda case: case.choose(fractions("1/2 1/4 3/4 1/10 9/10 -1/2")),
        start: lambda case: case.choose(fractions("1/4 1/2 1/10 3/4 1/100 -1/4")),
        step: lambda case: case.choose(fractions("1/2 1/4 1/10 3/4 1/100 -1/20")),
    },
)


@claim("note:total-variation", given=A_RISE, setting=RISES, expect="refuted")
def printed_formula() -> Term:
    r"""Whenever a multiplier $a$ rises by $\mu$, the total variation is
    $\mu / (\delta (a + \mu))$."""
    return total_variation(start, start + step) == step / (delta * (start + step))


@claim("note:total-variation/repair", given=A_RISE, setting=RISES)
def capped_formula() -> Term:
    """It is that or 1, whichever is less. So the printed formula is always an upper bound."""
    return total_variation(start, start + step) == minimum(1, step / (delta * (start + step)))


@capped_formula.proof
def _(p: Proof) -> None:
    p.have("whether or not the intervals overlap", p.goal, by=A_RISE)


RESULT = Result(
    "note:total-variation",
    "gap",
    "The total variation formula holds even where the intervals do not overlap",
    [printed_formula],
    about="prop:log-lip",
    repair=Result(
        "note:total-variation/repair", "gap", "The total variation is at most 1", [capped_formula]
    ),
    erratum=Erratum(
        severity="gap",
        place="the proof of prop:log-lip",
        summary="The printed proof moves only the buyer's own multiplier, and only so little that "
        "the two intervals overlap. The same bound holds for any buyer's multiplier and any move.",
    ),
)
