"""Lemmas for the results in `paper/borgs`."""
