"""The REST routes of the records."""
