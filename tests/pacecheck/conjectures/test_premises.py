"""What the automatic proof takes on trust, held against exact evaluation of random markets."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

import pytest

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import judgements
from pacecheck.conjectures.options import BASIC_CHANGES, CHANGES
from pacecheck.conjectures.prover import links, rule_facts
from pacecheck.conjectures.prover.premises import Premise, numbered
from pacecheck.conjectures.prover.traits import Traits
from pacecheck.conjectures.random_markets import draw_case
from pacecheck.logic.evaluation.numbers import Undefined
from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import total
from pacecheck.logic.kernel.terms import as_term, variable
from pacecheck.mechanisms.products.made_up import MadeUp
from pacecheck.mechanisms.registry import CATALOG, CONDITIONS
from pacecheck.support.errors import BadInput

SHARES = [Fraction(k, 4) for k in range(5)]
ARGUMENTS = {"A1": "high low", "A2": "group high low", "A3": "high low", "A4": "low factor"}


def premises_of(options):
    found = links.hypotheses(options)
    if not options.compares:
        return found
    new, old = vocabulary.after(options.change), vocabulary.BEFORE
    found += [numbered(new.buyers, as_term(2)), *links.nobody_else(options.change)]
    sums = [total(s.buyers.sort, lambda i, s=s: s["value"][i]) for s in (new, old)]
    sums.append(total(new.goods.sort, lambda j: total(new.buyers.sort, lambda i: new["v"][i][j])))
    found += links.split_sums(sums, options.change)
    if options.change == "merge-buyers":
        return found
    link = links.Link(options)
    for first in (link.old, link.new):
        found += filter(None, (rule_facts.exchange(link, first, strictly=s) for s in (True, False)))
    if (rule := rule_facts.Rule(link)).exists:
        found += rule.links()
        found += rule.assumption("A4")[1:] * ("A4" in link.new.assumptions)
        found += [at_drawn_points(name, rule.assumption(name)[0]) for name in link.new.assumptions]
    return found


def at_drawn_points(name, premise):
    formula = premise.formula
    for argument in ARGUMENTS[name].split():
        formula = formula.args[0](variable(f"drawn_{argument}", formula.args[0].sort.domain))
    return Premise(name, formula)


def with_hidden_symbols(options, scene, rng):
    """The world of a case, with the symbols that only the prover has."""
    markets, last = scene.markets, scene.after or scene.before
    high = tuple(rng.choice(SHARES[1:]) for _ in last.alpha)
    low = tuple(a * rng.choice([*SHARES, 1, 1]) for a in high)
    hidden = {
        "drawn_high": lambda: high,
        "drawn_low": lambda: low,
        "drawn_group": lambda: tuple(a > b for a, b in zip(high, low, strict=True)),
        "drawn_factor": lambda: Fraction(9, 4),
        "newcomer": lambda: scene.before.n,
        "pay": lambda: markets.ruled(options, True).payments,
        "kappa": lambda: (exponent(markets.ruled(options, True)),) * last.n,
        "carried": lambda: carried(options, markets, scene.before.alpha),
    }

    def symbol(term):
        prefix, _, name = term.data.rpartition(".")
        state = scene.after if prefix else scene.before
        if name in ("highest", "second"):
            columns = zip(*state.market.bids(state.alpha), strict=True)
            return tuple(
                sorted([*c, Fraction(0)])[-1 if name == "highest" else -2] for c in columns
            )
        return hidden[name]() if name in hidden else scene._symbol(term)

    return World(size=scene._size, symbol=symbol)


def exponent(ruled):
    """Under `any`, some positive one is assumed. No made-up rule has a smaller one than this."""
    return Fraction(1, 16) if isinstance(ruled.rule, MadeUp) else ruled.rule.kappa


def carried(options, markets, alpha):
    if options.change == "add-buyer":
        return (*alpha, Fraction(0))
    return tuple(a / (1 + markets.d) if i == markets.k else a for i, a in enumerate(alpha))


def failures(count, seed=0, **options):
    """With intervals, a premise fails only where it is certainly false."""
    compares = read_conjecture("n > 0", **options).compares
    shares = "x[0][0] >= 0" + " and new.x[0][0] >= 0" * compares  # so that ties are tried
    conjecture, rng, checked = read_conjecture(shares, **options), Random(seed), 0
    premises, found = premises_of(conjecture.options), []
    most = 2 if "second-price" in options.values() else 3
    for _ in range(20 * count):
        case = draw_case(conjecture, rng.choice, (rng.randint(1, most), rng.randint(1, 2)))
        judged = []
        with suppress(Undefined):  # a price that is negative, say
            judged = list(islice(judgements(conjecture, case.markets), 30))
        for scene in (each.scene for each in rng.sample(judged, min(2, len(judged)))):
            world = with_hidden_symbols(conjecture.options, scene, rng)
            found += [(p, scene.markets) for p in premises if world.truth(p.formula) == Truth.FALSE]
        checked += bool(judged)
        if checked == count:
            break
    assert checked, "no market was solved"
    return found


def is_allowed(options):
    try:
        read_conjecture("n > 0", **options)
    except BadInput:
        return False
    return True


def cases(*many):
    allowed = list(filter(is_allowed, many))
    ids = [" ".join(map(str, options.values())) for options in allowed]
    return pytest.mark.parametrize("options", allowed, ids=ids)


@cases(*({"mechanism": name, "change": change} for name in CONDITIONS for change in BASIC_CHANGES))
def test_the_hypotheses_are_true_of_every_equilibrium(options):
    assert not failures(8, **options)


FURTHER = [
    *({"change": change} for change in CHANGES if change not in BASIC_CHANGES),
    *({"change": c, "vary": "reserves"} for c in ("raise-reserve", "add-buyer", "add-good")),
    {"mechanism": "second-price", "change": "raise-reserve", "vary": "reserves"},
    {"mechanism": "position", "change": "scale-values", "set": "reserves=1"},
    {"mechanism": "multi-unit", "vary": "reserves"},
    {"mechanism": "multi-unit", "change": "split-buyer"},
    {"mechanism": "matching", "change": "merge-buyers"},
    {"mechanism": "proportional", "change": "add-buyer", "vary": "weights"},
    {"mechanism": "all-pay", "change": "raise-budget", "vary": "reserves"},
    {"mechanism": "any", "given": "A1,A2,A3", "change": "add-buyer"},
    {"mechanism": "any", "given": "A1,A4", "change": "other-equilibrium"},
    {"smooth": True, "change": "add-buyer"},
    {"smooth": True, "mechanism": "position", "at": "any", "change": "scale-values"},
    {"versus": "second-price"},
    {"versus": "all-pay", "mechanism": "second-price", "at": "any"},
    {"at": "any", "change": "split-buyer"},
    {"at": "any", "change": "any-multipliers", "mechanism": "shared-capacity"},
    *({"dynamics": name} for name in ("borgs", "weights", "pace")),
    {"pays": "(bid + second) / 2", "change": "raise-budget"},
    {"pays": "second + 1", "vary": "reserves", "at": "any"},
    {"pays": "bid * bid / total", "at": "any"},
    {"pays": "min(bid, second)", "mechanism": "position", "at": "any"},
]


@pytest.mark.slow
@cases(*FURTHER)
def test_the_hypotheses_are_true_under_every_option(options):
    assert all(map(is_allowed, FURTHER))
    assert not failures(12, **options)


@pytest.mark.slow
@cases(*({"mechanism": name, "change": "add-buyer"} for name in CATALOG if name not in CONDITIONS))
def test_the_hypotheses_are_true_of_the_whole_catalog(options):
    assert not failures(6, **options)


@pytest.mark.parametrize(
    ("trait", "options"),
    [
        ("is_rational", {"mechanism": "all-pay"}),
        ("picks_best_total", {"vary": "reserves"}),
        ("is_queue", {"mechanism": "proportional", "change": "any-multipliers", "at": "any"}),
    ],
)
def test_a_trait_that_is_wrongly_granted_is_caught(monkeypatch, trait, options):
    monkeypatch.setattr(Traits, trait, True)
    assert failures(40, **options)
