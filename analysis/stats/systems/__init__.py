"""Systems of elements that fail independently and are not repaired."""
