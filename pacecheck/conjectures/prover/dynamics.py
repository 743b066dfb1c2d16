"""One round of the smoothed dynamics, in logarithms, as a lemma for the automatic proof."""

from pacecheck.claims.lemmas.borgs.exponentials import LOG_ORDER, stepped
from pacecheck.conjectures.prover.links import N
from pacecheck.conjectures.prover.pair import Pair
from pacecheck.conjectures.vocabulary import STEP
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    log,
    minimum,
    when,
)


def round_in_logs(pair: Pair) -> list[Theorem]:
    p, old, new = pair.p, pair.link.old.side, pair.link.after["alpha"]
    alpha, payment, B = old["alpha"], old["payment"], old["budget"]
    (i,) = p.fix("i", N)
    known = pair.buyers
    if pair.link.options.dynamics == "borgs":
        steps = [STEP, -STEP]
        push = when(payment[i] > B[i], -STEP, STEP)
    else:
        steps = [push := STEP * (B[i] - payment[i])]
    with p.given(i) as each:
        logs = [stepped(p, alpha[i], step, by=known) for step in steps]
        moved = log(new[i]) == minimum(log(alpha[i]) + push, 0)
        p.have("so a round, in logs, is", moved, by=[logs, known, LOG_ORDER])
    return [each.theorem]
