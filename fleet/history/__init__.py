"""Who changed each record, when, and what it was before; and putting that back."""
