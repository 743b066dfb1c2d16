"""Check the paper, search for counterexamples, and audit revisions.

`solve` and `search` mirror the commands. `pacecheck.language` has the words for writing claims.
"""

import sys
from importlib import import_module
from typing import Any

from pacecheck.packages import find_ours

# Loaded on first use, so that `--help` and other people's test runs stay quick.
_HOMES = {
    "BadInput": "logic.errors",
    "solve": "pacecheck.solving",
    "search": "pacecheck.searching.run",
    "claim": "claims.framework",
}
__all__ = list(_HOMES)

if "pytest" not in sys.modules:  # pytest imports us in every project, where we must change nothing
    find_ours()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pacecheck' has no attribute {name!r}")
    find_ours()
    return getattr(import_module(_HOMES[name]), name)
