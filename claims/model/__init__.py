"""The paper's symbols, definitions and assumptions, each written once."""
