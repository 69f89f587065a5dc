"""What the rules allow but is more likely a slip. An import notes it, and a form asks before it saves."""
