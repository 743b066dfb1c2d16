"""Z3 on one scope: every market of a given size with small whole values and any budgets."""

import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import Any, Literal

from pacecheck.conjectures.cases import MarketCandidate, market_candidate
from pacecheck.conjectures.conjecture import Conjecture
from pacecheck.conjectures.encoding import Unknowns, fixed_options, in_money
from pacecheck.conjectures.evaluation import failure
from pacecheck.conjectures.grounding import Grounder
from pacecheck.conjectures.scopes import GRID, TOP, Decision, Scope
from pacecheck.conjectures.vocabulary import INDEXING, NUMBERINGS
from pacecheck.counterexamples.smt.grids import one_of
from pacecheck.counterexamples.smt.grounding import NoFiniteForm
from pacecheck.logic.kernel import solvers
from pacecheck.logic.kernel.language import all_of, fresh, implies
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import TRUE, Term

_NONLINEAR_WORK = 150_000


def is_linear(conjecture: Conjecture) -> bool:
    """Whether the equilibrium conditions are, with any multipliers."""
    return in_money(conjecture.mechanism, {name.split(".")[-1] for name in conjecture.mentions})


def decide(
    conjecture: Conjecture, scope: Scope, work: int, *, break_symmetries: bool = True
) -> Decision:
    if not conjecture.is_basic:
        return Decision("not applicable", reason="it has no finite form of these options")
    started = time.process_time()
    if not (scope.on_grid or is_linear(conjecture)):
        work = min(work, _NONLINEAR_WORK)
    try:
        answer, case = _decide(conjecture, scope, work, break_symmetries)
    except NoFiniteForm as reason:
        return Decision("not applicable", reason=str(reason))
    return Decision(answer, case, seconds=time.process_time() - started)


def _decide(
    conjecture: Conjecture, scope: Scope, work: int, break_symmetries: bool
) -> tuple[Literal["holds", "empty", "fails", "undecided"], MarketCandidate | None]:
    numbered = any(symbol.data in conjecture.mentions for symbol in _NUMBERS)
    raised = conjecture.change if numbered else None
    buyers = range(scope.n if raised in ("raise-budget", "raise-value") else 1)
    example, is_empty = None, True
    for k, g in product(buyers, range(scope.m if raised == "raise-value" else 1)):
        query = _Query(conjecture, scope, k, g)
        ordered = query.ordered() if break_symmetries and not numbered else []
        answer = solvers.ask_z3([*query.rules, *ordered, ~query.conclusion], work=work)
        if answer.status != "unsat":
            case = query.case(answer.model) if answer.status == "sat" else None
            return "fails" if case and failure(conjecture, case.markets) else "undecided", case
        if is_empty:
            answer = solvers.ask_z3([*query.rules, query.guard], work=work)
            is_empty = answer.status == "unsat"
            example = query.case(answer.model) if answer.status == "sat" else None
    return "empty" if is_empty else "holds", example


_NUMBERS = [symbol for symbol, among in INDEXING.items() if symbol is not among.kept]


class _Query:
    """`rules` say that the unknowns are equilibria which meet the assumptions, where all of the
    conjecture is defined."""

    def __init__(self, conjecture: Conjecture, scope: Scope, k: int, g: int) -> None:
        self.conjecture, self.scope, self.rules = conjecture, scope, list[Term]()
        change, rules = conjecture.change, self.rules
        n, m = scope.n + (change == "add-buyer"), scope.m + (change == "add-good")
        self.k, self.g = n - 1 if n > scope.n else k, m - 1 if m > scope.m else g
        levels = [Fraction(level) for level in range(TOP + 1)]
        self.cells = [[one_of(levels, rules) for _ in range(m)] for _ in range(n)]
        self.budgets = [fresh("B", REAL) for _ in range(n)]
        rules += [budget > 0 for budget in self.budgets]
        values, budgets = [[term for term, _ in row] for row in self.cells], list(self.budgets)
        markets = [([row[: scope.m] for row in values[: scope.n]], budgets[: scope.n])]
        self.d = budgets[-1]
        if change == "raise-budget":
            self.d = fresh("d", REAL)
            budgets[k] += self.d
        if change == "raise-value":
            self.raised = one_of(levels, rules)
            self.d, values[k][g] = self.raised[0] - values[k][g], self.raised[0]
        if change:
            rules.append(self.d > 0)
            markets.append((values, budgets))
        wanted = {name.split(".")[-1] for name in conjecture.mentions}
        grid = GRID if scope.on_grid else None
        self.sides = [Unknowns(conjecture.mechanism, each, wanted, grid, rules) for each in markets]
        grounder = Grounder(self._size, self._symbol)
        assumed = [grounder.formula(each) for each in conjecture.assumptions]
        self.conclusion = grounder.formula(conjecture.conclusion)
        rules += assumed + grounder.needs
        apart = Grounder(self._size, self._symbol)  # what the guard needs must not narrow `rules`
        self.guard = all_of(apart.formula(conjecture.guard), *apart.needs)

    def _size(self, sort: Sort) -> int:
        among = NUMBERINGS[sort]
        return (self.scope.n if among.word == "buyer" else self.scope.m) + (among.kept is not None)

    def _symbol(self, symbol: Term) -> Any:
        if symbol.data in ("k", "g", "d"):
            return getattr(self, symbol.data)
        prefix, _, name = symbol.data.rpartition(".")
        return getattr(self.sides[bool(prefix)], name)

    def ordered(self) -> list[Term]:
        """Renaming buyers and goods puts any table's rows and columns in lexicographic order at
        once. The buyer and the good that a change concerns keep their places."""
        change = self.conjecture.change
        flags = [[own for _, own in row] for row in self.cells]
        rows = [r for i, r in enumerate(flags) if i != self.k or change in (None, "add-good")]
        moves = change not in ("add-good", "raise-value")
        columns = [c for j, c in enumerate(zip(*flags, strict=True)) if j != self.g or moves]
        lines = (*pairwise(rows), *pairwise(columns))
        return [rule for a, b in lines for rule in _not_before(a, b)]

    def case(self, model: dict[Term, Fraction | bool]) -> MarketCandidate | None:
        def level(flags: list[Term]) -> Fraction:
            return Fraction(sum(bool(model.get(flag)) for flag in flags))

        mechanism, change = self.conjecture.mechanism, self.conjecture.change
        values = tuple(tuple(level(flags) for _, flags in row) for row in self.cells)
        budgets = tuple(Fraction(model[budget]) for budget in self.budgets)
        tables = {"values": values, "budgets": budgets}
        tables |= fixed_options(mechanism, len(values), len(values[0]))
        amount = Fraction(1)
        if change == "raise-budget":
            amount = Fraction(model[self.d])
        if change == "raise-value":
            amount = level(self.raised[1]) - values[self.k][self.g]
        if min(amount, *budgets) <= 0:  # an irrational model, rounded
            return None
        if not (change or "").startswith("raise"):
            return market_candidate(mechanism, change, tables)
        return market_candidate(mechanism, change, {**tables, "amount": amount}, self.k, self.g)


def _not_before(a: Sequence[list[Term]], b: Sequence[list[Term]]) -> Iterator[Term]:
    same = TRUE
    for first, second in zip(a, b, strict=True):
        for p, q in zip(first, second, strict=True):
            yield implies(same & q, p)
        same = all_of(same, *(p == q for p, q in zip(first, second, strict=True)))
