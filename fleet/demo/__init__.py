"""A simulated fleet whose true laws are known: for the demo, the tests and the benchmarks."""
