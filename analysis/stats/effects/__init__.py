"""The effect of a treatment, such as a modification, on the failure flow of the units that got it."""
