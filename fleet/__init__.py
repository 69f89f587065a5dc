"""The records: what they are, what makes one valid, and how they get in. Knows nothing of analysis."""
