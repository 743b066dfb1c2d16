"""No number of samples refutes "there is an x". The kernel can, in one concrete case.

The case is written out as formulas, and the kernel proves from them that the conclusion is false.
That the hypotheses hold in it is evaluated, as in any replay.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random
from typing import Any

from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase, Setting
from pacecheck.counterexamples.witness import Witness, judge, to_witness
from pacecheck.logic.evaluation.world import Truth
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import any_of, forall, implies, lam, operations_in, total, when
from pacecheck.logic.kernel.library import limits, logarithms
from pacecheck.logic.kernel.library.notions import SEQUENCE, converges
from pacecheck.logic.kernel.sorts import INT, REAL, Sort, function
from pacecheck.logic.kernel.terms import Term, as_sort, expand, free_variables, subterms, variable
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.instantiation import Instances, prove
from pacecheck.logic.tactics.series import below_multiple, equals_multiple
from pacecheck.logic.tactics.summation import prove_by_summing

Laws = Callable[[Case], Sequence[Term]]  # what holds in a case by construction; it is trusted
Hints = tuple[list[Theorem], list[Term]]  # facts, and points at which to try a "for all"
_DRAWS = 40
_ATTEMPTS = 6


def rule_out(statement: Statement, setting: Setting, laws: Laws, seed: int = 0) -> Witness | None:
    """A case that meets the hypotheses, and in which the conclusion is proved false."""
    suspects = _suspects(statement, setting, Random(seed))
    for _, case in zip(range(_ATTEMPTS), suspects, strict=False):
        if is_false_in(case, laws(case)):
            return to_witness(case)
    return None


def _suspects(statement: Statement, setting: Setting, random: Random) -> Iterator[Case]:
    """Cases that meet the hypotheses. Those in which samples bear the conclusion out come last."""
    less_likely = []
    for _ in range(_DRAWS):
        case = Case(statement, setting, random.choice)
        try:
            case.complete()
            judgement = judge(case)
        except (ArithmeticError, CannotDraw, NoCase):
            continue
        if judgement.hypotheses == Truth.TRUE and judgement.conclusion < Truth.LIKELY:
            yield case
        elif judgement.hypotheses == Truth.TRUE and judgement.conclusion == Truth.LIKELY:
            less_likely.append(case)
    yield from less_likely


def is_false_in(case: Case, laws: Sequence[Term]) -> bool:
    conclusion = expand(case.statement.conclusion)
    symbols = {symbol: None for f in (conclusion, *laws) for symbol in free_variables(f)}
    summed = {t.args[0].sort.domain for t in subterms(conclusion, *laws) if t.op == "sum"}
    values = [each for symbol in symbols for each in _value_of(case, symbol, case[symbol])]
    known = [kernel.assume(formula) for formula in (*values, *laws)]
    examples = [variable(f"{sort.name}#any", sort) for sort in case.setting.carriers]
    for index in case.statement.indices:
        size = case.size(index)
        known += _listing(index, size)
        known += [_written_out_sums(index, size)] if index in summed else []
        examples += _elements(index, size)
    for facts, points in (_about_limits(conclusion), _about_logs(conclusion, case)):
        known += facts
        examples += points
    known += _about_series(conclusion, known, examples)
    tables = [table for index in case.statement.indices for table in _simple_tables(index)]
    for using in (examples, examples + tables):  # under nested quantifiers, more can be too many
        with suppress(ProofError):
            return bool(prove(~conclusion, known, using=using, effort=0))
    return False


def _about_limits(conclusion: Term) -> Hints:
    if converges not in set(subterms(conclusion)):
        return [], []
    entries = [t for t in subterms(conclusion) if _is_entry(t)]
    constant = kernel.fact(limits.limit_of_constant.name)
    sequences = [lam(INT, lambda t, entry=entry: entry) for entry in entries]
    return [_only_limit_of_a_constant(), *map(constant.at, entries)], sequences


def _about_logs(conclusion: Term, case: Case) -> Hints:
    """A log has no least value, so it pays to try half of a vector that is said to exist."""
    if "log" not in operations_in(conclusion):
        return [], []
    tangent, facts, halves = kernel.fact(logarithms.log_below_tangent.name), [], []
    for whole in _chosen_vectors(conclusion):
        index = whole.sort.domain
        halves.append(half := lam(index, lambda i, whole=whole: whole[i] / 2))
        facts += [tangent.at(half[i], whole[i]) for i in _elements(index, case.size(index))]
    return facts, halves


def _about_series(conclusion: Term, known: list[Theorem], examples: list[Term]) -> list[Theorem]:
    """For each sum of N terms in the instances: its sign, and its value if a factor is flat."""
    if "series" not in {part.op for part in subterms(conclusion)}:
        return []
    instances = Instances(~conclusion, known, examples)
    instances.grow(2)
    facts = []
    for terms, length in (each.args for each in instances.terms if each.op == "series"):
        lemmas = [below_multiple(terms, as_sort(0, REAL), terms)]
        if (start := expand(terms(0))).op == "mul":
            weights = lam(INT, lambda m, terms=terms: expand(terms(m)).args[0])
            lemmas.append(equals_multiple(terms, start.args[1], weights))
        for lemma in lemmas:
            termwise = lemma.formula.args[0]
            at_length = kernel.detach(lemma, kernel.assume(termwise)).at(length)
            facts.append(kernel.discharge(at_length, termwise))
    return facts


def _chosen_vectors(formula: Term) -> Iterator[Term]:
    while formula.op == "exists":
        chosen, _ = kernel.witness(formula)
        if any(chosen.sort == function(index, REAL) for index in chosen.sort.indices):
            yield chosen
        formula = expand(formula.args[0](chosen))


def _elements(index: Sort, size: int) -> list[Term]:
    return [variable(f"{index.name}#{k}", index) for k in range(size)]


def _listing(index: Sort, size: int) -> list[Theorem]:
    """The elements differ, and there are no others."""
    elements = _elements(index, size)
    cover = forall(index, lambda i: any_of(*(i == each for each in elements)))
    return [kernel.assume(f) for f in (cover, *(a != b for a, b in combinations(elements, 2)))]


@cache
def _written_out_sums(index: Sort, size: int) -> Theorem:
    f, elements = variable("f#sum", function(index, REAL)), _elements(index, size)
    single = kernel.fact("sum_single", index)
    theorem = prove_by_summing(
        total(index, lambda i: f[i]) == sum(map(f, elements[1:]), f(elements[0])),
        _listing(index, size),
        weighted=[(single.at(each, f(each)), 1) for each in elements],
        using=elements,
    )
    return kernel.generalise(theorem, f)


def _is_entry(term: Term) -> bool:
    is_lookup = term.op == "apply" and term.args[0].op == "variable"
    return is_lookup and term.sort == REAL and not term.loose


@cache
def _only_limit_of_a_constant() -> Theorem:
    s, limit = variable("s#limit", SEQUENCE), variable("L#limit", REAL)
    flat, order = lam(INT, lambda t: s(0)), kernel.fact(limits.limits_keep_order.name)
    theorem = prove(
        implies(converges(s, limit) & forall(INT, lambda t: s(t) == s(0)), limit == s(0)),
        [
            order.at(s, flat, limit, s(0)),
            order.at(flat, s, s(0), limit),
            kernel.fact(limits.limit_of_constant.name).at(s(0)),
        ],
    )
    return kernel.generalise(kernel.generalise(theorem, limit), s)


def _simple_tables(index: Sort) -> list[Term]:
    """Where to try a "for all" that no term in sight suggests a value for."""
    (first,) = _elements(index, 1)
    vectors = [lam(index, lambda i, c=c: c) for c in (0, Fraction(1, 2))]
    vectors.append(lam(index, lambda i: when(i == first, Fraction(1, 8), 0)))
    return [*vectors, *(lam(INT, lambda t, vector=vector: vector) for vector in vectors)]


def _value_of(case: Case, term: Term, value: Any) -> Iterator[Term]:
    """Equations for its rational entries. Of anything else, nothing is said."""
    sort = term.sort
    if sort.kind == "function" and sort.domain.kind == "index":
        for element, entry in zip(_elements(sort.domain, len(value)), value, strict=True):
            yield from _value_of(case, term(element), entry)
    elif sort.kind == "index":
        yield term == _elements(sort, case.size(sort))[value]
    elif sort.kind == "bool" and isinstance(value, bool):
        yield term if value else ~term
    elif sort.is_number and isinstance(value, int | Fraction):
        yield term == value
