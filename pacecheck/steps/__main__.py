"""`python -m pacecheck.steps paper.tex` records the text that the contexts are now written for."""

import sys
from pathlib import Path

from pacecheck.audit.paper import read_paper
from pacecheck.claims.contexts.catalog import CONTEXTS
from pacecheck.steps.proofs import printed_proofs
from pacecheck.steps.record import FILE, Record, write_records
from pacecheck.steps.walk import walk


def records_of(path: Path) -> dict[str, Record]:
    """Of each proof that has a context."""
    return {
        proof.known_as: walk(proof.statement, CONTEXTS[proof.known_as], None).record
        for proof in printed_proofs(read_paper(path))
        if proof.known_as in CONTEXTS
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_records(records_of(Path(sys.argv[1])))
    print(f"Wrote {FILE}.")
