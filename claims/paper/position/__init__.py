"""Position auctions and market equilibrium."""
