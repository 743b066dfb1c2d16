"""Another name for `pacecheck.searching.best`."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.best": "BestPlan shown"})
