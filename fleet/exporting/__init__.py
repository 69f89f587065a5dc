"""Giving records back as files."""
