"""The journal of every write: its tables, and reading them. Restoring and undoing are in `fleet.history`."""
