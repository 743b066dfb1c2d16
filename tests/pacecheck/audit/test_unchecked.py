import json
import subprocess
from dataclasses import replace

import pytest

from pacecheck.audit.lock import OUR_LOCK, read_lock, write_lock
from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against, audit_with_lock

LEMMA = r"\begin{lemma}\label{L} The toll is at most $3$. \end{lemma}"
PROOF = r"\begin{proof} Count the gates. \end{proof}"
BODY = rf"""\section{{Tolls}}\label{{s}} Drivers pay one half. Roads are long.
Gates are few, see \ref{{e}}. \begin{{equation}}\label{{e}}a=b\tag{{P}}\end{{equation}}
\begin{{equation}}c=d\end{{equation}}
{LEMMA}{PROOF}
\ifunknown Yes. \else Not \word. \fi \begin{{mystery}} At most six. \end{{mystery}}"""
PREAMBLE = r"""\usepackage[a4]{house}\title{Fares}\newcommand\word{now}\newcommand\spare{1}
\renewcommand\proofname{Proof}"""


@pytest.fixture(params=["lock", "file"])
def audit(request, tex, run, tmp_path):
    """Gives the status and the findings, against a lock or against the older version."""

    def compare(old, new, *options):
        baseline = ("--against", tex(*old))
        if request.param == "lock":
            baseline = ("--lock", tex("").with_name("my.lock"))
            run("audit", tex(*old), *baseline, "--accept")
        return run("audit", tex(*new), *baseline, *options)

    return compare


def versions(old, new):
    assert old in BODY + PREAMBLE
    return (BODY, PREAMBLE), (BODY.replace(old, new), PREAMBLE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("one half", "two thirds", 6, "changed text"),
        ("Roads are long.", "", 7, "removed text"),
        ("Roads are long.", "Roads are long. Cars are slow.", 6, "new text"),
        (
            "Drivers pay one half. Roads are long.",
            "Roads are long. Drivers pay one half.",
            6,
            "mov",
        ),
        ("{Tolls}", "{Fees}", 6, "changed heading"),
        (r"\ref{e}", r"\ref{s}", 7, "now cites s for e"),
        (r"\label{e}", "", 7, "the label e, which is gone"),
        (r"\tag{P}", r"\tag{Q}", 7, "changed equation tag"),
        (r"\begin{proof}", r"\begin{proof}[Sketch]", 9, "new title of a proof"),
        ("six", "five", 10, "changed text"),
        ("Not ", "Never ", 10, "changed branch"),
        ("{now}", "{ever}", 4, "changed definition"),
        (r"\spare{1}", r"\spare{2}", 4, "changed definition"),
        ("a4", "a5", 4, "changed package"),
        ("Fares", "Fees", 4, "changed command of the preamble"),
        ("{Proof}", "{Sketch}", 5, "changed definition"),
    ],
)
def test_what_is_no_statement_is_listed(audit, old, new, line, reason):
    status, result = audit(*versions(old, new), "--json")
    [found] = result["unchecked"]
    assert (status, found["file"], found["line"]) == (0, "main.tex", line)
    assert reason in found["reason"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" Roads are", " % why?\n\n  Roads\nare"),
        ("one half", r"\emph{one} half"),
        ("{e}", "{renamed}"),
        ("Count the", r"Count \iffalse all \fi the"),
        ("Drivers", "Dri-vers"),
    ],
)
def test_no_change_is_said_only_of_another_spelling(audit, old, new):
    assert audit(*versions(old, new))[1].endswith("1 statement: no change.\n")
    assert audit(*versions("half", "third"))[1].endswith("none changed; 1 unchecked difference.\n")


@pytest.mark.parametrize(
    ("preamble", "body"),
    [
        ("", r"\section[Short @]{Long}"),
        ("", r"\begin{quote}[0,@]\end{quote}"),
        ("", r"\begin{lemma}[name=A,note=@]x\end{lemma}"),
        (r"\usepackage{unseen}\newcounter{c}\setcounter{c}{@}", ""),
        (r"\expandafter\def\csname b1\endcsname{@}", r"\csuse{b\arabic{page}}"),
        (r"\newcommand\x[1]{}\patchcmd\x{}{#1}{}{}", r"\x{@}"),
        (r"\ifunknown\def\x#1{}\else\def\x#1{#1}\fi", r"\x{@}"),
        (r"\newcommand\b{@}", r"\unknown{\gdef\b{0}}\b"),
        (r"\newcommand\b{@}", r"\begin{tabular}{cc}\def\b{0}&\b\end{tabular}"),
        ("", r"\ifunknown\end{document}\fi @"),
        ("", r"\ifunknown\else\input{part}\fi"),
    ],
)
def test_what_tex_may_print_behind_our_back_is_listed(tex, preamble, body):
    old, new = (
        read_paper(tex(body.replace("@", digit), preamble.replace("@", digit), {"part.tex": digit}))
        for digit in "12"
    )
    assert audit_against(new, old).unchecked


def test_a_macro_that_nothing_can_use_is_no_change(audit):
    old, new = ((LEMMA, rf"\newcommand\spare{{{digit}}}") for digit in "12")
    assert audit(old, new)[1].endswith("no change.\n")


def test_a_label_that_moves_is_listed(audit):
    moved = BODY.replace(r"\label{e}", "").replace("c=d", r"\label{e}c=d")
    [found] = audit((BODY,), (moved,), "--json")[1]["unchecked"]
    assert found["reason"] == "the label e names something else"


