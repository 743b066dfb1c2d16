"""Check the paper, search for counterexamples, and audit revisions."""
