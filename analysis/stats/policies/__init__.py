"""Maintenance policies: when to overhaul, replace or retire."""
