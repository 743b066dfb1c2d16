"""An edit is judged with what stands around it: its theorem, its words and its quantifiers."""

import pytest

from pacecheck.audit import lock as locks
from pacecheck.audit import revision
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.binding import read
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.borrowed_wording import borrowed
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.paper import read_paper
from pacecheck.audit.recheck import Job, Recheck, answer, work
from pacecheck.audit.wording import read_wording
from pacecheck.claims.model.dynamics import R_B, rival_step_bound
from pacecheck.claims.model.symbols import V_bar, eta
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.terms import expand
from pacecheck.logic.verdicts import Outcome

BORGS, WEIGHTS = "thm:borgs-conv", "thm:MW-avg-conv"
UPDATE, BOUND = "lem:borgs-pymt-update", "lem:borgs-pymt-bound"
COROLLARY = "cor:borgs-pymt-upper-bound"
BUDGET, PACING = "lem:borgs-budget-time", "lem:borgs-pacing-time"
STEP = "lem:mw-log-step"

GAMMA = (r"parameter $\gamma\in(0,1)$. Let", r"parameter $\gamma\in(0,100)$. Let")
KAPPA = (r"\underline{\kappa}:=\min_", r"\underline{\kappa}:=100\max_")
A5_FOR_A4 = (r"{ass:homog}. Fix $\delta", r"{ass:mult-OBM}. Fix $\delta")
A4_FOR_A5 = (r"{ass:mult-OBM}. Fix $\delta", r"{ass:homog}. Fix $\delta")
WORDS = ("and approximation parameter", "and any parameter")
HORIZON = (r"T_\gamma \ge 2T_", r"T_\gamma \ge 3T_")
TWICE = (r"\leq B_i(1+\gamma)$ provided", r"\leq 2B_i$ provided")
SLOWER = (r"v)e^{-\kappa_i\eta}.$", r"v)e^{-\kappa_i\eta/2}.$")
RISE = (r"\le \eta B_i.$", r"\le \frac{\delta B_i}{\bar V}.$")


@pytest.fixture
def audit(shared, tmp_path, monkeypatch):
    """Gives what an edited paper changes, and the request for each recheck, which is not run."""

    def edited(*edits, against=False):
        original = shared / "paper" / "paper.tex"
        text, requests = original.read_text("utf-8"), {}
        for old, new in edits:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "paper.tex").write_text(text, "utf-8")

        def keep(request, worker, change, before):
            requests[request.id] = request
            return Recheck("needs-review", change)

        monkeypatch.setattr("pacecheck.audit.paper_verdicts.answer", keep)
        paper = read_paper(tmp_path / "paper.tex")
        if against:
            return revision.audit_against(paper, read_paper(original)).changes, requests
        return revision.audit_with_lock(paper).changes, requests

    return edited


@pytest.mark.parametrize(
    ("theirs", "ours", "id", "lender"),
    [
        (GAMMA, TWICE, COROLLARY, BORGS),
        (WORDS, TWICE, COROLLARY, BORGS),
        (A5_FOR_A4, SLOWER, UPDATE, BORGS),
        (A4_FOR_A5, RISE, STEP, WEIGHTS),
        (HORIZON, TWICE, COROLLARY, ""),
    ],
)
def test_a_lemma_is_not_judged_if_its_setting_changed_too(audit, theirs, ours, id, lender):
    plan = work(Job(audit(theirs, ours)[1][id], "read"))
    assert plan.refusal.partition(" changed too")[0] == lender


@pytest.mark.parametrize(
    ("edit", "against", "stale"),
    [
        (KAPPA, False, {BUDGET, PACING}),
        (KAPPA, True, {BUDGET, PACING}),
        (GAMMA, False, {COROLLARY, BUDGET, PACING}),
        (A5_FOR_A4, False, {UPDATE, BUDGET, PACING}),
        (HORIZON, False, set()),
        (WORDS, False, set()),
    ],
)
def test_a_lemma_is_stale_only_if_what_it_borrows_changed(audit, edit, against, stale):
    changes = audit(edit, against=against)[0]
    assert changes.changed == [BORGS]
    assert changes.stale == {id: [BORGS] for id in stale}


def test_the_lock_has_what_each_lemma_borrows():
    locked = {e.id: e.borrows for e in locks.read_lock(locks.OUR_LOCK).entries if e.borrows}
    assert locked == {id: borrowed(each) for id, each in BINDINGS.items() if each.lenders}


def test_the_words_do_not_follow_a_formula_to_another_round(audit):
    later = (
        r"\alpha^tv) \ge \tilde p_i(\alpha^{t-1}v)",
        r"\alpha^{t+1}v) \ge \tilde p_i(\alpha^tv)",
    )
    assert "other rounds" in work(Job(audit(later)[1][UPDATE], "read")).refusal
    assert not work(Job(audit(SLOWER)[1][UPDATE], "read")).refusal


def step_bounds(upper):
    tokens = read_wording(tokenize(rf"$\eta\le {upper}$", "test")).formulas[0].tokens
    binding = BINDINGS[WEIGHTS]
    return conjuncts(read(tokens, binding.notation, binding.formulas[8]).formula)


def test_a_step_bound_lapses_only_where_its_divisor_is_zero():
    (ours,) = step_bounds(r"\frac{\zeta\delta}{(1-\gamma)R_B\bar V}")
    assert expand(ours) is expand(rival_step_bound.formula)
    (shifted,) = step_bounds(r"\frac{\delta}{(1+R_B)\bar V}")
    assert shifted.args[0] is ((1 + R_B) * V_bar != 0) and shifted.args[1].args[0] is eta
    for unclear in (r"\frac{\delta}{1+1/R_B}", r"\frac12\min\{\delta,1/R_B\}", r"\delta-1/R_B"):
        with pytest.raises(Unreadable, match="lone buyer"):
            step_bounds(unclear)


@pytest.mark.parametrize(
    ("edit", "id"),
    [
        ((r"\alpha'\in(0,1]^n$," + "\n", r"\alpha'\in(1,1]^n$," + "\n"), "prop:log-lip"),
        ((r"$|g_{t,i}|\le G$", r"$|g_{t,i}|\le -G$"), STEP),
    ],
)
def test_a_range_that_no_buyer_can_meet_is_vacuous(audit, edit, id):
    assert [each.outcome for each in work(Job(audit(edit)[1][id], "prove"))] == [Outcome.VACUOUS]


def test_a_lemma_is_not_refuted_by_a_step_that_its_theorem_rules_out(audit, monkeypatch):
    monkeypatch.setattr("pacecheck.audit.recheck_stages._CASES", 30)

    def attack_only(job):
        return work(job) if job.stage in ("read", "attack") else []

    found = answer(audit(RISE)[1][STEP], attack_only, "")
    assert found.verdict == "needs-review" and f"{WEIGHTS} may rule out" in found.explanation
    found = answer(audit((RISE[0], r"\le \eta B_i/2.$"))[1][STEP], attack_only, "")
    assert found.verdict == "refuted" and found.witness
