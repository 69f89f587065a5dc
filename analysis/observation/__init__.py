"""What was observed: a selection → columns from PostgreSQL → windows, runs, the time budget and segments."""
