import gzip
import random
import shutil
import zipfile
from itertools import pairwise

import pytest

from pacecheck.audit.latex import sources
from pacecheck.audit.latex.reader import HANDLERS
from pacecheck.audit.paper import read_paper
from pacecheck.audit.render import as_markdown
from pacecheck.audit.revision import audit_against
from pacecheck.support.errors import BadInput

LEMMA = "\\begin{lemma}\\label{a}\nA café has $x>0$.\n\\end{lemma}"


def summary(path, **options):
    return [
        (s.id, s.at.place, s.wording.fingerprint) for s in read_paper(path, **options).statements
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_and_line_ends_make_no_difference(tex, encoding, newline):
    path = tex(LEMMA)
    expected = summary(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", newline).encode(encoding))
    assert summary(path) == expected != []


@pytest.mark.parametrize("kind", ["zip", "gztar", "tar"])
def test_an_archive_is_read_as_it_is(tex, tmp_path, kind):
    figure = r"\documentclass{standalone}\begin{document}x\end{document}"
    path = tex(r"\input{sec/a}", files={"sec/a.tex": LEMMA, "figure.tex": figure})
    archive = shutil.make_archive(tmp_path / "source", kind, tmp_path, path.parent.name)
    assert summary(tmp_path / archive) == summary(path.parent) == summary(path) != []


def test_a_single_gzipped_file_is_read(tex, tmp_path):
    path = tex(LEMMA)
    (tmp_path / "a.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert summary(tmp_path / "a.gz") == summary(path)


def test_an_archive_of_two_papers_needs_a_choice(tex, tmp_path):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.write(tex(LEMMA), "a.tex")
        archive.write(tex(r"\input{../a}"), "b.tex")
    with pytest.raises(BadInput, match=r"a\.tex, b\.tex.*--main"):
        read_paper(tmp_path / "two.zip")
    with pytest.raises(BadInput, match="outside the archive"):
        read_paper(tmp_path / "two.zip", main="b.tex")
    assert len(summary(tmp_path / "two.zip", main="a.tex")) == 1


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            r"\input{loop}",
            "loop.tex:1: the includes form a cycle: main.tex -> loop.tex -> main.tex",
        ),
        (r"\input{../other}", "main.tex:5: ../other.tex lies outside the paper's folder"),
        (r"\begin{lemma} x", r"main.tex:5: \begin{lemma} is never closed"),
        (r"x \end{lemma}", r"main.tex:5: \end{lemma} has no \begin"),
        (r"\begin{verbatim}", r"main.tex:5: \begin{verbatim} is never closed"),
        (r"\begin{comment}", r"main.tex:5: \begin{comment} is never closed"),
        (r"\iffalse", r"main.tex:5: \iffalse is never closed"),
        (r"\section{Results", "main.tex:5: this { is never closed"),
        (r"\def\a#1.{\a x x}\a", r"main.tex:5: \a expands without end"),
        (r"\def\a{\a}\a", r"main.tex:5: \a expands without end"),
        (r"\def\a#1{\a{#1#1}}\a x", r"main.tex:5: \a expands without end"),
        (r"\newenvironment{e}{\begin{e}}{}\begin{e}", "expands without end"),
        ("$" + "{" * 99 + "x" + "}" * 99 + "$", "main.tex:5: a formula is nested"),
        ("<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs", "main.tex:5: a merge conflict"),
    ],
)
def test_a_broken_paper_gets_a_message_and_no_report(tex, run, body, message):
    broken = tex(body + "\n" + LEMMA, files={"loop.tex": r"\input{main}"})
    status, error = run("audit", broken, "--against", tex(LEMMA), "--json")
    assert status == 2 and message in error


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7\n", "is a PDF"),
        (b"", "contains no LaTeX"),
        (b"\x89PNG\0\1\2\3\4\5\6\7", "not a text file"),
        (b"PK\3\4 cut short", "archive cannot be read"),
        (gzip.compress(bytes(range(256)) * 9, mtime=0)[:30], "archive cannot be read"),
        (rb"\documentclass{article}", r"no \begin{document}"),
        (rb"\documentclass{article}\begin{document} cut short", "never closed"),
        (rb"\section{One section}", "give the main file"),
    ],
)
def test_what_is_no_paper_gets_a_message(tex, run, tmp_path, content, message):
    (tmp_path / "new.tex").write_bytes(content)
    status, error = run("audit", tmp_path / "new.tex", "--against", tex(LEMMA))
    assert status == 2 and message in error and "new.tex" in error


