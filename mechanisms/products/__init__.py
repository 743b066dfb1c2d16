"""Abstract mechanisms in which each payment is a sum of products of curves, one for each bid."""
