"""Abstract mechanisms: smoothing, and the existence of an equilibrium."""
