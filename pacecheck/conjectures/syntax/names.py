"""What each name in a conjecture stands for, or why it stands for nothing."""

import difflib
from collections.abc import Iterable, Mapping

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.options import CHANGES, Options
from pacecheck.conjectures.quantities import KEY_WORDS, QUANTITIES
from pacecheck.conjectures.vocabulary import BEFORE, Numbering
from pacecheck.logic.kernel.language import exp
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.registry import CONDITIONS, MECHANISMS

FUNCTIONS = (
    "sum", "all", "any", "min", "max", "abs", "log", "exp", "sqrt", "implies", "len", "range",
)  # fmt: skip
_USUAL = {
    "B": "budget", "b": "budget", "p": "price", "u": "utility", "a": "alpha", "ln": "log",
    "lw": "liquid_welfare", "LW": "liquid_welfare", "opt": "optimal_liquid_welfare",
    "OPT": "optimal_liquid_welfare", "spend": "payment", "multiplier": "alpha", "forall": "all",
    "exists": "any", "items": "goods", "bidders": "buyers", "social_welfare": "welfare",
    "reserves": "reserve", "weights": "weight",
}  # fmt: skip


class NoMeaning(Exception):
    """The parser adds the place."""


def meaning(name: str, options: Options, local: Mapping[str, Term]) -> Term | Numbering:
    if name in local:
        return local[name]
    plain = name.removeprefix("new.")
    is_new = name != plain
    if is_new and not options.compares:
        raise NoMeaning(
            f"{name} needs --change, --versus or --dynamics; the changes are {', '.join(CHANGES)}"
        )
    side = vocabulary.after(options.change) if is_new else BEFORE
    if "price" in vocabulary.inputs([plain]) and (why := why_no_price(options, is_new)):
        raise NoMeaning(
            f"price[j] has no meaning for {why}. "
            "Buyer i bids alpha[i] * v[i][j], and pays payment[i]"
        )
    if plain in QUANTITIES or (plain in KEY_WORDS and _has_key(plain, options, is_new)):
        return side[plain]
    if plain in ("buyers", "goods"):
        return side.buyers if plain == "buyers" else side.goods
    if name in vocabulary.parameters(options):
        return vocabulary.parameters(options)[name]
    if name == "e":
        return exp(1)
    raise NoMeaning(_why_not(name, options, local))


def why_no_price(options: Options, new: bool) -> str | None:
    mechanism = options.mechanism_of(new)
    if options.is_smoothed(new):
        return "a smoothed mechanism: the price varies from draw to draw"
    if mechanism not in CONDITIONS:
        return f"{mechanism}: it need not have one price for a good"
    conditions = CONDITIONS[mechanism]
    return None if conditions.priced else f"{mechanism}: {conditions.no_price}"


def _has_key(word: str, options: Options, new: bool) -> bool:
    """A reserve that rises was 0 before, unless it is set or varied."""
    return KEY_WORDS[word][0] in options.keys_of(new or options.change == "raise-reserve")


def is_taken(name: str) -> bool:
    return name in (*QUANTITIES, *FUNCTIONS, "buyers", "goods", "new")


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.6)
    best = _USUAL[word] if _USUAL.get(word) in choices else close[0] if close else None
    return f"did you mean {best!r}?" if best else "choose from " + ", ".join(choices)


def _why_not(name: str, options: Options, local: Mapping[str, Term]) -> str:
    known, change, plain = [*QUANTITIES, "buyers", "goods"], options.change, name.split(".")[-1]
    if plain in KEY_WORDS:
        key, mechanism = KEY_WORDS[plain][0], options.mechanism_of(name != plain)
        has_it = key in MECHANISMS.get(mechanism, {})
        return f"{name} needs --vary {key}" if has_it else f"{mechanism} has no key {key!r}"
    if name == "delta":
        return "delta needs --smooth" + "; the width of this change is d" * (change == "smooth")
    if name == "eta" and options.dynamics:
        return "eta has no meaning with --dynamics pace, which has no step size"
    if name in ("eta", "t", "start"):
        return f"{name} needs --dynamics"
    if name in FUNCTIONS:
        return f"{name} is a function: write {name}(...)"
    if name == "new":
        return "write new.revenue, new.alpha[i] and so on"
    if name in ("k", "d", "g") and change:
        return f"{name} has no meaning with --change {change}"
    if name in ("k", "d"):
        return f"{name} needs --change, or a generator such as 'for {name} in buyers'"
    if name in ("i", "j"):
        among = "buyers" if name == "i" else "goods"
        return f"{name} is not bound: write all(... for {name} in {among})"
    if name == "c":
        return "unknown name 'c'; for the best constant, add --best c"
    words = [
        *vocabulary.parameters(options),
        *(w for w in KEY_WORDS if _has_key(w, options, False)),
    ]
    if name.startswith("new"):
        known = [f"new.{each}" for each in known]
    return f"unknown name {name!r}; {suggestion(name, [*known, *local, *words])}"
