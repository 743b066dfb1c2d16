"""Reads a one-line conjecture into a term."""
