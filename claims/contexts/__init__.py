"""The context of each printed proof: what its symbols mean, and which cases it has."""
