"""The contexts, what they take for granted, and the notation that they are read with."""

import pytest
import sympy

from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.paper import read_paper
from pacecheck.claims.contexts import lemmas, optima
from pacecheck.claims.contexts.catalog import CONTEXTS, KNOWN_FAULTS
from pacecheck.claims.model.continuity import with_entry
from pacecheck.claims.model.definitions import scaled, smoothed
from pacecheck.claims.model.symbols import alpha, buyer
from pacecheck.counterexamples.algebra import to_sympy
from pacecheck.counterexamples.search.claim_problem import ClaimProblem
from pacecheck.counterexamples.search.random_search import draw_cases
from pacecheck.logic.derivatives import differentiate
from pacecheck.logic.kernel.language import exp, lam, log
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import as_term, expand, variable
from pacecheck.logic.statement import Statement
from pacecheck.steps.__main__ import records_of
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.record import records
from pacecheck.steps.scope import Scope, row_of
from pacecheck.steps.witnesses import statement_for_witness


@pytest.fixture(scope="module")
def walks(shared):
    return {p.known_as: p.walk() for p in printed_proofs(read_paper(shared / "paper/paper.tex"))}


def opening(id):
    return Scope.of(CONTEXTS[id]).entering(CONTEXTS[id].stages[0], 0)


def test_profiles_are_read_as_multipliers():
    reader = opening("thm:borgs-conv").reader
    factor = reader.term(row_of(r"\lambda"))
    for latex, point in {
        r"\tilde p_i(\lambda\alpha v)": scaled(factor, alpha),
        r"\mathbb E_\epsilon[p_i(\lambda\alpha\tilde v)]": scaled(factor, alpha),
        r"\tilde p_i(\alpha_i v_i, \alpha_{-i} v_{-i})": alpha,
        r"\tilde p_i(\lambda v_i, \alpha_{-i} v_{-i})": with_entry(alpha, buyer, factor),
    }.items():
        assert reader.term(row_of(latex)) is expand(smoothed(point)[buyer])


@pytest.mark.parametrize(
    "latex",
    [
        r"\mathbb E_\epsilon[p_i(\alpha v)] = 0",  # no bid is perturbed
        r"\mathbb E_\epsilon[p_i(\alpha\epsilon\tilde v)] = 0",  # each is, twice
        r"\tilde p_i(\alpha_i v_j, \alpha_{-i} v_{-i}) = 0",
        r"\tilde p_i(\alpha_i v_i, \alpha v_{-i}) = 0",
        r"\tilde p_i(\alpha + \alpha v) = 0",
        r"\alpha < \alpha",
        r"\alpha_{-i} \le \alpha",
    ],
)
def test_what_is_in_doubt_is_not_read(latex):
    with pytest.raises(Unreadable):
        opening("thm:borgs-conv").formula(row_of(latex))


def test_a_sum_binds_the_letter_inside_a_phrase():
    context = CONTEXTS["prop:log-lip"]
    scope = opening("prop:log-lip").entering(context.stages[-1], len(context.stages) - 1)
    formula = scope.formula(row_of(r"\sum_{k=1}^n \tilde p_i(\alpha^{(k)}) = 0"))
    assert "k" not in [
        symbol.data for symbol in Statement(id="", given=(), conclusion=formula).symbols
    ]


def test_derivatives_agree_with_sympy():
    z = variable("z", REAL)
    f = lam(REAL, lambda x: -x * log(x * x + 1) + exp(2 * x) / (x - 3))
    symbol = to_sympy(z)
    assert sympy.simplify(to_sympy(differentiate(f)(z)) - to_sympy(f(z)).diff(symbol)) == 0


def test_the_optima_that_contexts_name_are_optima():
    assert optima.best_multiplier_is_best.proved().theorem.rule == "lemma"
    assert optima.best_leftover_is_best.proved().theorem.rule == "lemma"


@pytest.mark.slow
def test_every_lemma_of_the_prover_is_proved():
    for each in (vars(lemmas) | vars(optima)).values():
        if isinstance(each, Statement):
            assert each.proved().theorem.rule == "lemma"


def test_the_record_is_of_this_paper(shared, walks):
    """If this fails: python -m pacecheck.steps PAPER.tex"""
    assert records_of(shared / "paper/paper.tex") == records()
    assert walks.keys() == CONTEXTS.keys()
    assert not any(step.scope.doubt for found in walks.values() for step in found.steps)


def test_nearly_all_steps_are_parsed(walks):
    steps = [step for found in walks.values() for step in found.steps]
    assert len(steps) > 450
    assert sum(step.formula is not None for step in steps) > 0.9 * len(steps)
    assert KNOWN_FAULTS.keys() <= {(step.of, step.link) for step in steps}


def test_the_slips_of_notation_are_warnings(walks):
    found = {w.line: w.message for each in walks.values() for w in each.warnings}
    assert found.keys() == {1375, 1450, 1481, 1512}
    assert found[1375].startswith("$G$ is used before")
    assert found[1512] == "the index $j$ is bound nowhere"


@pytest.mark.slow
def test_no_case_is_empty(walks):
    """Or else everything in it could be proved. That holds of proofs by contradiction too."""
    scopes = {
        (step.of, *(each.formula for each in step.scope.given)): step
        for found in walks.values()
        for step in found.steps
        if step.formula is not None and not step.scope.omits
    }
    empty = []
    for step in scopes.values():
        problem = ClaimProblem(
            statement_for_witness("", step.scope, as_term(0) <= 0), step.scope.setting
        )
        if not draw_cases(problem, 0, cases=600, enough=1, steered=False).met:
            empty.append((step.line, step.latex))
    assert empty == []
