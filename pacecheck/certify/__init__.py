"""Writes the kernel's proofs for Coq, and has Coq check them. None of the export is trusted."""
