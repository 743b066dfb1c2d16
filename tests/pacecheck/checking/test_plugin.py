"""The plugin, in a user's own project."""

import json
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

CONJECTURES = """
from pacecheck.language import REAL, claim, variable

a = variable("a", REAL)

@claim("square", given=[a >= 1])
def square():
    '''Squaring does not shrink a number from 1 on.'''
    return a * a >= a

@claim("cube", expect=EXPECT)
def cube():
    '''Cubing never shrinks a number.'''
    return a**3 >= a
"""


@pytest.fixture
def project(pytester):
    """It has a `claims` package and a `report` module of its own."""

    def write(expect):
        pytester.mkpydir("claims").joinpath("mine.py").write_text(
            CONJECTURES.replace("EXPECT", expect)
        )
        pytester.makepyfile(report="raise SystemExit('this is not ours to run')")
        return pytester

    return write


def test_expected_verdicts_are_green_and_reported(project):
    pytester = project("'refuted'")
    result = pytester.runpytest_subprocess("claims", "--junitxml=j.xml", "--pacecheck-report=out")
    assert result.ret == 0
    result.stdout.re_match_lines([r"  square +proved", r"  cube +refuted"])
    names = {case.get("name") for case in ET.parse(pytester.path / "j.xml").iter("testcase")}
    assert {"square[kernel]", "square[z3]", "cube[hypothesis]"} <= names
    assert not {"square[exact]", "square[sympy]", "cube[kernel]"} & names  # they do not apply
    results = json.loads((pytester.path / "out" / "results.json").read_text())
    assert [c["verdict"] for c in results["claims"]] == ["proved", "refuted"]
    assert [e["outcome"] for e in results["claims"][1]["evidence"]][:2] == ["not-applicable"] * 2
    assert not results["run"]["complete"]

    witness = pytester.path / "out" / "witnesses" / "cube.json"
    replay = ("pacecheck", "replay", witness, "--file", "claims/mine.py")
    assert pytester.run(*installed(replay)).ret == 0
    witness.write_text(json.dumps(json.loads(witness.read_text()) | {"symbols": {"a": "2"}}))
    assert pytester.run(*installed(replay)).ret == 1


def installed(command):
    return (Path(sys.executable).parent / command[0], *command[1:])


@pytest.mark.slow
def test_a_surprise_fails_under_xdist_and_is_rerun_by_lf(project):
    pytester = project("None")
    result = pytester.runpytest_subprocess("claims", "-n", "2", "-k", "z3")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.re_match_lines([r"  cube +refuted", "FAILED cube: z3 refutes it"])
    pytester.runpytest_subprocess("claims", "--lf", "-x").assert_outcomes(failed=1)
    assert not (pytester.path / "pacecheck-report").exists()


def test_a_test_named_like_a_claim_does_not_wake_it_under_xdist(pytester):
    pytester.mkpydir("logic").joinpath("errors.py").write_text("THEIRS = True")
    pytester.makepyfile(
        """
        import pytest
        from logic.errors import THEIRS

        @pytest.mark.parametrize("mode", ["exact"])
        def test_theirs(mode):
            assert THEIRS
        """
    )
    pytester.makeconftest("import logic.errors")
    result = pytester.runpytest_subprocess("-n1")
    result.assert_outcomes(passed=1)
    assert result.ret == 0


@pytest.mark.parametrize("workers", ["-n0", "-n1"])
@pytest.mark.slow
def test_a_page_of_the_users_is_refused_before_any_claim_is_checked(project, workers):
    pytester = project("'refuted'")
    page = pytester.mkdir("site") / "index.html"
    page.write_text("mine")
    options = ("claims", "-k", "kernel", "--pacecheck-report=site")
    result = pytester.runpytest_subprocess(*options, workers)
    assert (result.ret, page.read_text()) == (2, "mine")
    assert "passed" not in result.parseoutcomes()
    result.stdout.re_match_lines([r"FAILED site.index\.html: .* with --pacecheck-force"])
    if workers == "-n0":
        assert pytester.runpytest_subprocess(*options, "--pacecheck-force").ret == 0
        assert "pacecheck" in page.read_text("utf-8")


TRUISM = """from pacecheck.checking import engines
from pacecheck.language import REAL, claim, variable
@claim("c")
def c(): return variable("a", REAL) <= variable("a", REAL)
"""


@pytest.mark.parametrize(
    ("fault", "workers", "status", "message"),
    [
        ("c.proof(lambda p: [][0])", "-n0", 2, ".*mine.py, line 5: IndexError"),
        ("engines.ENGINES['kernel'] = divmod", "-n0", 70, "a check broke: c: kernel: .*TypeError"),
        ("1 / 0", "-n1", 2, ".*mine.py, line 5: ZeroDivisionError"),
    ],
    ids=["in a worker", "ours", "on loading"],
)
def test_a_fault_is_no_finding(pytester, fault, workers, status, message):
    pytester.path.joinpath("mine.py").write_text(TRUISM + fault)
    result = pytester.runpytest_subprocess("mine.py", "-k", "kernel", workers)
    assert result.ret == status
    result.stdout.re_match_lines([f"FAILED {message}"])


def test_it_does_nothing_in_other_test_runs(pytester):
    pytester.makepyfile(
        """
        import sys

        def test_nothing_of_ours_is_loaded():
            assert not {"claims", "logic", "report", "z3"} & set(sys.modules)
        """
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1)
    assert "verdicts" not in result.stdout.str()
