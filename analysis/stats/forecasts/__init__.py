"""The failures and replacements that are yet to come."""
