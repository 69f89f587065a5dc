"""The pages of the studies, the reports and the calculators."""
