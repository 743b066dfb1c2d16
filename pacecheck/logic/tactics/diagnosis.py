"""A step that failed: its goal, what it had in hand, and what else would close it."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, StepFailed, Theorem
from pacecheck.logic.kernel.library import logarithms
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, expand, free_variables, subterms
from pacecheck.logic.printing import to_text
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.summation import prove_by_summing

Attempt = Callable[[list[Theorem], int], Theorem]
"""A step, from its premises and an effort."""

_MOST_CANDIDATES = 30
_EXTREMES = {"greatest": "finite_maximum", "least": "finite_minimum"}


class Stuck(StepFailed):
    """The advice is worked out only when it is asked for, since tactics fail all the time."""

    def __init__(
        self,
        name: str,
        cause: StepFailed,
        goal: Term,
        attempt: Attempt,
        premises: list[Theorem],
        at_hand: Mapping[Theorem, str],
        names: Mapping[Term, str],
    ) -> None:
        values = [
            f"{shown} = {value}"
            for term, value in cause.model.items()
            if term.sort != BOOL and len(shown := to_text(term, names)) < 60
        ]
        model = f". Model: {', '.join(values[:30])}" if values else ""
        super().__init__(f"step '{name}' is {cause}{model}", false=cause.false, model=cause.model)
        self.goal, self.attempt, self.premises = goal, attempt, premises
        self.at_hand, self.names = at_hand, names

    def advice(self) -> list[str]:
        """Lines to print under the message."""
        words = {each.formula: text for each, text in reversed(list(self.at_hand.items()))}
        lines = [f"Goal: {self._shown(self.goal)}", "In hand:" + " nothing" * (not self.premises)]
        for formula in dict.fromkeys(each.formula for each in self.premises):
            label = textwrap.shorten(words.get(formula, "a premise"), 70, placeholder=" ...")
            lines.append(f"  {label}: {self._shown(formula)}")
        return [*lines, self.suggestion]

    @cached_property
    def suggestion(self) -> str:
        """The kernel has accepted the step with whatever this suggests."""
        candidates = self._candidates()

        def listed(theorems: list[Theorem]) -> str:
            return " and ".join(candidates[each] for each in theorems)

        if found := self._enough(self.attempt, list(candidates)):
            return f"It goes through if `by` also has {listed(found)}."
        for advice, attempt in self._other_tactics():
            found = self._enough(attempt, list(candidates), alone=True)
            if found is not None:
                more = f", if `by` also has {listed(found)}"
                return f"It goes through {advice}{more if found else ''}."
        return (
            "No hypothesis, earlier step or fact that was tried closes it. "
            "Split it, or name instances with `using` or `.at()`."
        )

    def _shown(self, formula: Term) -> str:
        return textwrap.shorten(to_text(formula, self.names), 300, placeholder=" ...")

    def _candidates(self) -> dict[Theorem, str]:
        """Those that share most symbols with the goal come first."""
        held, own = {each.formula for each in self.premises}, set(free_variables(self.goal))
        unused = [each for each in self.at_hand if each.formula not in held]
        unused.sort(key=lambda each: -len(own.intersection(free_variables(each.formula))))
        facts = dict(_facts_for([expand(self.goal), *(each.formula for each in self.premises)]))
        return {each: self.at_hand[each] for each in unused[:_MOST_CANDIDATES]} | facts

    def _other_tactics(self) -> Iterator[tuple[str, Attempt]]:
        goal = expand(self.goal)
        if any(part.op == "sum" for part in subterms(goal)):
            yield "by p.by_summing", lambda known, e: prove_by_summing(goal, known, effort=e)
        parts = subterms(goal, *(each.formula for each in self.premises))
        vectors = [t.args[1] for t in parts if t.op == "apply" and not t.args[1].loose]
        if using := list(dict.fromkeys(t for t in vectors if t.sort.kind == "function")):
            terms = ", ".join(map(self._shown, using))
            yield (
                f"by p.have with using=[{terms}]",
                lambda known, effort: prove(goal, known, using=using, effort=effort),
            )

    def _enough(
        self, attempt: Attempt, candidates: list[Theorem], *, alone: bool = False
    ) -> list[Theorem] | None:
        """One candidate that closes it; or else all, less those that can be spared."""

        def closes(more: Sequence[Theorem]) -> bool:
            try:
                attempt([*self.premises, *more], 0)
            except ProofError:
                return False
            return True

        if alone and closes([]):
            return []
        if single := next(([each] for each in candidates if closes([each])), None):
            return single
        # Hypotheses about all vectors have so many instances that they may drown the rest.
        plain = [each for each in candidates if not _is_about_all_functions(each)]
        for kept in (plain, candidates) if len(plain) < len(candidates) else (plain,):
            if closes(kept):
                for each in kept[::-1]:
                    if closes(fewer := [other for other in kept if other is not each]):
                        kept = fewer
                return kept
        return None


def _is_about_all_functions(theorem: Theorem) -> bool:
    quantified = (t for t in subterms(theorem.formula) if t.op == "forall")
    return any(t.args[0].sort.domain.kind == "function" for t in quantified)


def _facts_for(formulas: Sequence[Term]) -> Iterator[tuple[Theorem, str]]:
    parts = subterms(*formulas)
    if any(part.op in ("log", "exp", "sqrt") for part in parts):
        for fact in (each for each in vars(logarithms).values() if isinstance(each, Fact)):
            yield kernel.fact(fact.name), f"the fact logarithms.{fact.name}"
    for part in parts:
        if part.op in _EXTREMES and not part.loose and part.args[0].sort.domain.kind == "index":
            name, f = _EXTREMES[part.op], part.args[0]
            words = f"p.fact(sums.{name}, {f.sort.domain}).at({to_text(f)})"
            yield kernel.fact(name, f.sort.domain).at(f), words