def test_an_edit_to_a_proof_in_prose_is_reported_once(audit):
    body = LEMMA + " The proof is by counting."
    result = audit((body,), (body.replace("counting", "adding"),), "--json")[1]
    assert (result["proof_changed"], result["unchecked"]) == (["L"], [])


def test_a_missing_file_is_listed_and_nothing_in_it_is_removed(audit):
    other = LEMMA.replace("{L}", "{M}").replace("toll", "fare of a tram")
    body, files = r"\input{table} \input{results}", {"results.tex": LEMMA + PROOF}
    status, result = audit((body, "", files), (body, "", files), "--json")
    assert status == 0 and "table.tex does not exist" in result["unchecked"][0]["reason"]
    status, result = audit((other + body, "", files), (body,), "--json")
    assert (status, result["removed"], result["unseen"]) == (1, ["M"], ["L"])
    assert audit((body, "", files), (body,), "--fail-on", "refuted")[0] == 2


def test_a_lock_of_format_1_says_what_it_cannot_check(tex, run, tmp_path):
    lock = tmp_path / "old.lock"
    run("audit", tex(BODY), "--lock", lock, "--accept")
    data = json.loads(lock.read_text())
    later = ("number", "file", "loose", "loose_proof")
    entries = [{k: v for k, v in e.items() if k not in later} for e in data["entries"]]
    first = {key: data[key] for key in ("anchors", "assuming", "whole", "has_claims")}
    lock.write_text(json.dumps({"format": 1, "entries": entries} | first))
    status, text = run("audit", tex(BODY), "--lock", lock)
    assert status == 0 and "format 1" in text and "no change" not in text
    assert run("audit", tex(BODY.replace("3", "4")), "--lock", lock)[0] == 1
    run("audit", tex(BODY), "--lock", lock, "--accept")
    assert run("audit", tex(BODY), "--lock", lock)[1].endswith("no change.\n")


def test_a_sentence_can_have_two_ids_and_a_summary_rests_on_its_result(tex, run, tmp_path):
    lock = ("--lock", tmp_path / "my.lock")
    names = ("--name", "summary:L=one half", "--name", "note:half=one half")
    run("audit", tex(BODY), *lock, "--accept", *names)
    result = run("audit", tex(BODY.replace("half", "third")), *lock, "--json")[1]
    assert (result["changed"], result["unchecked"]) == (["note:half", "summary:L"], [])
    result = run("audit", tex(BODY.replace("$3$", "$4$")), *lock, "--json")[1]
    assert result["stale_text"] == {"summary:L": ["L"]}
    assert result["places"]["L"] == {"number": "Lemma 1", "file": "main.tex", "line": 8}


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [(r"\eta", r"\xi", True), (r"\eta", "n", False), ("O", r"\Theta", False), ("R", "Z", False)],
)
def test_a_letter_may_be_renamed_throughout(audit, old, new, is_same):
    formula = r"$\eta = O(n) \in \mathbb R$"
    body = rf"Let {formula}. \begin{{lemma}}\label{{L}} {formula} \end{{lemma}}"
    result = audit((body,), (body.replace(old, new),), "--json")[1]
    assert result["changed"] == ([] if is_same else ["L"])
    assert result["renamed_letters"] == ({old: new} if is_same else {})


def test_a_comparison_shows_only_new_warnings(tex):
    old = LEMMA + r"See \ref{nowhere}."
    new = "\n" + LEMMA.replace("{L}", "{K}").replace("toll is", "x") + old
    audit = audit_against(read_paper(tex(new)), read_paper(tex(old)))
    assert [w.message for w in audit.warnings] == ["Lemma 1: K has no proof"]
    assert len(audit.old_warnings) == 2


def test_fail_on_refuted_lets_other_changes_pass(audit):
    assert audit(*versions("$3$", "$4$"))[0] == 1
    assert audit(*versions("$3$", "$4$"), "--fail-on", "refuted")[0] == 0


def test_a_git_revision_is_read_with_its_includes(tex, run, program):
    main = tex(r"\input{sec/a}", files={"sec/a.tex": LEMMA + PROOF})
    assert "git cannot look for a revision" in run("audit", main, "--against", "HEAD")[1]
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "First"]):
        subprocess.run([*git, *arguments], cwd=main.parents[1], check=True, capture_output=True)
    (main.parent / "sec" / "a.tex").write_text(LEMMA.replace("3", "4") + PROOF)
    main = main.rename(main.with_name("final.tex"))
    for paper in (main, main.parent):
        status, text = run("audit", paper, "--against", "HEAD")
        assert status == 1 and "sec/a.tex:1  Lemma 1 (L)" in text and "[-3-]{+4+}" in text
    status, message = run("audit", main, "--against", "HEAD~1")
    assert status == 2 and "no such git revision" in message


@pytest.mark.slow
def test_each_sample_edit_to_our_running_text_is_noticed(shared, tmp_path):
    text = (shared / "paper" / "paper.tex").read_text("utf-8")
    rows = json.loads((shared / "reference" / "revisions-wider.json").read_text("utf-8"))
    lock, found = replace(read_lock(OUR_LOCK), has_claims=False), []
    write_lock(tmp_path / "paper.lock", lock)
    for row in (row for row in rows if row["expect"] == "noticed"):
        (tmp_path / "paper.tex").write_text(text.replace(row["old"], row["new"]), "utf-8")
        audit = audit_with_lock(read_paper(tmp_path / "paper.tex"), tmp_path / "paper.lock")
        found.append(audit.changes.changed[-1])
    assert found == [
        *("number:budget-scales/unpaced", "summary:thm:abspe-lw", "note:pace-update"),
        "note:power-times-share/A5",
    ]
