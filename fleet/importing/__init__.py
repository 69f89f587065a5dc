"""Import: bytes (`decoding`) → table (`table`, `headings`) → values (`cells`) → records (`matching`) → `load`."""
