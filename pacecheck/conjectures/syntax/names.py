"""What each name in a conjecture stands for, or why it stands for nothing."""

import difflib
from collections.abc import Iterable, Mapping

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.quantities import QUANTITIES
from pacecheck.conjectures.vocabulary import BEFORE, Numbering
from pacecheck.logic.kernel.language import exp
from pacecheck.logic.kernel.terms import Term
from pacecheck.mechanisms.registry import CONDITIONS

FUNCTIONS = (
    "sum", "all", "any", "min", "max", "abs", "log", "exp", "sqrt", "implies", "len", "range",
)  # fmt: skip
_USUAL = {
    "B": "budget", "b": "budget", "p": "price", "u": "utility", "a": "alpha", "ln": "log",
    "lw": "liquid_welfare", "LW": "liquid_welfare", "opt": "optimal_liquid_welfare",
    "OPT": "optimal_liquid_welfare", "spend": "payment", "multiplier": "alpha", "forall": "all",
    "exists": "any", "items": "goods", "bidders": "buyers", "social_welfare": "welfare",
}  # fmt: skip


class NoMeaning(Exception):
    """The parser adds the place."""


def meaning(
    name: str, mechanism: str, change: str | None, local: Mapping[str, Term]
) -> Term | Numbering:
    if name in local:
        return local[name]
    side, plain = BEFORE, name.removeprefix("new.")
    if name != plain:
        if change is None:
            raise NoMeaning(f"{name} needs --change, one of {', '.join(vocabulary.CHANGES)}")
        side = vocabulary.after(change)
    if "price" in vocabulary.inputs([plain]) and not CONDITIONS[mechanism].priced:
        why = CONDITIONS[mechanism].no_price
        raise NoMeaning(
            f"price[j] has no meaning for {mechanism}: {why}. "
            "Buyer i bids alpha[i] * v[i][j], and pays payment[i]"
        )
    if plain in QUANTITIES:
        return side[plain]
    if plain in ("buyers", "goods"):
        return side.buyers if plain == "buyers" else side.goods
    if change and name in vocabulary.concerned(change):
        return vocabulary.concerned(change)[name]
    if name == "e":
        return exp(1)
    raise NoMeaning(_why_not(name, change, local))


def is_taken(name: str) -> bool:
    return name in (*QUANTITIES, *FUNCTIONS, "buyers", "goods", "new")


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.6)
    best = _USUAL[word] if _USUAL.get(word) in choices else close[0] if close else None
    return f"did you mean {best!r}?" if best else "choose from " + ", ".join(choices)


def _why_not(name: str, change: str | None, local: Mapping[str, Term]) -> str:
    known = [*QUANTITIES, "buyers", "goods"]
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
    if name.startswith("new"):
        known = [f"new.{each}" for each in known]
    return f"unknown name {name!r}; {suggestion(name, [*known, *local])}"
