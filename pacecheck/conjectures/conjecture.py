"""A conjecture as it was asked, and as one formula."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any

from pacecheck.conjectures import vocabulary
from pacecheck.conjectures.option_reading import read_options
from pacecheck.conjectures.options import Options
from pacecheck.conjectures.quantities import KEY_WORDS
from pacecheck.conjectures.syntax import names
from pacecheck.conjectures.syntax.parser import parse
from pacecheck.logic.guards import guard
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.language import all_of, implies
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import (
    Term,
    as_term,
    free_variables,
    substitute,
    subterms,
    variable,
)
from pacecheck.support.errors import BadInput

MOST_ASSUMPTIONS = 20
_MOST_STEPS = 50_000


@dataclass(frozen=True)
class Conjecture(Options):
    """It travels to workers as text, and each of them reads it again."""

    text: str
    assume: tuple[str, ...] = ()
    constant: tuple[str, Fraction] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_constant(self, value: Fraction) -> "Conjecture":
        """The same, with another value for its named constant."""
        assert self.constant is not None
        return replace(self, constant=(self.constant[0], value))

    @cached_property
    def conclusion(self) -> Term:
        return self._parsed(self.text, "the conjecture")

    @cached_property
    def assumptions(self) -> tuple[Term, ...]:
        return tuple(self._parsed(text, "--assume") for text in self.assume)

    @cached_property
    def formula(self) -> Term:
        if not self.assume:
            return self.conclusion
        return implies(all_of(*self.assumptions), self.conclusion)

    @cached_property
    def guard(self) -> Term:
        """Where the conclusion says something: one of its implications or filters applies."""
        return guard(self.conclusion)

    @cached_property
    def conditions(self) -> Term:
        return all_of(*self.assumptions, self.guard)

    @cached_property
    def definedness(self) -> Term:
        return defined(self.formula)

    @cached_property
    def mentions(self) -> frozenset[str]:
        """The names of its symbols, such as `revenue` and `new.alpha`."""
        return frozenset(symbol.data for symbol in free_variables(self.formula))

    @property
    def is_basic(self) -> bool:
        """Nor may it speak of a key."""
        words = {name.removeprefix("new.") for name in self.mentions}
        return super().is_basic and not words & KEY_WORDS.keys()

    @cached_property
    def numbers(self) -> tuple[Fraction, ...]:
        """Its positive constants, which hint at the sizes and scales to try."""
        found = (abs(part.data) for part in subterms(self.formula) if part.op == "number")
        return tuple(dict.fromkeys(value for value in found if value))

    @cached_property
    def largest_size(self) -> int:
        """The most buyers or goods at which its loops are quick enough to search."""
        closed = [part for part in subterms(self.formula) if not part.loose]
        quick = (k for k in range(65, 1, -1) if sum(_steps(t, k) for t in closed) < _MOST_STEPS)
        return next(quick, 2)

    def _parsed(self, text: str, role: str) -> Term:
        name, value = self.constant or (None, 0)
        term = _parse(text, self.options, name, role)
        return substitute(term, {_unknown(name): as_term(value)}) if name else term


@cache
def _steps(term: Term, size: int) -> int:
    """Closed parts are left out, since evaluation remembers them."""
    inside = 1 + sum(_steps(arg, size) for arg in term.args if arg.loose)
    return inside * size if term.op == "lambda" else inside


def _unknown(name: str) -> Term:
    return variable(f"constant {name}", REAL)


@lru_cache(maxsize=256)
def _parse(text: str, options: Options, name: str | None, role: str) -> Term:
    constants = {name: _unknown(name)} if name else {}
    return parse(text, constants=constants, role=role, **options.by_name())


def read_conjecture(
    text: str,
    mechanism: str | os.PathLike[str] | None = "first-price",
    assume: str | Sequence[str] = (),
    change: str | None = None,
    constant: tuple[str, Fraction] | None = None,
    **more: Any,
) -> Conjecture:
    """Checks all of it, and raises `BadInput` at the first fault. `more` is for `read_options`."""
    assume = [assume] if isinstance(assume, str) else assume
    if not isinstance(assume, Sequence) or not all(isinstance(t, str) for t in (text, *assume)):
        raise BadInput("a conjecture and its assumptions are text, such as 'revenue <= welfare'")
    if len(assume) > MOST_ASSUMPTIONS:
        raise BadInput(f"--assume is given more often than the limit of {MOST_ASSUMPTIONS}")
    options = read_options(mechanism, change=change, **more)
    if constant:
        name = constant[0]
        taken = names.is_taken(name) or name in vocabulary.parameters(options)
        if taken or not name.isidentifier():
            raise BadInput(f"--best {name}: the constant needs a name of its own, such as c")
        if _unknown(name) not in free_variables(_parse(text, options, name, "the conjecture")):
            raise BadInput(f"--best {name}: the conjecture does not mention {name}")
    conjecture = Conjecture(text, tuple(assume), constant, **options.by_name())
    _ = conjecture.conclusion, conjecture.formula
    return conjecture
