"""The paper "Pacing Equilibria in Abstract Mechanisms" (Afiouni and Kroer), as claims."""
