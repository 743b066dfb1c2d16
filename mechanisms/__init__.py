"""Markets, mechanisms, equilibria, smoothing and dynamics."""
