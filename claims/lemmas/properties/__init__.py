"""Lemmas for the results in `paper/properties`."""
