"""Significance tests: whether a difference, a rise or a shortfall is more than chance."""
