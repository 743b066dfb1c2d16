"""How the time of an audit grows with the paper: python benchmarks/audit.py [TEX].

The baseline is a made-up paper of 50 results; the other is 10 times as long. In the
second table every lemma has lost its label and is edited, as is the text before it, which is the
hardest case to match.
With TEX, the whole command is also timed on that paper, beside `pacecheck --help`.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pacecheck.audit.latex import formulas
from pacecheck.audit.paper import read_paper
from pacecheck.audit.revision import audit_against

RESULTS = 50


def made_up_paper(results: int, *, edited: bool = False) -> str:
    generator = random.Random(0)
    vocabulary = ["".join(generator.choices("aeioulmnrst", k=6)) for _ in range(500)]

    def sentence() -> str:
        words = " ".join(generator.choices(vocabulary, k=12))
        return rf"So {words} if $\bid{{i}} \le \frac{{B_i}}{{{generator.randrange(2, 99)}}}$. "

    parts = [r"\documentclass{article}\newtheorem{lemma}{Lemma}"]
    parts.append(r"\newcommand{\bid}[1]{\alpha_{#1} v_{#1}}\begin{document}")
    for number in range(results):
        start = "Surely " if edited else rf"\label{{lem:{number}}}"
        parts.append(
            rf"{'Now ' * edited}{sentence() * 4}\begin{{lemma}}{start}{sentence()}\end{{lemma}}"
        )
        proof = "".join(sentence() for _ in range(4))
        parts.append(rf"\begin{{proof}}By \ref{{lem:{number // 2}}}. {proof}\end{{proof}}")
    return "\n\n".join([*parts, r"\end{document}"])


def audit_seconds(results: int, *, edited: bool) -> float:
    formulas._remembered.cache_clear()
    with tempfile.TemporaryDirectory() as folder:
        old, new = Path(folder, "old.tex"), Path(folder, "new.tex")
        old.write_text(made_up_paper(results))
        new.write_text(made_up_paper(results, edited=edited))
        start = time.process_time()
        changes = audit_against(read_paper(new), read_paper(old)).changes
        seconds = time.process_time() - start
    assert len(changes.changed) == results * edited
    return seconds


def command_seconds(*arguments: str) -> float:
    def used() -> float:
        # Windows does not count the time of children, so there the clock stands in.
        times = os.times()
        return time.perf_counter() if os.name == "nt" else times[2] + times[3]

    start = used()
    command = [sys.executable, "-c", "from pacecheck.cli import main; main()", *arguments]
    subprocess.run(command, capture_output=True, check=True)
    return used() - start


def main() -> None:
    for edited in (False, True):
        print("every lemma edited" if edited else "no change")
        baseline = min(audit_seconds(RESULTS, edited=edited) for _ in range(3))
        for factor in (1, 10):
            seconds = baseline if factor == 1 else audit_seconds(RESULTS * factor, edited=edited)
            print(f"  {factor:3} x the length: {seconds:6.2f} s, {seconds / baseline:5.1f} x")
    for tex in sys.argv[1:]:
        baseline = min(command_seconds("--help") for _ in range(3))
        seconds = min(command_seconds("audit", tex) for _ in range(3))
        print(f"pacecheck audit {tex}: {seconds:.2f} s, {seconds / baseline:.1f} x --help")


if __name__ == "__main__":
    main()
