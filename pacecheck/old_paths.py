"""Serves the import paths of earlier releases, such as `mechanisms.rules`, from `old_paths.txt`.

A module of the user's own always comes first. Every Python program loads this one, so it is light.
"""

from __future__ import annotations

import os
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import CodeType, ModuleType

_HERE = os.path.dirname(os.path.realpath(__file__))
_ROOTS = ("claims", "counterexamples", "logic", "mechanisms", "report", "pacecheck")
_homes: dict[str, str] = {}


def homes() -> dict[str, str]:
    """The module that now does the job of each old one."""
    if not _homes:
        with open(os.path.join(_HERE, "old_paths.txt"), encoding="utf-8") as table:
            rows = [line.split() for line in table if not line.startswith("#")]
        _homes.update((old, new) for old, new in rows)
    return _homes


class OldPaths:
    """A finder, and the loader of what it finds."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] not in _ROOTS or name not in homes():
            return None
        if users := _users_module(name, path):
            return users
        is_package = any(old.startswith(f"{name}.") for old in homes())
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        home = import_module(homes()[name])
        if not hasattr(module, "__path__"):
            sys.modules[name] = home
            return

        # An old package stays a module of its own, or its children would be set on the new one.
        def find(attribute: str) -> object:
            child = f"{name}.{attribute}"
            return import_module(child) if child in homes() else getattr(home, attribute)

        vars(module)["__getattr__"] = find

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        run = f"import runpy; runpy.run_module({homes()[name]!r}, run_name='__main__')"
        return compile(run, name, "exec")


def _users_module(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    """A checkout is on the path too, and its `claims/` must not pass for hers or hide it."""
    is_checkout = not os.path.isdir(os.path.join(_HERE, "claims"))
    checkout = os.path.dirname(_HERE) if is_checkout else None
    folders = [p for p in (sys.path if path is None else path) if os.path.realpath(p) != checkout]
    for finder in sys.meta_path:
        if finder is PathFinder:
            spec = PathFinder.find_spec(name, folders)
        elif isinstance(finder, OldPaths) or "pytest" in type(finder).__module__:
            continue  # pytest's hook would search the whole path again
        else:
            spec = finder.find_spec(name, path) if hasattr(finder, "find_spec") else None
        if spec:
            return spec
    return None


def install() -> None:
    if not any(isinstance(finder, OldPaths) for finder in sys.meta_path):
        sys.meta_path.insert(0, OldPaths())
