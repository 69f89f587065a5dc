"""E-mail through the office's SMTP server: digests, and critical cards at once."""
