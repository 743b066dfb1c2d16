"""Proved statements that assume less than one of the paper's claims, or conclude more."""
