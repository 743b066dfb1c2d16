"""What one round of the smoothed dynamics does, as lemmas for the automatic proof."""

from pacecheck.claims.lemmas.borgs.exponentials import (
    LOG_ORDER,
    exp_above_tangent,
    exp_cancels,
    r,
    s,
    stepped,
)
from pacecheck.claims.lemmas.properties.patterns import leader_pays_more
from pacecheck.conjectures.prover.links import N
from pacecheck.conjectures.prover.pair import Pair
from pacecheck.conjectures.prover.rule_facts import Rule
from pacecheck.conjectures.vocabulary import STEP
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import (
    exp,
    forall,
    log,
    minimum,
    when,
)
from pacecheck.logic.kernel.library import logarithms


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


def payments_follow(pair: Pair) -> list[Theorem]:
    """Under the update of Borgs et al., whoever takes a full step leads all the others."""
    p, rule, traits = pair.p, Rule(pair.link), pair.link.new
    if "payment" not in pair.wanted or not {"A1", "A4"} <= set(traits.assumptions):
        return []
    (A1,), (A4, exponents) = (pair.bench.assumed(rule.assumption(name)) for name in ("A1", "A4"))
    old, new, links = pair.link.old.side, traits.side, pair.bench.assumed(rule.links())
    factors = p.use(exp_cancels, {s: STEP, r: -STEP})
    at_least_one = p.quietly(exp(STEP) >= 1, [p.use(exp_above_tangent, {s: STEP}), pair.buyers])
    ranges = [factors, at_least_one, *pair.buyers]
    found = []
    for low, high in ((new, old), (old, new)):
        a, b = low["alpha"], high["alpha"]
        near = forall(N, lambda h, a=a, b=b: (a[h] > 0) & (b[h] > 0) & (b[h] <= exp(STEP) * a[h]))
        nobody = p.have("nobody moves by more than a step", near, by=ranges)
        (i,) = p.fix("i", N)
        with p.given(i, b[i] == exp(STEP) * a[i]) as leader:
            more = leader_pays_more(p, rule.pay, a, b, i, exp(STEP), [nobody, at_least_one], A1, A4)
            growth = exp(STEP if traits.is_linear else rule.kappa[i] * STEP)
            known = [more, *links, exponents, p.fact(logarithms.exp_inverts_log).at(STEP)]
            grown = high["payment"][i] >= growth * low["payment"][i]
            p.have("so a full step moves her payment", grown, by=known)
        found.append(leader.theorem)
    return [*found, factors, *[exponents] * (not traits.is_linear)]
