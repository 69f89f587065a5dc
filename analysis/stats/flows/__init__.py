"""Failures of repairable units as a flow: its level, and how it changes with age."""
