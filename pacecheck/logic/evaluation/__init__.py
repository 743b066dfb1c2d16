"""All that a refutation trusts: exact values of terms, with no solver."""
