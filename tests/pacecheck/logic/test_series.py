from fractions import Fraction

import pytest

from pacecheck.logic.kernel.kernel import ProofError, detach
from pacecheck.logic.kernel.language import lam, minimum, when
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import as_sort, as_term
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.series import below_multiple, equals_multiple, first, padded_multiple

ONES = lam(INT, lambda m: as_sort(1, REAL))
HALVES = lam(INT, lambda m: Fraction(1, 2))
HALF = as_sort(Fraction(1, 2), REAL)


def sums(lemma, length):
    return detach(lemma, prove(lemma.formula.args[0], [])).at(length)


def test_a_sum_is_scaled_with_its_terms():
    five = as_term(5)
    known = sums(equals_multiple(HALVES, HALF, ONES), five)
    assert not prove(2 * first(five, HALVES) == first(five, ONES), [known]).assumptions


def test_zeros_add_nothing():
    two, five = as_term(2), as_term(5)
    padded = lam(INT, lambda m: when(m < 2, HALF, 0))
    known = sums(padded_multiple(padded, HALF, ONES, two), five)
    assert prove(2 * first(five, padded) == first(minimum(five, two), ONES), [known])
    with pytest.raises(ProofError):
        prove(2 * first(five, padded) == first(five, ONES), [known])


def test_larger_terms_give_no_bound():
    assert sums(below_multiple(HALVES, HALF, ONES), 3)
    with pytest.raises(ProofError):
        sums(below_multiple(ONES, HALF, ONES), 3)
