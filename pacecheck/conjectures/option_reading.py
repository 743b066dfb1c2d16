"""The options of a search as they were typed, checked one by one and against each other."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.options import ANY, ASSUMPTIONS, CHANGES, DYNAMICS, Options
from pacecheck.conjectures.syntax import names
from pacecheck.conjectures.syntax.prices import linear_form, parse_price
from pacecheck.mechanisms.markets.keys import Key
from pacecheck.mechanisms.markets.market import Market, mechanism_named
from pacecheck.mechanisms.markets.numbers import is_list
from pacecheck.mechanisms.markets.settings import read_setting
from pacecheck.mechanisms.registry import CATALOG, MECHANISMS
from pacecheck.mechanisms.rules.custom import CustomRule, load_rule, names_a_file
from pacecheck.support.errors import BadInput

Words = str | Sequence[str] | None
Settings = Mapping[str, Any] | Words
_GROWING = {
    "add-buyer": "buyer",
    "split-buyer": "buyer",
    "merge-buyers": "buyer",
    "add-good": "good",
}
_ONE_WINNER = ("first-price", "second-price")


def read_options(
    mechanism: str | os.PathLike[str] | None = None,
    *,
    given: Words = (),
    pays: str | None = None,
    set: Settings = (),
    vary: Words = (),
    smooth: bool = False,
    at: str | None = None,
    dynamics: str | None = None,
    change: str | None = None,
    versus: str | os.PathLike[str] | None = None,
) -> Options:
    """Raises `BadInput` at the first fault."""
    first = _mechanism("--mechanism", mechanism or "first-price")
    second = None if versus is None else _mechanism("--versus", versus)
    mechanisms = [first, *filter(None, [second])]
    assumed = [_among("--given", word.upper(), ASSUMPTIONS) for word in _words("--given", given)]
    if pays is not None:
        if not isinstance(pays, str):
            raise BadInput("--pays is text, such as '(bid + second) / 2'")
        parse_price(pays)
    dynamics = None if dynamics is None else _among("--dynamics", dynamics, DYNAMICS)
    varied = {name.lower(): _key("--vary", name, mechanisms) for name in _words("--vary", vary)}
    options = Options(
        mechanism=first,
        given=tuple(name for name in ASSUMPTIONS if name in assumed),
        pays=pays,
        set=tuple(sorted(_settings(set, mechanisms).items())),
        vary=tuple(sorted(varied)),
        smooth=bool(smooth) or dynamics in ("borgs", "weights"),
        at=_among("--at", at or "equilibrium", ("equilibrium", ANY)),
        dynamics=dynamics,
        change=None if change is None else _among("--change", change, CHANGES),
        versus=second,
    )
    for conflict in (*_conflicts(options), *_smoothing_faults(options)):
        raise BadInput(conflict)
    fixed_sizes(options)
    return options


def _among(flag: str, word: object, known: Sequence[str]) -> str:
    if not isinstance(word, str) or word not in known:
        hint = names.suggestion(str(word), known)
        raise BadInput(f"{flag}: {str(word)[:40]!r} is unknown; {hint}")
    return word


def _texts(flag: str, given: object) -> Sequence[str]:
    texts = [given] if isinstance(given, str) else given or ()
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise BadInput(f"{flag} takes text, or a list of texts")
    return texts


def _words(flag: str, given: Words) -> list[str]:
    return [word for text in _texts(flag, given) for word in text.replace(",", " ").split()]


def _mechanism(flag: str, name: object) -> str:
    text = os.fspath(name) if isinstance(name, os.PathLike) else str(name)
    if names_a_file(text):
        load_rule(text)
        return text
    if text.lower() == ANY:
        return ANY
    try:
        return mechanism_named(text)
    except BadInput:
        hint = names.suggestion(text, [*MECHANISMS, ANY])
        raise BadInput(f"{flag}: {text[:40]!r} is unknown; {hint}") from None


def _key(flag: str, name: str, mechanisms: Sequence[str]) -> Key:
    keys = {k: key for each in mechanisms for k, key in MECHANISMS.get(each, {}).items()}
    if name.lower() in keys:
        return keys[name.lower()]
    if ANY in mechanisms:
        raise BadInput(f"{flag} needs a named mechanism: `any` covers every value of every key")
    owners = [each for each, theirs in MECHANISMS.items() if name.lower() in theirs]
    hint = names.suggestion(name, keys) if keys else "it has none"
    hint = f"it belongs to {', '.join(owners)}" if owners else hint
    raise BadInput(f"{flag}: {name[:40]!r} is no key of {' or '.join(mechanisms)}; {hint}")


def _settings(given: Settings, mechanisms: Sequence[str]) -> dict[str, Any]:
    pairs: Iterable[tuple[Any, Any]]
    pairs = (
        given.items() if isinstance(given, Mapping) else map(read_setting, _texts("--set", given))
    )
    found: dict[str, Any] = {}
    for typed, value in pairs:
        key, name = _key("--set", str(typed), mechanisms), str(typed).lower()
        if name in found:
            raise BadInput(f"--set {name} is given twice, and takes one value")
        owner = next(each for each in mechanisms if name in MECHANISMS.get(each, {}))
        is_one_slot = key.shape == "slots" and not is_list(value)
        found[name] = _value(owner, name, [value] if is_one_slot else value)
    return found


def _value(mechanism: str, name: str, value: Any) -> Any:
    """Read as in a market of the size that it implies. One number stays one number."""
    keys = MECHANISMS[mechanism]
    sizes = _sizes(keys[name], value)
    n, m = sizes.get("buyer") or 1, sizes.get("good") or 1
    others = {k: [1] if key.shape == "slots" else 1 for k, key in keys.items() if key.required}
    market = {"values": [[1] * m] * n, "budgets": [1] * n, **others, name: value}
    try:
        read = Market.from_mapping(market, mechanism).options[name]
    except BadInput as fault:
        raise BadInput(f"--set {fault}") from None
    while not is_list(value) and not isinstance(read, Fraction):
        read = read[0]
    if reason := keys[name].fault(read):
        raise BadInput(f"--set {name}: {reason}, not {read}")
    return read


def _sizes(key: Key, value: Any) -> dict[str, int]:
    """The number of buyers or goods that a key's value has entries for."""
    if key.shape == "slots":
        return {"good": len(value)} if len(value) and is_list(value[0]) else {}
    found = {}
    for axis in ("buyer", "good"):
        if axis in key.shape and is_list(value) and len(value):
            found[axis], value = len(value), value[0]
    return found


