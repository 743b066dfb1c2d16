"""The paper's experiments, which `pacecheck reproduce` runs. pytest does not collect them."""
