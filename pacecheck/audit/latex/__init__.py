"""Reads LaTeX as far as is needed to find statements and compare them. TeX is never run."""
