"""How claims are written down: one formula each, gathered into the paper's results."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, cast, get_args

from pacecheck.counterexamples.setting import PLAIN, Setting
from pacecheck.counterexamples.witness import CASE
from pacecheck.logic.kernel.language import all_of
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, as_sort
from pacecheck.logic.printing import to_text
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.verdicts import Verdict

Given: TypeAlias = "Condition | Term | Iterable[Given]"
Kind = Literal[
    "theorem", "proposition", "lemma", "corollary", "remark", "note", "caveat", "gap", "sharper",
    "conjecture",
]  # fmt: skip
Severity = Literal["false", "corner case", "vacuous", "gap", "wording"]
Reading = Literal["as stated", "reworded", "narrower"]


def _running_module() -> str:
    """The module that is being imported, which tells where a result is written."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return str(frame.f_globals.get("__name__")) if frame else ""


@dataclass(eq=False, kw_only=True)
class Claim(Statement):
    """A statement, with what the engines need to attack it.

    `expect` decides nothing: a run only fails when the computed verdict is another. With an
    `instance`, the claim is that some case meets it all, and this is that case. `tested_as` is a
    finite consequence, run in place of a claim about limits. `algebra` holds the identities that
    the printed proof uses, for SymPy.
    """

    words: str
    setting: Setting = PLAIN
    expect: Verdict | None = None
    instance: Mapping[str, Any] | None = None
    tested_as: Claim | None = None
    algebra: Mapping[str, Term] = field(default_factory=dict)
    cases: int | None = None  # how many to draw, where the usual number is too slow or too few
    module: str = field(default_factory=_running_module, repr=False)
    place: str = field(default="", repr=False)  # its file and line

    @property
    def sampled_setting(self) -> Setting:
        """A claim about limits has none of its own."""
        return (self.tested_as or self).setting

    @property
    def expected(self) -> Verdict | None:
        """None if any verdict will do under which it holds."""
        return self.expect or (Verdict.PROVED if self.script or self.instance else None)


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """What the authors should change. `replacement` is LaTeX in the paper's notation."""

    severity: Severity
    place: str
    summary: str
    replacement: str = ""


@dataclass(frozen=True, eq=False)
class Result:
    """A statement of the paper, or a side claim `about` one. Its verdict is its weakest part's.

    One with no parts is informal. Texts may hold LaTeX between dollar signs. `reading` says how
    the parts stand to the printed words, and `reading_note` what differs, in one short sentence.
    docs/report.md has the standard.
    """

    id: str
    kind: Kind
    title: str
    parts: Sequence[Claim] = ()
    words: str = ""  # needed only where there is not exactly one part
    about: str = ""
    repair: Result | None = None
    erratum: Erratum | None = None
    caveats: Sequence[str] = ()  # those that are not claims of their own
    reading: Reading = "as stated"
    reading_note: str = ""
    module: str = field(default_factory=_running_module, repr=False)

    def __post_init__(self) -> None:
        if self.reading not in get_args(Reading):
            allowed = ", ".join(map(repr, get_args(Reading)))
            raise ValueError(f"the reading is one of {allowed}, and not {self.reading!r}")
        if self.reading != "as stated" and not self.reading_note:
            raise ValueError(f"a {self.reading} result needs a reading_note that says what differs")

    def claims(self) -> list[Claim]:
        return [*self.parts, *(self.repair.claims() if self.repair else ())]


DECLARED: dict[str, list[Claim]] = {}
"""By module. A claim counts even if a later one takes the name of its function."""


def conditions(given: Given) -> tuple[Condition, ...]:
    """Flattened, and each once. A bare formula is named by its own text."""
    if isinstance(given, Term):
        return (Condition(to_text(given), as_sort(given, BOOL)),)
    if isinstance(given, Condition):
        return (given,)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"given takes hypotheses and formulas, and {given!r} is neither")
    return tuple({c.formula: c for each in given for c in conditions(each)}.values())


def _conclusion(stated: Given) -> Term:
    """A formula, a named hypothesis such as A5, or a list of these."""
    if isinstance(stated, Condition | list | tuple) and conditions(stated):
        return all_of(*(each.formula for each in conditions(stated)))
    return as_sort(cast(Term, stated), BOOL)


def claim(
    id: str,
    *,
    given: Given = (),
    setting: Setting = PLAIN,
    expect: str | None = None,
    instance: Mapping[str, Any] | None = None,
    tested_as: Claim | None = None,
    algebra: Mapping[str, Term] | None = None,
    cases: int | None = None,
) -> Callable[[Callable[[], Given]], Claim]:
    """Decorates a function that returns the conclusion, and whose docstring says it in words."""
    if not isinstance(tested_as, Claim | None):
        raise TypeError("tested_as takes another claim, made with @claim, and not a formula")
    if instance and not set(instance) & set(CASE):
        raise TypeError('an instance is written as in a witness: {"symbols": {"c": "1/2"}}')

    def declare(body: Callable[[], Given]) -> Claim:
        made = Claim(
            id=id,
            given=conditions(given),
            conclusion=_conclusion(body()),
            words=" ".join((body.__doc__ or "").split()),
            setting=setting,
            expect=Verdict(expect) if expect else None,
            instance=instance,
            tested_as=tested_as,
            algebra=algebra or {},
            cases=cases,
            place=f"{body.__code__.co_filename}, line {body.__code__.co_firstlineno}",
        )
        _require_distinct_names(made)
        DECLARED.setdefault(made.module, []).append(made)
        return made

    return declare


def _require_distinct_names(made: Claim) -> None:
    """A witness stores each symbol under its name."""
    known = {symbol.data: symbol for symbol in made.setting.draws}
    for symbol in made.symbols:
        if (other := known.setdefault(symbol.data, symbol)) is not symbol:
            sorts = f"{symbol.sort} and {other.sort}"
            raise TypeError(f"two symbols are called {symbol.data}, of the sorts {sorts}")


def lemma(*, given: Given = ()) -> Callable[[Callable[[], Given]], Statement]:
    """A step that several proofs share. It is proved, but is no result of the paper."""
    return lambda body: Statement(
        id=body.__name__.replace("_", "-"),
        given=conditions(given),
        conclusion=_conclusion(body()),
    )
