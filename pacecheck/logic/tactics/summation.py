"""A tactic: prove an inequality between sums from one inequality about an arbitrary index.

If the premises say H1 >= 0, H2 >= 0, ..., it looks for multipliers such that each term of
goal - m1 H1 - m2 H2 - ... is non-negative. The kernel then checks the sum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

from pacecheck.logic.kernel import kernel, solvers
from pacecheck.logic.kernel.kernel import ProofError, StepFailed, Theorem
from pacecheck.logic.kernel.language import all_of, exists, forall, fresh, lam, total
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import Like, Term, as_sort, expand, subterms
from pacecheck.logic.tactics.instantiation import Instances, prove

_ROUNDS = 25
_MOST_GUESSES = 20_000
_ONE, _ZERO = as_sort(1, REAL), as_sort(0, REAL)


@dataclass(frozen=True)
class _Form:
    """A term as `rest` plus a combination of sums over one index."""

    sums: tuple[tuple[Term, Term], ...]  # a coefficient, and the function that is summed
    rest: Term

    def scaled(self, factor: Term) -> "_Form":
        sums = tuple((_times(factor, c), f) for c, f in self.sums)
        return _Form(sums, _times(factor, self.rest))

    def __add__(self, other: "_Form") -> "_Form":
        return _Form(self.sums + other.sums, self.rest + other.rest)

    def term_at(self, i: Term) -> Term:
        return sum((_times(c, f(i)) for c, f in self.sums), _ZERO)


def _times(a: Term, b: Term) -> Term:
    if a.op == b.op == "number":
        return as_sort(a.data * b.data, REAL)
    return b if a is _ONE else a if b is _ONE else a * b


def _form(term: Term, index: Sort) -> _Form:
    op, args = term.op, term.args
    if op == "sum" and args[0].sort.domain == index:
        return _Form(((_ONE, args[0]),), _ZERO)
    if op in ("add", "sub"):
        return _form(args[0], index) + _form(args[1], index).scaled(_ONE if op == "add" else -_ONE)
    if op == "neg":
        return _form(args[0], index).scaled(-_ONE)
    if op == "div" and (top := _form(args[0], index)).sums:
        return top.scaled(1 / args[1])
    if op == "mul":
        for inner, factor in (args, args[::-1]):
            if (form := _form(inner, index)).sums:
                return form.scaled(factor)
    return _Form((), term)


def _gap(comparison: Term, index: Sort) -> _Form:
    left, right = (as_sort(side, REAL) for side in comparison.args)
    return _form(right - left, index)


def _compares(formula: Term) -> bool:
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort.is_number


def bounds_on_log() -> list[Theorem]:
    """Enough to compare any two logs in a step, and each with x - 1 and 1 - 1/x."""
    return [kernel.fact(name) for name in ("log_of_one", "log_increasing", "log_below_tangent")]


def prove_by_summing(
    goal: Term,
    premises: Sequence[Theorem],
    *,
    over: Sort | None = None,
    weighted: Sequence[tuple[Theorem, Like]] = (),
    using: Sequence[Term] = (),
    effort: int = 1,
) -> Theorem:
    """`weighted` are premises whose multipliers are given, as they must be if they are symbols.

    >>> f = variable("f", function(Item := index_sort("Item"), REAL))
    >>> each = kernel.assume(forall(Item, lambda i: f(i) >= 0))
    >>> prove_by_summing(total(Item, lambda i: 2 * f(i)) >= 0, [each]).formula
    0 <= sum_i 2 * f(i)
    """
    goal = expand(goal)
    if not _compares(goal):
        raise ProofError("summing proves =, <=, <, >= or >")
    if goal.op == "eq":
        left, right = goal.args
        opposite = [(premise, -as_sort(factor, REAL)) for premise, factor in weighted]
        halves = [
            prove_by_summing(half, premises, over=over, weighted=given, using=using, effort=effort)
            for half, given in ((left <= right, weighted), (right <= left, opposite))
        ]
        return kernel.step(goal, halves)
    formulas = [goal, *(premise.formula for premise in premises)]
    index = over or next((t.args[0].sort.domain for t in _sums_in(formulas)), None)
    if index is None:
        raise ProofError("there is no sum in the step")
    about_sums = list(_comparisons(goal, premises, using, index))
    pointwise = list(premises)
    target = _gap(goal, index)
    for premise, factor in weighted:
        target += _gap(premise.formula, index).scaled(-expand(as_sort(factor, REAL)))
    rows = [_gap(each.formula, index) for each in about_sums]
    summed = [f for form in (target, *rows) for _, f in form.sums]
    if any(part.op == "log" for part in subterms(*summed)):
        pointwise += bounds_on_log()
    signs = [each.formula.op == "eq" for each in about_sums]
    multipliers = _multipliers(target, rows, signs, index, pointwise, using) if rows else ()
    for row, multiplier in zip(rows, multipliers, strict=True):
        target += row.scaled(as_sort(-multiplier, REAL)) if multiplier else _Form((), _ZERO)

    summand, linearity = _combined(target, index)
    each = prove(forall(index, lambda i: summand(i) >= 0), pointwise, using=using, effort=effort)
    known = [*linearity, *premises, *about_sums, *(premise for premise, _ in weighted)]
    known.append(kernel.detach(kernel.fact("sum_nonnegative", index).at(summand), each))
    try:
        return prove(goal, known, using=using, effort=0 if goal.op == "lt" else effort)
    except StepFailed:
        if goal.op != "lt":
            raise
    points = [t for t in subterms(*formulas, *using) if t.sort == index and not t.loose]
    points = points or [fresh("i", index)]
    some = exists(index, lambda i: summand(i) > 0)
    one = prove(some, pointwise, using=[*using, *points], effort=effort)
    known.append(kernel.detach(kernel.fact("sum_positive", index).at(summand), each, one))
    return prove(goal, known, using=using, effort=effort)


def _sums_in(formulas: Sequence[Term]) -> list[Term]:
    """Outermost first."""
    return [t for f in formulas for t in subterms(f)[::-1] if t.op == "sum" and not t.loose]


def _comparisons(
    goal: Term, premises: Sequence[Theorem], using: Sequence[Term], index: Sort
) -> Iterator[Theorem]:
    """The premises that compare sums, with "for all" over an abstract sort tried at each term."""
    terms = subterms(goal, *map(expand, using), *(premise.formula for premise in premises))
    waiting = [part for premise in premises for part in kernel.split(premise)]
    for theorem in waiting:
        formula = theorem.formula
        if formula.op == "forall" and (sort := formula.args[0].sort.domain).kind == "abstract":
            points = [term for term in terms if term.sort == sort and not term.loose]
            waiting += [part for point in points for part in kernel.split(theorem.at(point))]
        elif _compares(formula) and len({*formula.args}) == 2 and _gap(formula, index).sums:
            yield theorem


def _combined(form: _Form, index: Sort) -> tuple[Term, list[Theorem]]:
    """One function whose sum is the form's combination of sums, and the facts that show it."""
    additive, homogeneous = (
        kernel.fact("sum_additive", index),
        kernel.fact("sum_homogeneous", index),
    )
    summand, facts = None, []
    for c, f in form.sums:
        part = lam(index, lambda i, c=c, f=f: c * f(i))
        facts.append(homogeneous.at(c, f))
        if summand is not None:
            facts.append(additive.at(summand, part))
            part = lam(index, lambda i, a=summand, b=part: a(i) + b(i))
        summand = part
    if summand is None:
        raise ProofError(f"the step has no sum like {total(index, lambda i: 1)}")
    return summand, facts


