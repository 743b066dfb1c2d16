import subprocess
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


@pytest.fixture
def compile_latex(program, tmp_path):
    """What we print must compile with no package, and in a paper that has its own environments."""

    def compile_(body):
        own = r"\usepackage{amsmath,amssymb,amsthm}\newtheorem{proposition}{Proposition}"
        for preamble in ("", own):
            source = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
            (tmp_path / "out.tex").write_text(source)
            command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "out.tex"]
            done = subprocess.run(
                command, cwd=tmp_path, capture_output=True, text=True, check=False
            )
            assert done.returncode == 0, done.stdout[-1500:]

    return compile_
