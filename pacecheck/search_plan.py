"""Another name for `pacecheck.searching.plan`."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.plan": "Plan"})
