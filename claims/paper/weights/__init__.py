"""The multiplicative-weights dynamics."""
