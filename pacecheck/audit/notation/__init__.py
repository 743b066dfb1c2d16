"""Ties the claims to the paper's own formulas, and makes new claims of edited ones."""
