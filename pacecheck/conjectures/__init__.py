"""Conjectures given as expressions: reading, proving, refuting and replaying them."""
