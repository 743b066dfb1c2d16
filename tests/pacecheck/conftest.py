import sys

import pytest

from pacecheck.cli import main


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `pacecheck` in this process; gives its status, its output and its errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pacecheck", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run
