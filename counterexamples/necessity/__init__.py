"""Cases that miss one hypothesis, to show that a claim needs it."""
