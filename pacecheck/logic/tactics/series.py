"""Lemmas on sums of N terms, by induction on N."""

from collections.abc import Callable

from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import forall, implies, minimum, series, when
from pacecheck.logic.kernel.library.induction import partial_sums
from pacecheck.logic.kernel.library.notions import SEQUENCE
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, as_term, variable
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.proof import Proof

f, g = variable("f#series", SEQUENCE), variable("g#series", SEQUENCE)
c = variable("c#series", REAL)
N = variable("N#series", INT)


def first(length: Term, terms: Term) -> Term:
    """The sum of the first so many terms."""
    return series(length, lambda m: terms(m))


def _by_induction(id: str, termwise: Term, holds: Callable[[Term], Term]) -> Statement:
    """That if the terms are so related, `holds` of each length from 0 on."""

    def script(p: Proof) -> None:
        sums = [p.fact(partial_sums).at(terms) for terms in (f, g)]
        (now,) = p.fix("n", INT)
        with p.given(termwise):
            start = p.have("no terms", holds(as_term(0)), by=sums)
            with p.given(now, now >= 0, holds(now)) as onward:
                p.have("one more term", holds(now + 1), by=sums, using=[now])
            p.induction("any number of terms", holds, by=[start, onward])

    always = forall(INT, lambda t: implies(t >= 0, holds(t)))
    return Statement(id=id, given=(), conclusion=implies(termwise, always), script=script)


_BELOW = _by_induction(
    "series-below-a-multiple",
    forall(INT, lambda m: f(m) <= c * g(m)),
    lambda t: first(t, f) <= c * first(t, g),
)
_EQUAL = _by_induction(
    "series-of-a-multiple",
    forall(INT, lambda m: f(m) == c * g(m)),
    lambda t: first(t, f) == c * first(t, g),
)
_PADDED = _by_induction(
    "padded-series-of-a-multiple",
    (N >= 0) & forall(INT, lambda m: f(m) == when(m < N, c * g(m), 0)),
    lambda t: first(t, f) == c * first(minimum(t, N), g),
)


def _at(lemma: Statement, values: dict[Term, Term]) -> Theorem:
    return Proof(lemma).use(lemma, values)


def below_multiple(terms: Term, factor: Term, others: Term) -> Theorem:
    """If each term is at most the factor times the other's, so is each sum."""
    return _at(_BELOW, {f: terms, c: factor, g: others})


def equals_multiple(terms: Term, factor: Term, others: Term) -> Theorem:
    """If each term is the factor times the other's, so is each sum."""
    return _at(_EQUAL, {f: terms, c: factor, g: others})


def padded_multiple(terms: Term, factor: Term, others: Term, length: Term) -> Theorem:
    """The same, where zeros follow the first so many terms."""
    return _at(_PADDED, {f: terms, c: factor, g: others, N: length})
