"""What a revision of a paper changes, and what that does to its results."""
