"""Expected payments when each bid is scaled by a random factor, and their equilibria."""
