"""Lemmas for the results in `paper/weights`."""
