"""When to overhaul, and when to retire."""
