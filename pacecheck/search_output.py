"""Another name for `pacecheck.searching.output`."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.output": "size_of witness_lines as_text as_latex"})
