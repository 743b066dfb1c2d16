"""`pacecheck.search`: which engine runs when, and what their findings add up to."""
