"""How a stronger form of a claim is written down, and found."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pacecheck.framework import Given, conditions
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.logic.statement import Statement


@dataclass(eq=False, kw_only=True)
class Stronger(Statement):
    of: tuple[str, ...]  # the ids of the claims that it improves on
    words: str


def stronger(*of: str, given: Given = ()) -> Callable[[Callable[[], Term]], Stronger]:
    """Decorates a function that returns the conclusion, and whose docstring says what is gained."""
    return lambda body: Stronger(
        id=body.__name__.replace("_", "-"),
        given=conditions(given),
        conclusion=as_sort(body(), BOOL),
        of=of,
        words=" ".join((body.__doc__ or "").split()),
    )


@cache
def every_form() -> tuple[Stronger, ...]:
    names = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))
    modules = [importlib.import_module(f"{__package__}.{name}") for name in names]
    return tuple({s: None for m in modules for s in vars(m).values() if isinstance(s, Stronger)})


def forms_of(claim_id: str) -> list[Stronger]:
    return [form for form in every_form() if claim_id in form.of]
