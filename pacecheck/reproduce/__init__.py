"""Runs the paper's experiments, and writes their tables, plots and comparisons."""
