"""`pacecheck.solve`: from a market as it is given to its equilibrium as it is shown."""
