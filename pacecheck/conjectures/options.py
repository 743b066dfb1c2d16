"""What a conjecture is claimed of: a mechanism, its keys, the multipliers, and what `new.` is."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from pacecheck.mechanisms.markets.keys import Key
from pacecheck.mechanisms.registry import CONDITIONS, MECHANISMS

ANY = "any"
ASSUMPTIONS = ("A1", "A2", "A3", "A4", "A5")
DYNAMICS = ("borgs", "weights", "pace")
BASIC_CHANGES = ("add-buyer", "add-good", "raise-budget", "raise-value")
CHANGES = (
    *BASIC_CHANGES, "split-buyer", "merge-buyers", "scale-values", "raise-reserve", "smooth",
    "other-equilibrium", "any-multipliers",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `pacecheck search`, checked by `read_options`."""

    mechanism: str = "first-price"
    """A name in the catalog, `any`, or the path of a Python file."""
    given: tuple[str, ...] = ()
    """Under `any`: what the mechanism meets besides the paper's model, in `ASSUMPTIONS`' order."""
    pays: str | None = None
    """A price for a unit, in place of the payments of `mechanism` (and not of `versus`)."""
    set: tuple[tuple[str, Any], ...] = ()
    """Keys with their values: a fraction, or tuples of them."""
    vary: tuple[str, ...] = ()
    smooth: bool = False
    """Both markets are smoothed with one `delta`. So it is under `borgs` and `weights`."""
    at: str = "equilibrium"
    dynamics: str | None = None
    change: str | None = None
    versus: str | None = None

    @cached_property
    def options(self) -> "Options":
        """These fields alone, without those of a subclass."""
        return Options(**self.by_name())

    def by_name(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(Options)}

    @property
    def extras(self) -> dict[str, Any]:
        """The options in use, other than `mechanism` and `change`."""
        return {
            field.name: value
            for field in fields(Options)
            if (value := getattr(self, field.name)) != field.default
            and field.name not in ("mechanism", "change")
        }

    @property
    def is_basic(self) -> bool:
        """Whether it is about the equilibria of one mechanism with `Conditions`, with no optional
        key and at most a basic change. An engine that models no more must refuse all else."""
        is_plain = self.mechanism in CONDITIONS and not self.extras
        return is_plain and self.change in (None, *BASIC_CHANGES)

    @property
    def compares(self) -> bool:
        """Whether `new.` means something."""
        return bool(self.change or self.versus or self.dynamics)

    def mechanism_of(self, new: bool) -> str:
        return self.versus if new and self.versus else self.mechanism

    def pays_of(self, new: bool) -> str | None:
        return None if new and self.versus else self.pays

    def is_smoothed(self, new: bool) -> bool:
        return self.smooth or (new and self.change == "smooth")

    def is_equilibrium(self, new: bool) -> bool:
        """If not, the multipliers are free or a round's, and the outcome is the rule's own."""
        is_free = self.at == ANY or (new and self.change == "any-multipliers")
        return not (is_free or self.dynamics)

    def keys_of(self, new: bool) -> dict[str, Key]:
        """The keys that this market has. Those that are not in `set` range over all values."""
        named = {*dict(self.set), *self.vary}
        named |= {"reserves"} if new and self.change == "raise-reserve" else set()
        keys = MECHANISMS.get(self.mechanism_of(new), {})
        return {name: key for name, key in keys.items() if name in named or not key.absent}
