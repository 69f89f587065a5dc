"""The share of time for which units are fit."""
