"""Checks the printed proofs, one equality or inequality at a time."""
