"""Forms for records, imports and settings."""
