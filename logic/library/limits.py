"""Limits, continuity and compactness."""
