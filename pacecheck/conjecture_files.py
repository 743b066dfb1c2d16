"""Another name for `pacecheck.searching.files`."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.files": "FileSearch search_file"})
