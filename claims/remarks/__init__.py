"""Remarks, and claims that the paper makes in prose."""
