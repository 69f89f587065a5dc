"""Using the journal: showing changes, restoring deleted records and undoing imports. This app owns its migrations."""
