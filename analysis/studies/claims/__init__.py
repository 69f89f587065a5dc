"""Closing the loop: who pays for a failure, and whether a remedy worked."""
