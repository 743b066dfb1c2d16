"""What the automatic proof takes on trust, held against exact evaluation of random markets."""

from fractions import Fraction
from itertools import islice
from random import Random

import pytest

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import judgements
from pacecheck.conjectures.options import BASIC_CHANGES
from pacecheck.conjectures.prover import links, rule_facts
from pacecheck.conjectures.prover.premises import numbered
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import total
from pacecheck.logic.kernel.terms import as_term
from pacecheck.mechanisms.registry import CONDITIONS


def premises_of(options):
    found = links.hypotheses(options)
    if options.compares:
        new = vocabulary.after(options.change)
        found += [numbered(new.buyers, as_term(2)), *links.nobody_else(options.change)]
        sums = [
            total(s.buyers.sort, lambda i, s=s: s["value"][i]) for s in (new, vocabulary.BEFORE)
        ]
        sums.append(
            total(new.goods.sort, lambda j: total(new.buyers.sort, lambda i: new["x"][i][j]))
        )
        found += links.split_sums(sums, options.change)
    if options.compares and options.change != "merge-buyers":
        link = links.Link(options)
        for first in (link.old, link.new):
            found += filter(
                None, (rule_facts.exchange(link, first, strictly=s) for s in (True, False))
            )
    return found


def with_hidden_symbols(scene):
    """The world of a case, with the symbols that only the prover has."""

    def symbol(term):
        prefix, _, name = term.data.rpartition(".")
        state = scene.after if prefix else scene.before
        if name in ("highest", "second"):
            bids = [
                [a * value for value in row] for a, row in zip(state.alpha, state.v, strict=True)
            ]
            columns = (sorted([*column, Fraction(0)]) for column in zip(*bids, strict=True))
            return tuple(column[-1 if name == "highest" else -2] for column in columns)
        return scene.before.n if name == "newcomer" else scene._symbol(term)

    return World(size=scene._size, symbol=symbol)


def check(count, seed=0, **options):
    asked = read_conjecture("n > 0", **options)
    shares = "x[0][0] >= 0" + " and new.x[0][0] >= 0" * asked.compares  # so that ties are tried
    conjecture, rng, checked = read_conjecture(shares, **options), Random(seed), 0
    premises = [
        p
        for p in premises_of(conjecture.options)
        if len(p.about) < 2 or p.name != "the outcome is feasible"
    ]
    premises = [
        p
        for p in premises
        if not any(s.data.removeprefix("new.") in ("units", "capacity", "limit") for s in p.about)
    ]
    for _ in range(count):
        size = (rng.randint(1, 2 if "second-price" in options.values() else 3), rng.randint(1, 2))
        judged = list(
            islice(judgements(conjecture, draw_case(conjecture, rng.choice, size).markets), 30)
        )
        for scene in (each.scene for each in rng.sample(judged, min(2, len(judged)))):
            world = with_hidden_symbols(scene)
            exact = all(state.exact for state in (scene.before, scene.after) if state)
            for premise in premises:
                truth = world.truth(premise.formula)
                assert truth == Truth.TRUE or (truth == Truth.UNDECIDED and not exact), (
                    premise,
                    scene.markets,
                )
            checked += 1
    assert checked


@pytest.mark.parametrize("change", BASIC_CHANGES)
@pytest.mark.parametrize("mechanism", CONDITIONS)
def test_the_hypotheses_are_true_of_every_equilibrium(mechanism, change):
    check(12, mechanism=mechanism, change=change)
