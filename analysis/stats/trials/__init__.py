"""Planning reliability tests, and reading their results."""