def test_another_paper_is_not_reported_as_ours_with_everything_removed(tex, run):
    status, error = run("audit", tex(LEMMA))
    assert status == 2 and "--against" in error


def test_root_widens_where_includes_may_lie(tex, tmp_path):
    (tmp_path / "other.tex").write_text(LEMMA, encoding="utf-8")
    assert summary(tex(r"\input{../other}"), root=tmp_path)[0][1] == "../other.tex:1"


def test_a_link_does_not_lead_out_of_the_folder(tex, tmp_path):
    (tmp_path / "other.tex").write_text("x")
    path = tex(r"\input{link}")
    try:
        (path.parent / "link.tex").symlink_to(tmp_path / "other.tex")
    except OSError:
        pytest.skip("this system allows no links")
    with pytest.raises(BadInput, match="outside"):
        read_paper(path)


def test_size_is_limited_however_it_comes_about(tex, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "TEXT_LIMIT", 2**16)
    monkeypatch.setattr(sources, "ARCHIVE_LIMIT", 2**18)
    doubling = {f"{i}.tex": rf"\input{{{i + 1}}}" * 2 for i in range(30)} | {"30.tex": ""}
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("main.tex", " " * 2**19)
    for path in (tex("x" * 2**16), tex(r"\input{0}", files=doubling), tmp_path / "big.zip"):
        with pytest.raises(BadInput, match="limit"):
            read_paper(path)


SNIPPETS = r"""{ } { } {} [ ] [2] ( ) $ $ $$ \( \) \[ \] ^ _ ' & \\ # #1 ## % ~ * = < . , / - 0 12
    3.5 a Proof of é ² ٣ \ \a \b \a {\a} {a} {lemma} {proof} {e} {document} {main} \frac \sqrt \over
    \rm \text \left \cdot \log \min \tilde \item \section \footnote \tag \caption \verb \" \iffalse
    \iftrue \ifx \if \ifnum \ifcase \ifcsname \endcsname \proof \endproof \ensuremath \mathrm
    \begin{lemma} \end{lemma} \label{a} \ref{a} \includegraphics \relax \hspace"""
PIECES = [*sorted(HANDLERS), *SNIPPETS.split() * 4, *[" ", "\n", "\n\n"] * 10]
FRAMES = [
    "@",
    "$@$",
    "{@}",
    r"\def\a#1{@}",
    r"\newenvironment{e}[1]{@}{}\begin{e}\end{e}",
    r"\begin{lemma}\label{a}@\end{lemma}",
    r"\begin{lemma}[@] x \end{lemma}",
    r"\begin{restatable}@\end{restatable}",
    r"\begin{proof}@\end{proof}",
    r"\begin{enumerate}\item @\end{enumerate}",
    r"\begin{align}@\end{align}",
    r"\section{Proof of \ref{a} @}",
]


def random_paper(generator):
    def noise():
        return "".join(generator.choices(PIECES, k=generator.randrange(8)))

    frames = generator.choices(FRAMES, k=generator.randint(1, 4))
    return "".join(frame.replace("@", noise()) for frame in frames)


@pytest.mark.parametrize("seed", range(4))
def test_random_input_gives_a_result_or_a_message(tex, seed):
    generator, read_so_far = random.Random(seed), []
    for _ in range(150):
        try:
            paper = read_paper(path := tex(random_paper(generator)))
        except BadInput as error:
            assert "main.tex" in str(error)
            continue
        assert not audit_against(paper, read_paper(path)).changes
        read_so_far.append(paper)
    assert len(read_so_far) > 30
    for old, new in pairwise(read_so_far[:20]):
        assert as_markdown(audit_against(new, old)).startswith("## ")
