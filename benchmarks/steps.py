"""Errors planted in the printed steps: python -m benchmarks.steps PAPER.tex [EACH] [SEED].

It plants EACH errors of each kind, one at a time, and lists those that are not refuted. Many of
these are still true. It exits 1 if a search refutes one that was proved. The time of a verdict is
shown as a multiple of the time that it takes to read the paper.
"""

import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from benchmarks.mutation.step_errors import KINDS, WRONGLY_PROVED, fate, sample
from pacecheck.audit.paper import read_paper
from pacecheck.steps.plain_text import plain
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.verdicts import VERDICTS
from pacecheck.support.tables import aligned


def main(tex: str, each: str = "40", seed: str = "0") -> int:
    started = time.process_time()
    paper = read_paper(Path(tex))
    reading = time.process_time() - started
    counts, times = {kind: Counter() for kind in (*KINDS, "all")}, []
    for planted in sample(printed_proofs(paper), int(each), int(seed)):
        verdict, seconds = fate(planted)
        counts[planted.kind][verdict] += 1
        counts["all"][verdict] += 1
        times.append(seconds)
        if verdict != "refuted":
            line = planted.proof.statement.proof.pieces[planted.place].at.line
            print(f"{line}  {planted.kind}  {verdict}  {plain(planted.latex)}", flush=True)
    columns = (*VERDICTS, WRONGLY_PROVED)
    rows = [(kind, *(str(found[c]) for c in columns)) for kind, found in counts.items()]
    print("", *aligned([("kind", *columns), *rows]), sep="\n")
    median, worst = statistics.median(times) / reading, max(times) / reading
    print(f"Reading took {reading:.2f} s; a verdict {median:.1f} times that, at worst {worst:.0f}.")
    return int(bool(counts["all"][WRONGLY_PROVED]))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 4 else __doc__)
