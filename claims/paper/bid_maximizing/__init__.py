"""Mechanisms that maximise the total bid and charge each buyer her bid."""
