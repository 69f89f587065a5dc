"""The plans against simulated fleets whose truth is known. Run it as `python -m benchmarks.plans`."""
