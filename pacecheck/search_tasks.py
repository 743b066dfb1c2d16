"""Another name for `pacecheck.searching.tasks`."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.tasks": "Task run_task"})
