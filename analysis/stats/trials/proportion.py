"""The share of successes among independent trials."""

from scipy import special

from analysis.stats.estimate import Estimate

__all__ = ["proportion"]


def proportion(successes: int, trials: int, confidence: float) -> Estimate | None:
    """Return the share of `successes` among `trials`, with the exact binomial interval; None if there is no trial.

    Source: Clopper and Pearson (1934).
    """
    if not trials:
        return None
    tail, failures = (1 - confidence) / 2, trials - successes
    lower = special.betaincinv(successes, failures + 1, tail) if successes else 0
    upper = special.betaincinv(successes + 1, failures, 1 - tail) if failures else 1
    return Estimate(successes / trials, float(lower), float(upper))
