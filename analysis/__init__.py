"""From stored records to figures: columns → statistics → one result → its page and its JSON."""
