"""Finding, starting and migrating the PostgreSQL database."""
