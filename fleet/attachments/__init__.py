"""Files on cards, claims and actions: their bytes in PostgreSQL, and how they are taken in and given out."""
