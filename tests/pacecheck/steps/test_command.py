"""`pacecheck steps`, and the steps in an audit, on the paper and on edits to it."""

import json
from dataclasses import replace

import pytest

from benchmarks.mutation import step_errors
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against, audit_with_lock
from pacecheck.audit.wording import Wording, read_wording
from pacecheck.steps.check import check_steps
from pacecheck.steps.judge import Judge
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.witnesses import in_words, statement_for_witness

OVERSHOOT = "cor:borgs-pymt-upper-bound"
LAST_LINK = r"+\gamma B_i \le B_i(1+\gamma)$."


@pytest.fixture
def paper(shared):
    return shared / "paper" / "paper.tex"


@pytest.fixture
def edited(paper, tmp_path):
    def edit(*replacements):
        text = paper.read_text(encoding="utf-8")
        for old, new in zip(replacements[::2], replacements[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return path

    return edit


@pytest.fixture(scope="module")
def proofs(shared):
    return {p.known_as: p for p in printed_proofs(read_paper(shared / "paper" / "paper.tex"))}


def reworded(proof, pieces):
    """Its steps, were these its words and formulas. That saves reading the paper again."""
    return replace(proof, statement=replace(proof.statement, proof=Wording(pieces))).walk().steps


def with_formula(proof, start, latex):
    """Its steps, with the first formula that starts so replaced."""
    pieces, new = list(proof.statement.proof.pieces), read_wording(tokenize(latex, "")).pieces
    old = next(f for f in proof.statement.proof.formulas if "".join(f.tokens).startswith(start))
    pieces[pieces.index(old)] = new[0]
    return reworded(proof, tuple(pieces))


def verdicts(path, id):
    return [step.verdict for step in check_steps(read_paper(path), [id]).steps]


def test_a_proof_by_its_printed_number(command, paper):
    status, out, _ = command("steps", paper, "Lemma 3")
    assert status == 0
    assert "paper.tex:407  α_i^* = α_i^d   proved" in out
    assert out.endswith("3 steps: 3 proved; 0 warnings.\n")


def test_an_unknown_id_is_bad_input(command, paper):
    status, _, error = command("steps", paper, "lem:join-closur")
    assert status == 2
    assert "did you mean lem:join-closure?" in error


def test_a_false_step_has_a_witness_that_replays_with_no_paper(command, paper, tmp_path):
    status, out, _ = command("steps", paper, "prop:cont-alloc-pymt", "--json", "--save", tmp_path)
    refuted = [step for step in json.loads(out)["steps"] if step["verdict"] == "refuted"]
    assert status == 1
    assert [step["line"] for step in refuted] == [1030, 1062, 1063, 1064, 1064, 1067, 1068]
    assert {step["finding"] for step in refuted} == {"note:expectation-bound", "note:downward-move"}
    file = tmp_path / "prop_cont-alloc-pymt--line-1063.json"
    assert command("replay", file)[0] == 0
    witness = json.loads(file.read_text())
    for change, expected in (
        ({"symbols": witness["symbols"] | {"mu_step": "1/100"}}, 1),
        ({"step": witness["step"] | {"after": [0, 99]}}, 2),
        ({"step": witness["step"] | {"latex": "L^{"}}, 2),
    ):
        file.write_text(json.dumps(witness | change))
        assert command("replay", file)[0] == expected


def test_another_paper_has_its_steps_listed_as_unread(command, tmp_path):
    (tex := tmp_path / "other.tex").write_text(
        r"\newtheorem{lemma}{Lemma}\begin{document}\begin{lemma}\label{a}$1<2$\end{lemma}"
        r"\begin{proof}Let $x=1$. Then $x<2<3$.\end{proof}\end{document}"
    )
    status, out, _ = command("steps", tex, "--json")
    assert (status, json.loads(out)["counts"]["unread"]) == (0, 2)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (r"Hence $\alpha_i^t \le 1$.", "proved"),
        (r"Hence $\alpha_i^t \le 1/2$.", "refuted"),
        (r"Let $w := 2\alpha_i^t$. Then $w \le 2$.", "proved"),
        # A witness must meet what is assumed, and a proof may not reach beyond the sentence.
        (r"Suppose that $\alpha_i^t \le 1/4$. Then $\alpha_i^t \le 1/2$.", "tested"),
        (r"Assume that she is heavily paced. Then $\alpha_i^t \le 1/2$.", "unread"),
        (r"Hence $\alpha_i^t \le 1/2$ if she is heavily paced.", "unread"),
        (r"Hence $\alpha_i^t \le 1/2$ or $\alpha_i^t > 1/2$.", "unread"),
        (r"If $\alpha_i^t > 1$, then $\alpha_i^t < 0$.", "unread"),
    ],
)
def test_an_inserted_sentence(proofs, sentence, expected):
    proof = proofs[OVERSHOOT]
    steps = reworded(
        proof, proof.statement.proof.pieces + read_wording(tokenize(sentence, "")).pieces
    )
    judge = Judge(steps, familiar=[steps[4].fingerprint])  # so that the search is short
    assert judge.verdict(steps[4]).verdict == expected


