"""The flow that treated units would have had, from a Poisson regression with a gamma frailty on untreated service.

A unit's flow is exp(period's effect + a spline of each age) times its own lasting factor. The likelihood is that of
all service before a treatment, so it stays valid however the recorded failures decided who was treated, and when.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse, special

from analysis.stats.effects.spells import Spells
from analysis.stats.estimate import Floats
from analysis.stats.forecasts.frailty import Factors, frailty_variance

KNOT_QUANTILES = (0.01, 0.08, 0.25, 0.5, 0.75, 0.99)
# Weak normal priors on the steps of the log flow, which keep an effect finite where there is no failure.
PERIOD_STEP_SD, KNOT_STEP_SD, LEVEL_SD = 0.7, 2.0, 5.0
MOST_STEPS, LONGEST_STEP, TOLERANCE = 60, 1.5, 1e-3
LEAST_VARIANCE = 1e-4  # of the factors, where the likelihood is differentiated


@dataclass(frozen=True)
class UntreatedFlow:
    typical: Floats  # each spell's expected failures at a factor of 1
    factors: Factors  # each unit's, given its untreated service
    variance: float  # of the factors between units
    fit_variance: float  # of the log of the treated spells' summed expectation, from the error of the parameters
    log_likelihood: float


def untreated_flow(spells: Spells) -> UntreatedFlow:
    """Fit by maximum penalised likelihood. There must be an untreated failure and some treated exposure."""
    design, penalty = _design(spells)
    untreated = ~spells.treated
    offset = spells.exposure * spells.failures[untreated].sum() / spells.exposure[untreated].sum()
    failures = spells.failures * untreated
    observed, counts = spells.by_unit(failures), design.T @ failures
    of_unit = sparse.csr_array((np.ones(spells.unit.size), (spells.unit, np.arange(spells.unit.size))))

    effects, variance = np.zeros(design.shape[1]), 0.0
    for _ in range(MOST_STEPS):
        typical = offset * np.exp(design @ effects)
        due = typical * untreated
        expected = spells.by_unit(due)
        last_variance, variance = variance, frailty_variance(observed, expected)
        factors = Factors.given(observed, expected, variance)
        pull = variance * factors.mean / (1 + variance * expected)  # −∂ factor / ∂ expected
        weighted = sparse.diags_array(due) @ design
        slopes = (of_unit @ weighted).toarray()  # ∂ expected / ∂ effects
        information = (design.T @ (sparse.diags_array(factors.mean[spells.unit]) @ weighted)).toarray()
        information += penalty - slopes.T @ (pull[:, None] * slopes)
        step = linalg.solve(information, counts - factors.mean @ slopes - penalty @ effects, assume_a="sym")
        longest = float(np.abs(step).max())
        if max(longest, abs(variance - last_variance)) < TOLERANCE:
            break
        effects += step * LONGEST_STEP / max(longest, LONGEST_STEP)

    # The delta method, with the factors' variance as one more parameter.
    after = spells.by_unit(typical * spells.treated)
    gradient = design.T @ (typical * spells.treated * factors.mean[spells.unit]) - (after * pull) @ slopes
    by_variance = (observed - expected) / np.square(1 + variance * expected)  # ∂ factor / ∂ variance
    coupling = by_variance @ slopes
    solved = linalg.solve(information, np.column_stack([gradient, coupling]), assume_a="sym")
    alone = _variance_information(observed, expected, variance)
    profiled = max(alone - coupling @ solved[:, 1], alone / 10)
    spread = gradient @ solved[:, 0] + (after @ by_variance - coupling @ solved[:, 0]) ** 2 / profiled
    log_likelihood = gamma_log_likelihoods(observed, expected, variance).sum() + special.xlogy(failures, typical).sum()
    return UntreatedFlow(typical, factors, variance, float(spread / (after @ factors.mean) ** 2), float(log_likelihood))


def gamma_log_likelihoods(observed: Floats, expected: Floats, variance: float) -> Floats:
    """Return log E[z^observed exp(−z expected)] for each unit, where its factor z is gamma with mean 1."""
    shape = 1 / max(variance, LEAST_VARIANCE)
    rising = special.gammaln(shape + observed) - special.gammaln(shape) - observed * math.log(shape)
    return rising - (shape + observed) * np.log1p(expected / shape)


def _variance_information(observed: Floats, expected: Floats, variance: float) -> float:
    low, high = (gamma_log_likelihoods(observed, expected, variance + LEAST_VARIANCE * each) for each in (1, 2))
    return float(np.square((high - low) / LEAST_VARIANCE).sum()) + 1 / LEVEL_SD**2


def _design(spells: Spells) -> tuple[sparse.csr_array, Floats]:
    """Return the design matrix and the precision of the priors."""
    size = spells.unit.size
    blocks = [sparse.csr_array((np.ones(size), spells.period, np.arange(size + 1)))]
    penalties = [_random_walk(spells.periods, PERIOD_STEP_SD)]
    if spells.stratum is not None and spells.stratum.any():
        blocks.append(sparse.csr_array((np.ones(size), spells.stratum, np.arange(size + 1))))
        penalties.append(np.eye(spells.stratum.max() + 1) / LEVEL_SD**2)
    for ages in spells.ages:
        known = ages > 0
        logs = np.log(ages, where=known, out=np.zeros(size))
        knots = np.unique(np.quantile(logs[known], KNOT_QUANTILES)) if known.any() else np.zeros(1)
        # Linear between the knots and level beyond them. One more column holds the unknown ages.
        position = np.where(known, np.interp(logs, knots, np.arange(knots.size)), knots.size)
        left = np.minimum(position.astype(np.intp), knots.size - 1)
        weights, columns = np.column_stack([left + 1 - position, position - left]), np.column_stack([left, left + 1])
        entries = (weights.ravel(), columns.ravel(), np.arange(0, 2 * size + 1, 2))
        blocks.append(sparse.csr_array(entries, shape=(size, knots.size + 1)))
        penalties += [_random_walk(knots.size, KNOT_STEP_SD), np.array([[KNOT_STEP_SD**-2]])]
    return sparse.csr_array(sparse.hstack(blocks, format="csr")), linalg.block_diag(*penalties)


def _random_walk(size: int, step_sd: float) -> Floats:
    steps = np.diff(np.eye(size), axis=0)
    return steps.T @ steps / step_sd**2 + 1 / (size * LEVEL_SD) ** 2
