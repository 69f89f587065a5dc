"""The period report: a month, quarter or year beside the periods before it."""
