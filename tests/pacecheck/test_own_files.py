"""A faulty Python file of the user's is bad input, and never passes for a verdict."""

import pytest

from pacecheck.checking import catalog

CLAIM = """from pacecheck.language import A1, claim, delta
@claim("c", given={})
def c(): return delta > 0"""


@pytest.mark.parametrize(
    ("name", "source", "cause"),
    [
        ("search", "import sys\nsys.exit()", "line 2: SystemExit"),
        ("assumptions", "import sys\nsys.exit()", "line 2: SystemExit"),
        ("assumptions", "import sys\ndef run(bids):\n    sys.exit(0)", "line 3: SystemExit"),
        ("search", CLAIM.format("'A1'"), "'A1' is neither"),
        ("search", CLAIM.format("[A1, True]"), "True is neither"),
    ],
)
def test_a_faulty_file_is_bad_input(command, tmp_path, name, source, cause):
    path = tmp_path / "mine.py"
    path.write_text(source)
    status, _, error = command(name, path)
    assert status == 2
    assert cause in error


def test_a_missing_file_among_the_claims_is_bad_input(command):
    status, _, error = command("search", catalog.FOLDER / "missing.py")
    assert status == 2
    assert "no such Python file" in error