@pytest.mark.parametrize(
    ("id", "start", "latex", "step"),
    [
        (
            "lem:borgs-pymt-update",
            r"\tilde{p}",
            r"$\tilde p_i(\alpha^{t-1}v) < B_i$",
            r"e^{- \eta}",
        ),
        ("thm:abspe-lw", "P_{i}:=", "$P_i := v_i(x_i^*)$", r"= \sum_{i \in N} P_{i}"),
    ],
)
def test_a_changed_case_or_definition_is_followed(proofs, id, start, latex, step):
    steps = with_formula(proofs[id], start, latex)
    first = next(each for each in steps if each.latex.endswith(step))
    assert Judge(steps).verdict(first).verdict == "refuted"
    assert first.fingerprint not in [each.fingerprint for each in proofs[id].walk().steps]


def test_false_arithmetic_shows_both_sides(proofs):
    steps = with_formula(proofs["prop:no-me-pos"], "v_{21}q_{3}", r"$5\cdot 0.2-0.2=0.6$")
    found = Judge(steps).verdict(steps[-1])
    assert (found.verdict, found.reason) == (
        "refuted",
        "the left side is 4/5, and the right side 3/5",
    )


def test_a_witness_with_listed_outcomes_is_put_in_words(proofs):
    step = proofs["lem:abspetoCP"].walk().steps[-1]
    market = {"mechanism": "outcomes", "outcomes": [["1"], ["2"]], "budgets": ["1"]}
    claim = statement_for_witness(step.of, step.scope, step.formula)
    words = in_words({"market": market, "symbols": {}}, claim, step.scope)
    assert words == "one buyer, outcomes, outcomes = (1, 2), B = 1"


def test_a_change_to_what_the_context_speaks_for(proofs):
    steps = with_formula(proofs["prop:no-me-pos"], "(v_", "$(v_{11},v_{21},v_{31})=(10,4,1)$")
    assert steps
    assert all(step.formula is None and "changed" in step.unread for step in steps)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (r"$\eta\,C\le \gamma$.", r"$\eta\,C\le 2\gamma$.", "unread"),  # its hypothesis
        (r"\alpha_i^t e^{-\eta}$", r"\alpha_i^t e^{-2\eta}$", "unread"),  # the algorithm
        (r"\leq B_i(1+\gamma)$ provided", r"\leq B_i$ provided", "proved"),  # only its conclusion
    ],
)
def test_a_changed_statement_may_put_the_context_in_doubt(edited, old, new, expected):
    assert set(verdicts(edited(old, new), OVERSHOOT)) == {expected}


@pytest.mark.slow
def test_the_audit_has_only_the_changed_step(command, edited, paper):
    path = edited(LAST_LINK, r"+\gamma B_i \le B_i(1-\gamma)$.")
    status, out, _ = command("audit", path, "--fail-on", "refuted", "--json")
    (step,) = json.loads(out)["steps"]
    assert (status, step["of"], step["line"], step["verdict"]) == (1, OVERSHOOT, 1319, "refuted")
    (mended,) = audit_against(read_paper(paper), read_paper(path)).steps.steps
    assert mended.verdict == "proved"


@pytest.mark.slow
def test_the_reference_edits(shared, edited):
    rows = json.loads((shared / "reference" / "revisions-wider.json").read_text(encoding="utf-8"))
    for row in (r for r in rows if r["expect"] in ("step-refuted", "harmless")):
        audit = audit_with_lock(read_paper(edited(row["old"], row["new"])))
        refuted = {step.of for step in audit.steps.steps if step.verdict == "refuted"}
        assert refuted == ({row["id"]} if row["expect"] == "step-refuted" else set()), row["name"]
        assert not audit.changes.changed, row["name"]


@pytest.mark.slow
def test_the_proof_of_a_new_lemma(command, edited, tmp_path):
    anchor = r"\begin{corollary}\label{cor:borgs-pymt-upper-bound}"
    lemma = (
        r"\begin{lemma}\label{lem:new} For all $t$ and $i$, we have $\tilde p_i(\alpha^t v) \le"
        r" \bar V$. \end{lemma}\begin{proof} We have $\tilde p_i(\alpha^t v) \le \alpha_i^t \bar V"
        r" \le \bar V/2$. \end{proof}"
    )
    path = edited(anchor, lemma + anchor)
    assert verdicts(path, "lem:new") == ["proved", "refuted"]
    command("steps", path, "lem:new", "--save", tmp_path / "out")
    (file,) = (tmp_path / "out").iterdir()
    assert command("replay", file)[0] == 0


@pytest.mark.slow
def test_planted_errors_are_not_proved_when_false(proofs):
    cheap = ("lem:mw-log-step", "prop:no-me-pos", "lem:abspetoCP", "lem:compact-space")
    planted = step_errors.sample([proofs[id] for id in cheap], 3, seed=0)
    fates = [step_errors.fate(each)[0] for each in planted]
    assert step_errors.WRONGLY_PROVED not in fates
    assert fates.count("refuted") >= len(fates) / 2
