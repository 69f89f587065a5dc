"""Nonparametric description of a sample of lives or values."""
