"""From a column's cells to its values, in one format for the whole column."""
