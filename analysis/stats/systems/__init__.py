"""Reliability block diagrams of elements that fail independently and are not repaired."""
