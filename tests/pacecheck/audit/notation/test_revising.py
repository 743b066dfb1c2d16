"""The claims that are made of an edited statement."""

import pytest

from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.revised_claims import revise
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.recheck_jobs import Edit
from pacecheck.audit.wording import read_wording
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.dynamics import borgs
from pacecheck.claims.model.symbols import B, buyer, t
from pacecheck.claims.paper.borgs import pacing_time
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import all_of
from pacecheck.logic.kernel.terms import expand


def revised(id, formulas):
    tokens = {
        number: read_wording(tokenize(f"${latex}$", "test")).formulas[0].tokens
        for number, latex in formulas.items()
    }
    return revise(BINDINGS[id], Edit(tokens, {})).parts


def assumed(claim):
    return set(conjuncts(expand(all_of(*claim.hypotheses))))


def test_two_pieces_of_a_conclusion_may_change_places():
    swapped = {3: r"\alpha_i^t\ge e^{-\eta}", 4: r"\tilde p_i(\alpha^t v)\ge(1-\gamma)B_i"}
    (part,) = revised("lem:borgs-pacing-time", swapped)
    spends, bids = pacing_time.spends_or_bids.args
    assert part.new.conclusion is bids | spends


def test_two_hypotheses_may_change_places():
    (part,) = revised("lem:borgs-budget-time", {1: r"\eta\le\gamma/C", 2: r"0\le\gamma\le1"})
    assert assumed(part.new) == assumed(part.old)


def test_the_case_after_otherwise_follows_an_edit_of_the_one_before():
    _, under = revised("lem:borgs-pymt-update", {1: r"\tilde p_i(\alpha^{t-1}v)>B_i/2"})
    first_case = smoothed(borgs(t - 1))[buyer] > B[buyer] / 2
    assert assumed(under.new) == assumed(under.old) | {expand(~first_case)}


def test_a_ratio_that_guards_a_bound_may_not_become_negative():
    ratio = r"\max_i\frac{\sum_{j\ne i}B_j}{B_i}"
    assert all(part.is_changed for part in revised("thm:MW-avg-conv", {4: f"R_B:=2{ratio}"}))
    with pytest.raises(Unreadable, match="negative"):
        revised("thm:MW-avg-conv", {4: f"R_B:={ratio}-2"})
