"""The searches that every front end uses: random, local, and the shrinker."""
