"""The paper's experiments, which `pacecheck reproduce` runs."""
