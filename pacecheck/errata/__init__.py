"""Applies the errata to a copy of the paper's source."""
