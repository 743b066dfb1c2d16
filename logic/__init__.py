"""Terms, exact evaluation, the proof kernel and the solvers. Nothing here knows of auctions."""
