"""The REST routes of the studies and the calculators."""
