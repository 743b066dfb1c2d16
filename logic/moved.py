"""A released name keeps working in its first module, after the code has moved to another."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def moved(names_by_home: Mapping[str, str]) -> Callable[[str], Any]:
    """A module's `__getattr__`. It imports late, since the new home may import the old one."""
    homes = {name: home for home, names in names_by_home.items() for name in names.split()}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"the module has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    return find
