"""The calculators, one a file: its inputs, its frozen result, the function between them, and what its page says."""
