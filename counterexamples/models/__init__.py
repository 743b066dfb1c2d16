"""What the paper's symbols stand for in the reference mechanisms."""
