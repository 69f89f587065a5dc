"""The repair strategy on simulated fleets, with no database."""
