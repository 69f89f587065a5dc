"""Describing a sample of lives or values, with no law assumed."""
