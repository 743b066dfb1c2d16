"""A command replaces only an empty file or one of ours, and refuses before it starts to work."""

import errno
import json
import os
from pathlib import Path

import pytest

from pacecheck.checking import catalog, run
from pacecheck.checking.engines import Options
from pacecheck.checking.results import assemble
from pacecheck.counterexamples.witness import STORE
from pacecheck.logic.kernel import solvers
from pacecheck.report import findings_page, picture
from pacecheck.support.errors import BadInput, OutOfResources
from pacecheck.support.files import require_replaceable, write_atomically, write_together

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
WITNESS = (STORE / "lem_borgs-pacing-time.json").read_bytes()
MARKET = {"values": [[1]], "budgets": [1]}
AUDIT = ("audit", EXAMPLES / "revision/v2.tex", "--against", EXAMPLES / "revision/v1.tex")
ACCEPT = ("audit", EXAMPLES / "revision/v1.tex", "--accept", "--lock")
CHECK = ("check", "lem:join-closure")
posix = pytest.mark.skipif(os.name != "posix", reason="it needs links, pipes or devices")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def write_report(folder, **options):
    data = assemble([catalog.find("lem:join-closure")], {}, Options(), seconds=0)
    return run.write_report(data, Path(folder), **options)


@pytest.mark.parametrize(
    ("content", "is_ours"),
    [
        (b"", True),
        (WITNESS, True),
        (json.dumps({"format": 1, "conjecture": "n < 1", "market": MARKET}), True),
        (json.dumps({"format": 1, **MARKET}), False),
        (json.dumps({"format": 1, "market": MARKET}), False),
        (b"\xff\x00", False),
        ("[" * 100_000, False),
    ],
    ids=["empty", "claim", "expression", "market", "wrapped market", "binary", "deep"],
)
def test_what_passes_for_a_witness(content, is_ours):
    write_atomically(Path("w.json"), content)
    try:
        require_replaceable(Path("w.json"))
    except BadInput as error:
        assert not is_ours and "--force" in str(error)
    else:
        assert is_ours


@posix
@pytest.mark.parametrize("kind", ["read-only", "link", "pipe"])
def test_what_is_no_plain_writable_file_needs_force(command, kind):
    path, target = Path("w.json"), Path("target.json")
    target.write_bytes(WITNESS)
    if kind == "link":
        path.symlink_to(target)
    elif kind == "pipe":
        os.mkfifo(path)
    else:
        path.touch(0o444)
    for arguments in (("search", "revenue < 0", "--save"), ACCEPT):
        status, output, error = command(*arguments, path)
        assert (status, output) == (2, "")
        assert kind in error
    assert command("search", "revenue < 0", "--save", path, "--force")[0] == 1
    assert json.loads(path.read_text())["conjecture"] == "revenue < 0"
    assert target.read_bytes() == WITNESS


@posix
def test_force_replaces_no_folder_and_no_device():
    Path("device").symlink_to(os.devnull)
    for path, kind in ((Path(), "folder"), (Path("device"), "device")):
        with pytest.raises(BadInput, match=f"is a {kind}"):
            require_replaceable(path, force=True)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (("search", "mine.py", "--save", "mine.py"), "mine.py"),
        (("search", "revenue < 0", "--save", "market.csv"), "market.csv"),
        (("search", "revenue < 0", "--save", "file/w.json"), "file"),
        ((*CHECK, "--report", "site"), "site/index.html"),
        ((*CHECK, "--report", "site"), "site/summary.md"),
        ((*CHECK, "--report", "site"), "site/results.json"),
        ((*CHECK, "--report", "site"), "site/witnesses/lem_join-closure.json"),
        ((*CHECK, "--deep", "--smtlib", "smt"), "smt/lem_join-closure/001.smt2"),
        (("assumptions", "Second Price", "--save", "w"), "w/second-price--A1.json"),
        (("assumptions", "--save", "w"), "w/all-pay--IR.json"),
        ((*AUDIT, "--report", "site"), "site/audit.json"),
        ((*AUDIT, "--save", "file"), "file"),
        ((*ACCEPT, "paper.tex"), "paper.tex"),
    ],
)
def test_a_file_of_the_users_is_refused(command, arguments, name):
    write_atomically(Path(name), "mine")
    status, output, error = command(*arguments)
    assert (status, output, files()) == (2, "", {Path(name): b"mine"})
    assert error.startswith(f"pacecheck: {Path(name)}")


