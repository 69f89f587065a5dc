"""What all calculators share: declaring inputs, reading typed and pasted text, and the parts of a page."""
