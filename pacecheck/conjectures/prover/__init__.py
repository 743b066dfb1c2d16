"""Automatic proofs of one-line conjectures."""
