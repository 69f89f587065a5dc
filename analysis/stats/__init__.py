"""The estimators, one method to a file. They need only numpy and scipy, and know nothing of wagons or Django.

A module's `__all__` lists its public estimators and their results; docs/estimators.md is the index. Ages, times and
exposures may be in any one unit, and results come in that unit. Intervals are two-sided at the level `confidence`
unless a docstring says otherwise.
"""
