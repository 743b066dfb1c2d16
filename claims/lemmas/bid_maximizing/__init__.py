"""Lemmas for the results in `paper/bid_maximizing`."""
