"""Our packages have common names, and a user's project may have its own `claims` or `report`."""

import sys
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]


def find_ours(*names: str) -> None:
    """Makes each name search our folder first and then the user's, so that both keep working."""
    for name in names or ("logic", "mechanisms", "counterexamples", "claims"):
        ours = _ROOT / name
        if name in sys.modules:
            theirs = list(getattr(sys.modules[name], "__path__", ()))
        else:
            found = find_spec(name)
            theirs = list(found.submodule_search_locations or ()) if found else []
            spec = spec_from_file_location(name, ours / "__init__.py")
            assert spec is not None
            sys.modules[name] = module_from_spec(spec)  # our __init__ files hold no code
        sys.modules[name].__path__ = [str(ours), *(p for p in theirs if Path(p).resolve() != ours)]
