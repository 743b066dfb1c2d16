"""The words of a scope: what was covered, and what was fixed, assumed or left out."""

from collections.abc import Iterator, Mapping
from typing import Any

from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.equilibria import MOST_TIED_VALUES
from pacecheck.conjectures.option_reading import fixed_sizes
from pacecheck.conjectures.options import ANY, Options
from pacecheck.conjectures.prover.domain import may_be_undefined
from pacecheck.conjectures.random_parameters import longest_run
from pacecheck.conjectures.syntax.prices import may_be_no_price, parse_price
from pacecheck.conjectures.syntax.source import plain
from pacecheck.conjectures.vocabulary import swayed_by_ties
from pacecheck.counterexamples.search.problem import Status
from pacecheck.counterexamples.search.tally import FEWEST_MET, Tally
from pacecheck.mechanisms.products.made_up import MADE_UP
from pacecheck.mechanisms.registry import CONDITIONS, MECHANISMS, names
from pacecheck.mechanisms.rules.custom import names_a_file
from pacecheck.support.words import plural

_MISSED = {
    Status.UNMET: "missed the assumptions or guards",
    Status.UNDEFINED: "left it undefined",
    Status.UNSETTLED: "could not be settled exactly",
}


def markets(conjecture: Conjecture, noun: str = "market") -> str:
    """As in "every ...": the mechanism, with what is fixed, left out or free."""
    text = _side(conjecture, noun, new=False)
    if conjecture.versus:
        text += (
            f" and the same {_side(conjecture, 'market' + noun.removeprefix('market'), new=True)}"
        )
    return text + ", smoothed with any width" * conjecture.smooth


def _side(options: Options, noun: str, *, new: bool) -> str:
    name, fixed = options.mechanism_of(new), dict(options.set)
    if name == ANY:
        return f"{noun} of any mechanism that meets {model(options)}"
    keys = []
    for key, spec in MECHANISMS.get(name, {}).items():
        is_raised = key == "reserves" and options.change == "raise-reserve"
        if key in fixed:
            keys.append(f"{key} = {listed(fixed[key])}")
        elif key in options.vary or spec.absent:
            keys.append(
                f"any {key}" if key in options.vary else spec.absent + " at first" * is_raised
            )
    text = f"{name} {noun}" if name in MECHANISMS and not new else f"{noun} under {name}"
    text += f" with {' and '.join(keys)}" * bool(keys)
    if pays := options.pays_of(new):
        text += f", at the price {plain(pays)} for a unit"
    return text


def model(options: Options) -> str:
    return "the paper's model" + f" and {', '.join(options.given)}" * bool(options.given)


def listed(value: Any) -> str:
    return f"({', '.join(map(listed, value))})" if isinstance(value, tuple | list) else str(value)


def everywhere(conjecture: Conjecture) -> str:
    """All that it is claimed of."""
    size = "of the size that the keys fix" if fixed_sizes(conjecture) else "of any size"
    return f"every {markets(conjecture)}, {size}, {_multipliers(conjecture)}"


def _multipliers(conjecture: Conjecture) -> str:
    if conjecture.dynamics:
        step = " and with any step" * (conjecture.dynamics != "pace")
        return f"in every round of the {conjecture.dynamics} dynamics, from any start{step}"
    if conjecture.at == ANY:
        return "at every vector of multipliers"
    is_as_it_is = conjecture.mechanism == ANY and not conjecture.smooth
    return "at every equilibrium" + " of the rule as it is" * is_as_it_is


def assumed(conjecture: Conjecture) -> list[str]:
    return [f"assumed: {' and '.join(map(plain, conjecture.assume))}"] if conjecture.assume else []


def provisos(conjecture: Conjecture, tally: Tally[Any]) -> list[str]:
    found = []
    if tally.undefined:
        reasons = ", ".join(reason for reason, _ in tally.undefined.most_common(3))
        found.append(f"wherever it is defined, and in some markets it is undefined ({reasons})")
    elif any(map(may_be_undefined, (*conjecture.assumptions, conjecture.conclusion))):
        found.append("wherever it is defined")
    return found + taken_for_granted(conjecture) + assumed(conjecture)


def taken_for_granted(conjecture: Conjecture) -> list[str]:
    found = []
    if conjecture.pays is not None and may_be_no_price(parse_price(conjecture.pays)):
        found.append("wherever the price is defined and not negative")
    for new in (False, True):
        is_asked = "new." * new + "optimal_liquid_welfare" in conjecture.mentions
        if is_asked and names_a_file(conjecture.mechanism_of(new)):
            return [*found, "the optimum is over one unit of each good"]
    return found


