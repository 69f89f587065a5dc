"""A second opinion on the treated units' own factors, free of the two assumptions that the gamma frailty makes.

Here the factors follow any law on a grid, and need not last: in each block of time a unit keeps its factor with some
probability, and otherwise draws a new one. That is a hidden Markov model, fitted by maximum likelihood. It matters
where the worst units were picked, since a unit that only had a bad spell recovers by itself.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.effects.spells import Spells
from analysis.stats.effects.untreated_flow import UntreatedFlow, gamma_log_likelihoods
from analysis.stats.estimate import Floats

GRID = 1.7 ** np.arange(-6, 6)
BLOCKS = 8
MOST_UNITS = 5000  # the parameters are fitted to an even sample of a larger fleet
MOST_STEPS = 60
PROFILE_STEP = 0.1  # of the chance of keeping a factor


@dataclass(frozen=True)
class ChangingFactors:
    expected: Floats  # each spell's failures, had it been untreated
    gain: float  # in log likelihood, over the gamma frailty
    variance: float  # of the log of the treated spells' summed expectation, from not knowing how long factors last


def changing_factors(spells: Spells, flow: UntreatedFlow) -> ChangingFactors:
    blocks = min(BLOCKS, spells.periods)
    block = spells.period * blocks // spells.periods
    observed, due = (
        np.bincount(block * spells.units + spells.unit, values * ~spells.treated, blocks * spells.units)
        .astype(float)
        .reshape(blocks, -1)
        for values in (spells.failures, flow.typical)
    )
    stride = spells.units // MOST_UNITS + 1
    sample = observed[:, ::stride], due[:, ::stride]
    scale = np.sqrt(sample[0].sum() + 1)  # makes the curvatures about 1

    def loss(scaled: Floats) -> tuple[float, Floats]:
        log_likelihood, gradient, _ = _smoothed(scaled / scale, *sample)
        return -log_likelihood, -gradient / scale

    def fit(start: Floats, most_kept: float) -> tuple[Floats, float, Floats]:
        bounds = [(-3 * scale, 3 * scale)] * blocks + [(1e-4 * scale, np.inf)] * GRID.size + [(0, most_kept * scale)]
        best, least, _ = optimize.fmin_l_bfgs_b(loss, start * scale, bounds=bounds, pgtol=0.02, maxiter=MOST_STEPS)
        return best / scale, -least, flow.typical * _smoothed(best / scale, observed, due)[2][block, spells.unit]

    shape = 1 / np.clip(flow.variance, 0.2, 2)
    weights = np.sqrt(special.softmax(shape * (np.log(GRID) - GRID)) + 1e-4)
    best, log_likelihood, expected = fit(np.concatenate([np.zeros(blocks), weights, [0.95]]), 1)
    # The profile likelihood at a lower chance of keeping shows how far the data let the expectation move.
    _, lower_likelihood, other = fit(best, max(best[-1] - PROFILE_STEP, 0))
    moved = np.log(other @ spells.treated / (expected @ spells.treated))
    variance = moved**2 / max(2 * (log_likelihood - lower_likelihood), 0.1)
    gamma = gamma_log_likelihoods(sample[0].sum(0), sample[1].sum(0), flow.variance).sum()
    return ChangingFactors(expected, float(log_likelihood - gamma), float(variance))


def _smoothed(parameters: Floats, observed: Floats, due: Floats) -> tuple[float, Floats, Floats]:
    """Run the forward-backward algorithm. Return the log likelihood, its gradient, and each block's mean factors.

    The parameters are each block's log level, the square roots of the grid's weights, and the chance of keeping.
    """
    blocks = observed.shape[0]
    log_levels, roots, keep = parameters[:blocks], parameters[blocks:-1], parameters[-1]
    law, levels = np.square(roots) / (roots @ roots), np.exp(log_levels)[:, None]
    logs = observed[:, None] * np.log(GRID)[:, None] - (due * levels)[:, None] * GRID[:, None]
    peaks = logs.max(1, keepdims=True)
    likelihoods = np.exp(np.maximum(logs - peaks, -200))  # blocks, grid, units

    priors, totals = np.empty_like(likelihoods), np.empty_like(due)
    belief = np.broadcast_to(law[:, None], likelihoods[0].shape)
    departures = np.empty_like(likelihoods)  # ∂ prior / ∂ keep
    for block in range(blocks):
        departures[block] = belief - law[:, None]
        priors[block] = keep * belief + (1 - keep) * law[:, None]
        joint = priors[block] * likelihoods[block]
        totals[block] = joint.sum(0)
        belief = joint / totals[block]

    by_prior, later = np.empty_like(likelihoods), np.ones_like(belief)
    for block in reversed(range(blocks)):
        by_prior[block] = likelihoods[block] * later / totals[block]
        later = keep * by_prior[block] + (1 - keep) * (law @ by_prior[block])

    factors = levels * (GRID @ (priors * by_prior))
    sums = by_prior.sum(2)
    by_law = sums[0] + (1 - keep) * sums[1:].sum(0)
    by_roots = 2 * roots * (by_law - by_law @ law) / (roots @ roots)
    gradient = np.concatenate([(observed - due * factors).sum(1), by_roots, [np.vdot(departures, by_prior)]])
    return float(np.log(totals).sum() + peaks.sum() + observed.sum(1) @ log_levels), gradient, factors
