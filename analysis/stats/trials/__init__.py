"""Plan reliability tests, and evaluate their results."""
