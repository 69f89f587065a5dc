"""Availability: the share of time in which units are fit for work."""
