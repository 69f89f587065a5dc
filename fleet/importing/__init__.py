"""Bytes → sheets → tables → columns → values → matched and checked rows → stored. `load` runs these steps."""
