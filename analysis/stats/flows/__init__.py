"""Recurrent failures of repairable units: their rate (ROCOF), and how it changes with age."""
