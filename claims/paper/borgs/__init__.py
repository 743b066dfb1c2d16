"""The budget dynamics of Borgs et al."""
