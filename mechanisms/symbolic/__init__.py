"""Mechanisms in symbolic form: terms for any number of buyers and goods."""
