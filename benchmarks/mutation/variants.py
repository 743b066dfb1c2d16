"""Tactics for a variant of a proved statement: fewer hypotheses, or a conclusion changed a little.

They only call the kernel, so a mistake here cannot prove anything false.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, product

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import fresh, maximum
from pacecheck.logic.kernel.library import logarithms, sums
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import (
    Like,
    Term,
    as_sort,
    expand,
    free_variables,
    spine,
    subterms,
)
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.existentials import meaning, opened
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.proof import Proof, Proved
from pacecheck.logic.tactics.summation import bounds_on_log, prove_by_summing

_MOST_READINGS = 24
Reading = Mapping[Term, Like]  # values for some of the original's symbols


def derive(variant: Statement, original: Statement) -> Proved:
    """Proves the variant from the original. Raises `ProofError` if that fails."""
    failure = ProofError(f"{variant.id} does not follow from {original.id}")
    for reading in islice(_readings(variant, original), _MOST_READINGS):
        try:
            return replace(variant, script=partial(_script, original, reading)).proved()
        except ProofError as error:
            failure = failure if reading else error
    raise failure


def _script(original: Statement, reading: Reading, p: Proof) -> None:
    ours = [kernel.assume(formula) for formula in p.statement.hypotheses]
    known = _conclusion_of(p, original, reading, ours)
    p.last = follow(known, expand(p.goal), _ranges(ours))
    if not reading:
        _show_defined(p, original, ours)


def _readings(variant: Statement, original: Statement) -> Iterator[Reading]:
    """An index may be read as a new one, and a parameter as a number that the variant has."""
    ours, theirs = set(variant.symbols), set(original.symbols)
    parts = [t for t in subterms(variant.conclusion) if not t.loose and t.op != "definition"]
    simple = [t for t in parts if t.op in ("number", "variable", "apply")]

    def values(symbol: Term) -> list[Term]:
        alike = [t for t in simple if t.sort == symbol.sort]
        if symbol not in ours:
            plain = [as_sort(k, symbol.sort) for k in (1, 0, 2)] if symbol.sort.is_number else []
            return list(dict.fromkeys(alike + plain)) or [symbol]
        new = [t for t in alike if t.op == "variable" and t not in theirs]
        return [symbol, *new] if symbol.sort.kind == "index" else [symbol]

    symbols = [s for s in free_variables(original.conclusion) if s.sort.kind != "function"]
    yield {}
    for chosen in product(*map(values, symbols)):
        if reading := {s: t for s, t in zip(symbols, chosen, strict=True) if s is not t}:
            yield reading


def _ranges(theorems: Sequence[Theorem]) -> list[Theorem]:
    """Those that quantify over no numbers or functions, and so have few instances."""

    def is_small(formula: Term) -> bool:
        quantified = [t for t in subterms(formula) if t.op in ("forall", "exists")]
        return all(t.args[0].sort.domain.kind in ("index", "abstract") for t in quantified)

    return [each for each in theorems if is_small(each.formula)]


def _conclusion_of(p: Proof, original: Statement, reading: Reading, ours: list[Theorem]) -> Theorem:
    """A number that only the hypotheses mention may be taken larger, if that helps to meet them."""
    with suppress(ProofError):
        return p.use(original, reading, by=ours)
    for symbol in original.symbols:
        if symbol.sort == REAL and symbol not in free_variables(original.conclusion):
            with suppress(ProofError):
                return p.use(original, {**reading, symbol: abs(symbol) + 1}, by=ours)
    raise ProofError(f"the hypotheses of {original.id} do not follow")


def _show_defined(p: Proof, original: Statement, ours: list[Theorem]) -> None:
    _, defined = original.proved().theorem.parents
    still_needed = kernel.discharge(defined, *defined.assumptions)
    need = kernel.well_defined(p.statement.hypotheses, p.goal)
    with suppress(ProofError):
        shown = [prove(part, ours, effort=0) for part in defined.assumptions]
        known = kernel.detach(still_needed, *shown) if shown else defined
        p.definedness = follow(known, need, _ranges(ours))


def follow(known: Theorem, goal: Term, context: Sequence[Theorem]) -> Theorem:
    """Goes down two formulas of one shape together, and asks the solver only where they differ."""
    if known.formula is goal:
        return known
    if _is_defined_term(known.formula):
        known = opened(known)
    if _is_defined_term(goal):
        return kernel.step(goal, [follow(known, meaning(goal), context), kernel.unfold(goal)])
    if known.formula is goal:
        return known
    if "and" in (goal.op, known.formula.op):
        return _follow_parts(known, goal, context)
    if goal.op == known.formula.op and goal.op in _RULES and _bind_alike(goal, known.formula):
        with suppress(ProofError):
            return _RULES[goal.op](known, goal, context)
    return directly(goal, [known, *context])


def _bind_alike(a: Term, b: Term) -> bool:
    return a.args[0].sort == b.args[0].sort


def _is_defined_term(formula: Term) -> bool:
    return spine(formula)[0].op == "definition"


def _follow_parts(known: Theorem, goal: Term, context: Sequence[Theorem]) -> Theorem:
    wanted = dict.fromkeys(kernel.conjuncts(goal))
    parts = {each.formula: each for each in kernel.split(known)}
    for formula, each in list(parts.items()):
        if formula not in wanted and _is_defined_term(formula):
            del parts[formula]
            parts |= {inner.formula: inner for inner in kernel.split(opened(each))}
    spare = [each for formula, each in parts.items() if formula not in wanted]
    around = [*context, *_ranges(list(parts.values()))]

    def show(part: Term) -> Theorem:
        if part in parts:
            return parts[part]
        if len(spare) == 1 and len(wanted) > 1:
            return follow(spare[0], part, around)
        return directly(part, [*spare, *around])

    return kernel.detach(kernel.discharge(kernel.assume(goal), goal), *map(show, wanted))


def _follow_all(known: Theorem, goal: Term, context: Sequence[Theorem]) -> Theorem:
    point = fresh("z", goal.args[0].sort.domain)
    wanted = expand(goal.args[0](point))
    if point.sort == REAL:  # what holds within half of any distance holds within twice it
        with suppress(ProofError):
            return kernel.generalise(follow(known.at(point), wanted, context), point)
        return kernel.generalise(follow(known.at(point / 2), wanted, context), point)
    return kernel.generalise(follow(known.at(point), wanted, context), point)


def _follow_example(known: Theorem, goal: Term, context: Sequence[Theorem]) -> Theorem:
    chosen, has_property = kernel.witness(known.formula)
    example = kernel.detach(has_property, known)
    nearby = [chosen + 1, maximum(chosen, 1)] if chosen.sort == INT else []
    nearby += [chosen / 2, -chosen] if chosen.sort == REAL else []
    for value in (chosen, *nearby):
        way_back = kernel.instance(goal, value)
        with suppress(ProofError):
            return kernel.detach(way_back, follow(example, way_back.formula.args[0], context))
    raise ProofError(f"no example shows that {goal}")


def _follow_implication(known: Theorem, goal: Term, context: Sequence[Theorem]) -> Theorem:
    condition, consequence = goal.args
    assumed = kernel.assume(condition)
    reached = kernel.detach(known, follow(assumed, known.formula.args[0], context))
    return kernel.discharge(follow(reached, consequence, [*context, assumed]), condition)


_RULES: dict[str, Callable[[Theorem, Term, Sequence[Theorem]], Theorem]] = {
    "forall": _follow_all,
    "exists": _follow_example,
    "implies": _follow_implication,
}


def directly(goal: Term, premises: Sequence[Theorem]) -> Theorem:
    """One solver step, then another that knows of logs, extremes and the order of the sums."""
    with suppress(ProofError):
        return prove(goal, premises, effort=0)
    parts = [t for t in subterms(goal, premises[0].formula) if not t.loose]
    facts = [*_about_extremes(parts), *_about_sums(parts, premises[1:])]
    operations = {part.op for part in parts}
    facts += bounds_on_log() if operations & {"log", "exp"} else []
    facts += [kernel.fact(logarithms.exp_inverts_log.name)] if "exp" in operations else []
    if not facts:
        raise ProofError(f"nothing shows that {goal}")
    return prove(goal, [*premises, *facts], effort=0)


def _about_extremes(parts: Sequence[Term]) -> Iterator[Theorem]:
    facts = {"least": sums.finite_minimum, "greatest": sums.finite_maximum}
    for part in parts:
        if part.op in facts and part.args[0].sort.domain.kind == "index":
            yield kernel.fact(facts[part.op].name, part.args[0].sort.domain).at(part.args[0])


def _about_sums(parts: Sequence[Term], premises: Sequence[Theorem]) -> Iterator[Theorem]:
    totals = [part for part in parts if part.op == "sum"]
    guesses = [expand(total >= 0) for total in totals]
    guesses += [a <= b for a in totals for b in totals if a is not b and len(totals) <= 3]
    for guess in guesses:
        with suppress(ProofError):
            yield prove_by_summing(guess, premises, effort=0)