def fixed_sizes(options: Options) -> dict[str, int]:
    """A list in `--set` has an entry for each buyer or good, and so fixes how many there are."""
    keys, found = options.keys_of(False) | options.keys_of(True), dict[str, int]()
    for name, value in options.set:
        for axis, size in _sizes(keys[name], value).items():
            if found.setdefault(axis, size) != size:
                raise BadInput(f"--set {name} has {size} {axis}s, and another key {found[axis]}")
            if _GROWING.get(options.change or "") == axis:
                raise BadInput(
                    f"--set {name} lists the {axis}s, and --change {options.change} changes their "
                    "number: give one number for all of them"
                )
    return found


def _conflicts(o: Options) -> Iterator[str]:
    comparing = {"--change": o.change, "--versus": o.versus, "--dynamics": o.dynamics}
    if len(flags := [flag for flag, value in comparing.items() if value]) > 1:
        yield f"{flags[0]} and {flags[1]} cannot go together: each says what `new.` is"
    if o.given and o.mechanism != ANY:
        yield "--given needs --mechanism any; `pacecheck assumptions` says what a named one meets"
    if o.versus == ANY:
        yield "--versus needs a named mechanism: write --mechanism any --versus NAME"
    if o.versus and (o.mechanism == "outcomes") != (o.versus == "outcomes"):
        yield "--versus: `outcomes` has a list of outcomes and no goods, so no market suits both"
    if o.versus and o.versus != o.mechanism and all(map(names_a_file, (o.mechanism, o.versus))):
        yield "--mechanism and --versus cannot both be files: a witness replays with one --file"
    if o.mechanism == ANY and o.pays is not None:
        yield "--pays needs a named mechanism: under `any`, the payments are what varies"
    for name in dict(o.set).keys() & o.vary:
        yield f"--set and --vary cannot both name {name}"
    if o.at == ANY and o.dynamics:
        yield "--at any and --dynamics cannot go together: `alpha` is that of round t"
    if o.at == ANY and o.change == "other-equilibrium":
        yield "--at any has no equilibrium to differ from: use --change any-multipliers"
    if o.smooth and o.change == "smooth":
        yield "--smooth and --change smooth cannot go together: it would be smoothed twice"
    if o.change == "raise-reserve" and "reserves" not in MECHANISMS.get(o.mechanism, {}):
        owners = ", ".join(name for name, keys in MECHANISMS.items() if "reserves" in keys)
        yield f"--change raise-reserve needs a mechanism with reserves: {owners}"
    if o.dynamics == "pace":
        record = CATALOG.get(o.mechanism)
        maximizes = record and (record.maximizes or record.name == "priority")
        if o.smooth:
            yield "--dynamics pace and --smooth cannot go together: PACE runs on exact bids"
        if not maximizes or o.pays is not None or "reserves" in o.keys_of(False):
            yield (
                "--dynamics pace needs a mechanism that maximises the total bid and charges the "
                "bids, with no reserves; borgs and weights run on any"
            )


def _smoothing_faults(o: Options) -> Iterator[str]:
    for new in filter(o.is_smoothed, (False, True)):
        name, pays = o.mechanism_of(new), o.pays_of(new)
        rule = load_rule(name) if names_a_file(name) else None
        if isinstance(rule, CustomRule) and rule.smoothed_function is None:
            yield f"{name} defines no smoothed(bids, delta), which smoothing needs"
        if pays is not None and (
            name not in _ONE_WINNER
            or "reserves" in o.keys_of(new)
            or not (w := linear_form(parse_price(pays)))
            or min(w[""], w["bid"] + w["highest"] + min(w["second"], Fraction(0))) < 0
        ):
            yield (
                "--pays can be smoothed only under first-price with no reserves, and if it is a "
                "weighted sum of bid, highest, second and 1 that is never negative: only then is "
                "its expectation known exactly"
            )
