"""Edits on a small paper of our own, saved in the ways that authors save theirs."""

import json
import subprocess
import zipfile

import pytest

from pacecheck.claims.corrections import Edit
from pacecheck.errata import correction, output
from pacecheck.errata.passages import fingerprint

CLAIM = r"Each bid has $b \le 2$, as we show."
STEP = "The sum is finite."
BODY = f"Bids are numbers.\n{CLAIM}\nWe go on. {STEP} That is all.\n"
REASON = " Indeed, there are finitely many buyers, and each of them bids a finite amount."
FIXED = BODY.replace(r"\le 2", r"\le 3").replace(STEP, STEP + REASON)
FIRST, SECOND = "thm:borgs-conv", "note:limit-of-hulls"
EDITS = {
    FIRST: (
        Edit(
            place="the bound",
            text=r"$b \le 3$",
            before=fingerprint("Each bid has"),
            old=fingerprint(r"$b \le 2$"),
            after=fingerprint(", as we show."),
        ),
    ),
    SECOND: (Edit(place="after the sum", text=REASON, before=fingerprint(STEP)),),
}


def whole(body):
    return f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}"


@pytest.fixture
def errata(command, monkeypatch, tmp_path):
    """Saves the files, and runs the command on the first."""
    monkeypatch.chdir(tmp_path)
    for module in (correction, output):
        monkeypatch.setattr(module, "corrections", lambda: EDITS)

    def run(files, *options):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        status, out, errors = command("errata", next(iter(files)), *options, "--json")
        return status, json.loads(out) if out else errors

    return run


def test_applying_them_twice_changes_nothing(errata, tmp_path):
    status, said = errata({"p.tex": whole(BODY)}, "--output", "v2.tex")
    assert (status, said["applied"], said["left"]) == (0, [FIRST, SECOND], [])
    assert said["lines"] == {FIRST: ["p.tex:4"], SECOND: ["p.tex:5"]}
    assert (tmp_path / "v2.tex").read_text() == whole(FIXED)
    status, said = errata({"v2.tex": whole(FIXED)})
    assert (status, said["applied"], said["done"], said["diff"]) == (0, [], [FIRST, SECOND], "")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("Bids", "Café bids").encode("cp1252"),
    ],
)
def test_git_takes_the_patch_and_every_other_byte_stays(errata, program, tmp_path, saved):
    (tmp_path / "my paper").mkdir()
    paper = tmp_path / "my paper" / "p.tex"
    paper.write_bytes(saved(whole(BODY)))
    patch = errata({"my paper/p.tex": paper.read_bytes()})[1]["diff"]
    subprocess.run(
        [program("git"), "apply"], input=patch.encode(errors="surrogateescape"), check=True
    )
    assert paper.read_bytes() == saved(whole(FIXED))


def test_spacing_comments_and_synonyms_do_not_hide_a_place(errata):
    retyped = "Each bid~has % or less\n  \\(b\\leq\\,2\\), as\nwe show."
    assert errata({"p.tex": whole(BODY.replace(CLAIM, retyped))})[1]["applied"] == [FIRST, SECOND]


@pytest.mark.parametrize(
    ("old", "new", "left"),
    [
        (r"\le 2", r"\le 4", FIRST),
        ("Each bid", "Some bid", FIRST),
        (CLAIM, f"% {CLAIM}", FIRST),
        (CLAIM, f"\\iffalse\n{CLAIM}\n\\fi", FIRST),
        (STEP, STEP + REASON.replace("Indeed", "For"), SECOND),
    ],
)
def test_a_place_that_has_changed_is_left_and_named(errata, old, new, left):
    status, said = errata({"p.tex": whole(BODY.replace(old, new))})
    assert (status, said["left"], len(said["applied"])) == (1, [left], 1)
    assert said["changed_places"] == {left: EDITS[left][0].place}


def test_a_statement_that_is_typed_twice_is_corrected_twice(errata):
    said = errata({"p.tex": whole(f"{BODY}\n{CLAIM}\n")}, "Theorem 5")[1]
    assert said["lines"] == {FIRST: ["p.tex:4", "p.tex:7"]}


def test_several_files_become_one_or_stay_apart_in_a_folder(errata, tmp_path):
    files = {"main.tex": whole("% \\input{old}\n\\input{sec/a}\n"), "sec/a.tex": BODY}
    assert errata(files, "--output", "v2")[0] == errata(files, "--output", "v2.tex")[0] == 0
    assert (tmp_path / "v2" / "sec" / "a.tex").read_text() == FIXED
    assert (tmp_path / "v2" / "main.tex").read_text() == files["main.tex"]
    assert f"% \\input{{old}}\n{FIXED}" in (tmp_path / "v2.tex").read_text()


def test_a_file_that_cannot_be_inlined_is_not_dropped(errata, tmp_path):
    main = whole("\\newcommand{\\chapterfile}[1]{\\input{#1}}\\chapterfile{a}\n")
    status, message = errata({"main.tex": main, "a.tex": BODY}, "--output", "v2.tex")
    assert (status, "give --output a folder" in message) == (2, True)
    assert not (tmp_path / "v2.tex").exists()


def test_an_archive_is_read(errata, tmp_path):
    with zipfile.ZipFile(tmp_path / "made.zip", "w") as archive:
        archive.writestr("main.tex", whole(BODY))
    assert errata({"p.zip": (tmp_path / "made.zip").read_bytes()}, "--output", "v2.tex")[0] == 0
    assert (tmp_path / "v2.tex").read_text() == whole(FIXED)


@pytest.mark.parametrize("place", ["main.tex", "a.tex", ".", "link.tex"])
def test_it_never_writes_over_what_it_read(errata, tmp_path, place):
    files = {"main.tex": whole("\\input{a}\n"), "a.tex": BODY}
    (tmp_path / "link.tex").symlink_to("a.tex")
    status, message = errata(files, "--output", place, "--force")
    assert (status, "the paper that is being read" in message) == (2, True)
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_an_edited_copy_is_replaced_only_by_force(errata, tmp_path):
    files = {"p.tex": whole(BODY), "v2.tex": "my work"}
    assert errata(files, "--output", "v2.tex")[0] == 2
    assert errata(files, "--output", "v2.tex", "--force")[0] == 0
    assert errata({"p.tex": whole(BODY)}, "--output", "v2.tex")[0] == 0


@pytest.mark.parametrize(
    ("body", "ids", "words"),
    [
        ("Another paper.\n", (), "no erratum has its place"),
        (BODY, ("Lemma 3",), "Lemma 3 (lem:join-closure) has no erratum"),
        (BODY, ("Theorem 9",), "the paper's last is Theorem 6"),
    ],
)
def test_bad_input(errata, body, ids, words):
    status, message = errata({"p.tex": whole(body)}, *ids)
    assert (status, words in message) == (2, True)
