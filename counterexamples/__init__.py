"""Finding, shrinking and replaying counterexamples."""
