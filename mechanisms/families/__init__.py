"""The catalog. Each file registers a family of mechanisms, and is found by `registry`."""
