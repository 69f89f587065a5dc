"""S(B) = Σ(exit^B − entry^B) over intervals of age, and its derivatives, on ages divided by the largest."""

import numpy as np

from analysis.stats.estimate import Floats


class PowerSums:
    """Consecutive equal intervals, such as those given by a count, are computed once."""

    def __init__(self, entry: Floats, exit: Floats) -> None:
        """Needs 0 ≤ entry < exit."""
        self.largest_age = float(exit.max())
        repeats, self._counts = (exit[1:] == exit[:-1]) & (entry[1:] == entry[:-1]), None
        if repeats.any():
            first = np.flatnonzero(np.append(True, ~repeats))
            self._counts, entry, exit = np.diff(first, append=exit.size), entry[first], exit[first]
        self._log_exit = exit / self.largest_age
        np.log(self._log_exit, out=self._log_exit)  # in place, because allocating costs more than the sums
        self._late = late = (entry > 0).nonzero()[0]
        if late.size:
            self._log_span = np.log1p((exit[late] - entry[late]) / entry[late])
            self._log_ends = 2 * self._log_exit[late] - self._log_span  # ln exit + ln entry

    def total(self, shape: float) -> float:
        return float(self._terms(shape)[0].sum())

    def derivatives(self, shape: float) -> tuple[float, float, float]:
        """Return S, S′ and S″."""
        terms, from_entries = self._terms(shape)
        total = float(terms.sum())
        terms *= self._log_exit
        slope, bend = float(terms.sum()), float(terms @ self._log_exit)
        if self._late.size:
            return total, slope + float(from_entries.sum()), bend + float(from_entries @ self._log_ends)
        return total, slope, bend

    def by_stretch(self, shape: float) -> tuple[Floats, Floats]:
        """Return each interval's part of S, and of S′."""
        terms, from_entries = self._terms(shape)
        slopes = terms * self._log_exit
        slopes[self._late] += from_entries
        if (counts := self._counts) is None:
            return terms, slopes
        return np.repeat(terms / counts, counts), np.repeat(slopes / counts, counts)

    def _terms(self, shape: float) -> tuple[Floats, Floats]:
        """Return exit^B − entry^B without cancellation, and entry^B·ln(exit/entry) for the late entries."""
        terms = shape * self._log_exit
        np.exp(terms, out=terms)
        if self._counts is not None:
            terms *= self._counts
        powers = terms[self._late]
        if not powers.size:
            return terms, powers
        terms[self._late] = gained = powers * -np.expm1(-shape * self._log_span)
        return terms, (powers - gained) * self._log_span
