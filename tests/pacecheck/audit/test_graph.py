from xml.etree import ElementTree

import pytest

BODY = r"""\begin{assumption}\label{A}x\end{assumption}\begin{remark}\label{R$_}x\end{remark}
\begin{lemma}\label{L}By \ref{A} and \ref{T}.\end{lemma}\begin{lemma}\label{M}\ref{A}\end{lemma}
\begin{theorem}\label{T}By \ref{L} and \ref{A}.\end{theorem}"""


def test_the_graph_has_each_link(tex, run, tmp_path):
    assert run("outline", tex(BODY), "--graph", tmp_path / "g.dot")[0] == 0
    links = [line.split('"')[1::2] for line in (tmp_path / "g.dot").open() if "->" in line]
    assert sorted(map("".join, links)) == ["AL", "AM", "AT", "LT", "TL"]


def test_of_keeps_only_the_ancestors(tex, run, tmp_path):
    options = ("--of", "theorem 1", "--graph", tmp_path / "g.svg", "--json")
    for _ in range(2):
        result = run("outline", tex(BODY), *options)[1]
    assert [s["number"] for s in result["statements"]] == ["Assumption 1", "Lemma 1", "Theorem 1"]
    texts = {each.text for each in ElementTree.parse(tmp_path / "g.svg").iterfind(".//{*}text")}
    assert texts == {"A", "L", "T", "Assumption 1", "Lemma 1", "Theorem 1"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--graph", "mine.dot"), "--force"),
        (("--graph", "g.jpg"), "must end in"),
        (("--of", "Theorem 2"), "try Theorem 1"),
    ],
)
def test_a_bad_request_gets_a_message(tex, run, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.dot").write_text("digraph {}")
    status, error = run("outline", tex(BODY), *options)
    assert status == 2 and message in error
    assert (tmp_path / "mine.dot").read_text() == "digraph {}"
