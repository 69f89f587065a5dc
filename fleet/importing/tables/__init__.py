"""From a sheet to its table, and what each of its columns means."""
