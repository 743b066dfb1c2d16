"""The paper's numbered results: a folder for each section, and a file for each result."""
