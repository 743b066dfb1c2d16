"""Proofs that the reference mechanisms meet the paper's assumptions."""
