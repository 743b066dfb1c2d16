"""Errors planted in the claims, and the checks that only they need."""