def cases(tally: Tally[Any], seed: int) -> str:
    """Those that put the conjecture to the test."""
    spans = [
        f"{min(seen)} to {max(seen)} {noun}s"
        if len(set(seen)) > 1
        else f"only {plural(seen[0], noun)}"
        for seen, noun in zip(zip(*tally.sizes, strict=True), ("buyer", "good"), strict=True)
    ]
    n, m = max(tally.sizes, key=lambda size: (size[0] * size[1], size))
    binding = f"{tally.binding:,}"
    if tally.binding < max(FEWEST_MET, tally.met / 20):
        few = f"only {binding}, so pacing was hardly tested"
        binding = few if tally.binding else "none, so pacing was not tested"
    return (
        f"{tally.met:,} case{'s' * (tally.met != 1)} with {' and '.join(spans)} "
        f"(seed {seed}; the largest is {n}x{m}; a budget binds in {binding})"
    )


def covered(tally: Tally[Any], seed: int) -> str:
    counts = tally.counts
    head = f"none of {counts.total():,} cases could test it (seed {seed})"
    if tally.met:
        head = f"it holds in {cases(tally, seed)}"
        head += f", too few to count, since {FEWEST_MET} are needed" * (tally.met < FEWEST_MET)
    return ", ".join([head, *(f"{counts[s]:,} {why}" for s, why in _MISSED.items() if counts[s])])


def sampled(conjecture: Conjecture, tally: Tally[Any]) -> Iterator[str]:
    """What the cases were drawn from."""
    sides = (False, True) if conjecture.compares else (False,)
    has_slots = any(
        key.shape == "slots" for new in sides for key in conjecture.keys_of(new).values()
    )
    if conjecture.mechanism == ANY:
        tried = [*names(lambda record: record.name in tally.mechanisms)]
        tried += ["made-up rules"] * (MADE_UP in tally.mechanisms)
        covered = ", ".join(tried) or "none"
        yield f"of the mechanisms that meet {model(conjecture)}, they cover only {covered}"
    else:
        text = (
            markets(conjecture, "markets")
            .replace(" any ", " various ")
            .replace("various width", "various widths")
        )
        yield f"all are {text}" + ", and slot qualities of at most 1" * has_slots
    if last := longest_run(conjecture):
        yield f"no run went past round {last}"
    elif conjecture.dynamics:
        yield "each is the first round of a run, which may start anywhere"
    yield from dict.fromkeys(text for new in sides for text in _untried(conjecture, new))


def _untried(conjecture: Conjecture, new: bool) -> Iterator[str]:
    name, is_smoothed = conjecture.mechanism_of(new), conjecture.is_smoothed(new)
    is_plain = conjecture.pays_of(new) is None and not is_smoothed
    if not conjecture.is_equilibrium(new):
        yield from () if is_smoothed else ["ties were broken only as the rule itself breaks them"]
    elif not is_plain or name not in CONDITIONS:
        has_ties = not is_smoothed and name != ANY
        yield "only some equilibria of each market were tried" + ", and some tie-breaks" * has_ties
    elif CONDITIONS[name].untried:
        yield CONDITIONS[name].untried
    elif CONDITIONS[name].has_ties and swayed_by_ties(conjecture.mentions):
        yield f"only some ways to break ties were tried, and one past {MOST_TIED_VALUES} values"
    if conjecture.is_equilibrium(new) and not is_smoothed and "reserves" in conjecture.keys_of(new):
        yield "a bid at the reserve was served as far as its budget allows"


def refuting(conjecture: Conjecture, witness: Mapping[str, Any]) -> Iterator[str]:
    """What a reader must know of a counterexample's mechanism."""
    market = witness["market"]
    if conjecture.mechanism == ANY:
        name = "a made-up rule" if market["mechanism"] == MADE_UP else market["mechanism"]
        yield f"the mechanism is {name}, which meets {model(conjecture)}"
    both = [market, witness.get("new_market", market)]
    if any("weights" in MECHANISMS.get(m["mechanism"], {}) and "weights" not in m for m in both):
        yield "the weights are equal"
    yield from (text for text in taken_for_granted(conjecture) if "optimum" in text)
    yield from assumed(conjecture)
