"""Abstract mechanisms: uniqueness, revenue and shills."""