def _multipliers(
    target: _Form,
    rows: list[_Form],
    either_sign: list[bool],
    index: Sort,
    premises: list[Theorem],
    using: Sequence[Term],
) -> tuple[Fraction, ...]:
    """Guesses, and learns from each index that the solver finds against a guess."""
    i = fresh("i", index)
    columns = [[form.term_at(i) for form in (target, *rows)], [f.rest for f in (target, *rows)]]
    probes = [[fresh("u", REAL) for _ in column] for column in columns]
    naming = [
        u == term
        for pair in zip(probes, columns, strict=True)
        for u, term in zip(*pair, strict=True)
    ]
    instances = Instances(~all_of(*naming), premises, using)
    instances.grow(2)
    known = [*naming, *(theorem.formula for theorem in (*premises, *instances.found))]

    lessons: list[list[Fraction]] = []
    guesses = _simple_guesses(target, rows, either_sign)
    for _ in range(_ROUNDS):
        guess = next((g for g in guesses if all(_slack(row, g) >= 0 for row in lessons)), None)
        guess = guess or _any_guess(lessons, either_sign)
        if guess is None:
            break
        works = all_of(
            *(
                u[0] >= sum((m * h for m, h in zip(guess, u[1:], strict=True)), _ZERO)
                for u in probes
            )
        )
        answer = solvers.decide([*known, ~works], effort=0)
        if answer.status == "unsat":
            return guess
        if answer.status == "sat":
            lessons += [[Fraction(answer.model[u]) for u in column] for column in probes]
    raise StepFailed("undecided (no multipliers were found for the sums)", false=False, model={})


def _slack(lesson: list[Fraction], guess: tuple[Fraction, ...]) -> Fraction:
    return lesson[0] - sum(m * h for m, h in zip(guess, lesson[1:], strict=True))


def _simple_guesses(
    target: _Form, rows: list[_Form], either_sign: list[bool]
) -> Iterator[tuple[Fraction, ...]]:
    factors = [part for form in (target, *rows) for c, _ in form.sums for part in subterms(c)]
    factors += subterms(target.rest)
    seen = [abs(part.data) for part in factors if part.op == "number" and part.data]
    sizes = list(dict.fromkeys([Fraction(1), *seen, *(1 / c for c in seen), Fraction(1, 2)]))
    choices = [
        [Fraction(0), *(sign * c for c in sizes for sign in ((1, -1) if either else (1,)))]
        for either in either_sign
    ]
    guesses = islice(product(*choices), _MOST_GUESSES)
    return iter(sorted(guesses, key=lambda guess: sum(m != 0 for m in guess)))


def _any_guess(
    lessons: list[list[Fraction]], either_sign: list[bool]
) -> tuple[Fraction, ...] | None:
    unknowns = [fresh("m", REAL) for _ in either_sign]
    needs = [
        m >= 0 if not either else m == m for m, either in zip(unknowns, either_sign, strict=True)
    ]
    for first, *rest in lessons:
        needs.append(sum((m * h for m, h in zip(unknowns, rest, strict=True)), _ZERO) <= first)
    answer = solvers.decide(needs, effort=0)
    return tuple(Fraction(answer.model[m]) for m in unknowns) if answer.status == "sat" else None
