"""Lifetime distributions: the laws themselves (`families`), fitting them to lives (`fitting`), and goodness of fit."""
