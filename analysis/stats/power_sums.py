"""S(B) = Σ(exit^B − entry^B) over stretches of age, and its derivatives, on ages divided by the largest."""

import numpy as np

from analysis.stats.estimate import Floats


class PowerSums:
    """Equal stretches that follow one another, as those given by a count do, are computed once."""

    def __init__(self, entry: Floats, exit: Floats) -> None:
        """Needs 0 ≤ entry < exit."""
        self.largest_age = float(exit.max())
        repeats = (exit[1:] == exit[:-1]) & (entry[1:] == entry[:-1])
        self._weights = np.ones((3, exit.size - np.count_nonzero(repeats)))  # of each term in S, S′ and S″
        if repeats.any():
            first = np.flatnonzero(np.append(True, ~repeats))
            self._weights[0], entry, exit = np.diff(first, append=exit.size), entry[first], exit[first]
        self._log_exit = np.log(exit / self.largest_age)
        for order in (1, 2):
            np.multiply(self._weights[order - 1], self._log_exit, out=self._weights[order])
        self._late = late = np.flatnonzero(entry > 0)
        self._log_span = np.log1p((exit[late] - entry[late]) / entry[late])
        first_order = self._weights[0, late] * self._log_span  # of each entry^B in S′, and then in S″
        self._entry_weights = first_order, first_order * (2 * self._log_exit[late] - self._log_span)

    def total(self, shape: float) -> float:
        return float(self._weights[0] @ self._terms(shape)[0])

    def derivatives(self, shape: float) -> tuple[float, float, float]:
        """S, S′ and S″."""
        terms, entry_powers = self._terms(shape)
        total, slope, bend = (self._weights @ terms).tolist()
        if entry_powers.size:
            slope += float(self._entry_weights[0] @ entry_powers)
            bend += float(self._entry_weights[1] @ entry_powers)
        return total, slope, bend

    def by_stretch(self, shape: float) -> tuple[Floats, Floats]:
        """Each stretch's part of S, and of S′."""
        terms, entry_powers = self._terms(shape)
        slopes, counts = terms * self._log_exit, self._weights[0].astype(np.intp)
        slopes[self._late] += self._log_span * entry_powers
        return np.repeat(terms, counts), np.repeat(slopes, counts)

    def _terms(self, shape: float) -> tuple[Floats, Floats]:
        """exit^B − entry^B, without the cancellation of a plain difference; and entry^B of the late entries."""
        terms = shape * self._log_exit
        np.exp(terms, out=terms)
        powers = terms[self._late]
        if powers.size:
            terms[self._late] = gained = powers * -np.expm1(-shape * self._log_span)
            powers -= gained
        return terms, powers
