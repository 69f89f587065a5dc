"""Forecasts of failures and replacements."""
