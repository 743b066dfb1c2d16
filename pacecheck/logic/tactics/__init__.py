"""Ways to build proofs. They only call the kernel, so none has to be trusted."""
