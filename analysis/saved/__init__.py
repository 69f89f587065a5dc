"""Saved results: a study or a calculation kept as it was answered, so that a decision can be defended later."""