def test_audit_does_not_save_a_witness_over_a_file_of_the_users(command):
    lemma = r"\begin{document}\begin{lemma}\label{lem:a} $x \le 1$ \end{lemma}\end{document}"
    Path("paper.tex").write_text(lemma)
    Path("lem_a.json").write_text("mine")
    arguments = ("audit", "paper.tex", "--against", "paper.tex", "--save", ".")
    assert (command(*arguments)[0], command(*arguments, "--force")[0]) == (2, 0)


def test_a_report_is_replaced_only_if_it_is_ours_or_by_force(command):
    write_report("site")
    page = write_report("site")
    assert command(*AUDIT, "--report", "site")[0] == command(*AUDIT, "--report", "site")[0] == 1
    page.write_text("<title>My notes on pacecheck</title>")
    before = files()
    with pytest.raises(BadInput, match=r"index\.html"):
        write_report("site")
    assert command(*AUDIT, "--report", "site")[0] == 2
    assert command("reproduce", "pace", "--out", "site")[0] == 2
    assert files() == before
    assert command(*AUDIT, "--report", "site", "--force")[0] == 1
    assert "Changed statements" in page.read_text("utf-8")


def test_our_solver_steps_are_told_from_anybodys():
    result, step = catalog.find("lem:join-closure"), Path("lem_join-closure/001.smt2")
    write_atomically(step, solvers.as_script(result.parts[0].proved().solver_steps()[0]))
    run.require_smtlib_place([result], Path())
    write_atomically(step, solvers.as_script("(declare-const x Real)"))
    with pytest.raises(BadInput, match=r"001\.smt2"):
        run.require_smtlib_place([result], Path())


@pytest.mark.parametrize(("content", "options"), [("", ()), ("mine", ("--force",))])
def test_a_lock_starts_afresh_in_a_file_that_may_be_replaced(command, content, options):
    Path("my.lock").write_text(content)
    status, output, _ = command(*ACCEPT, "my.lock", "--json", *options)
    assert (status, json.loads(output)["accepted"]) == (0, "my.lock")
    assert command(*ACCEPT, "my.lock")[0] == 0


def test_the_tools_for_the_docs_replace_only_their_own(monkeypatch):
    Path("mine").write_text("mine")
    monkeypatch.setattr("sys.argv", ["picture", "mine", "mine"])
    with pytest.raises(SystemExit, match="2"):
        picture.main()
    ours = (EXAMPLES.parent / "docs" / "findings.md").read_text("utf-8")
    monkeypatch.setattr(findings_page, "_page_from", lambda _: ours)
    assert (findings_page.main(["results.json", "mine"]), Path("mine").read_text()) == (2, "mine")
    assert findings_page.main(["results.json", "mine", "--force"]) == 0
    assert findings_page.main(["results.json", "mine"]) == 0


@pytest.mark.parametrize(
    ("mishap", "raised"),
    [(OSError(errno.ENOSPC, "No space"), OutOfResources), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_set_of_files_is_replaced_whole_or_not_at_all(monkeypatch, mishap, raised):
    write_together({Path("a"): "old", Path("b"): "old"})
    write = Path.write_bytes

    def fail_at_the_second(path, content):
        write(path, content[:1])
        if content == b"second":
            raise mishap

    monkeypatch.setattr(Path, "write_bytes", fail_at_the_second)
    with pytest.raises(raised):
        write_together({Path("a"): "first", Path("b"): "second"})
    assert files() == {Path("a"): b"old", Path("b"): b"old"}
