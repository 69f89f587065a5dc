"""Making one record out of several that stand for the same thing: the cards of one stop, or two records of a wagon."""
