"""The Z3 engine: a statement written out over a small finite scope, and searched in full."""
