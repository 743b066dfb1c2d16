"""Check the paper, search for counterexamples, and audit revisions.

`solve`, `sweep` and `search` mirror the commands. `pacecheck.language` has the words for claims.
PYTEST_DONT_REWRITE: this module is loaded before pytest, by `pacecheck-old-paths.pth`.
"""

import os
from importlib import import_module

from pacecheck import old_paths

TYPE_CHECKING = False  # importing `typing` would slow the start of every Python program
if TYPE_CHECKING:
    from typing import Any

# Loaded on first use, so that `--help` and other people's programs stay quick.
_HOMES = {
    "BadInput": "pacecheck.support.errors",
    "solve": "pacecheck.markets.solve",
    "sweep": "pacecheck.markets.sweep",
    "search": "pacecheck.conjectures.run",
    "claim": "pacecheck.framework",
}
__all__ = list(_HOMES)

# In a checkout, `claims/` and three more of our subpackages stand beside this folder.
if not os.path.isdir(os.path.join(__path__[0], "claims")):
    __path__.append(os.path.dirname(__path__[0]))
old_paths.install()


def __getattr__(name: str) -> "Any":
    if name not in _HOMES:
        raise AttributeError(f"module 'pacecheck' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return found
