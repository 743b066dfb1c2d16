"""`pacecheck.search`: which engine runs when, and what their findings add up to."""

from logic.moved import moved

__getattr__ = moved({"pacecheck.searching.run": "Search search names_a_file place_to_save"})
