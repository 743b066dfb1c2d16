"""Lemmas for the results in `paper/existence`."""
