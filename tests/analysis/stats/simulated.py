"""Samples with a known truth."""

import numpy as np

from analysis.stats.laws.families import Weibull
from analysis.stats.samples import Lives, Segments


def weibull_lives(random, size, shape, scale=1.0):
    """Half enter late, and about a third are suspended."""
    entry = np.where(random.random(size) < 0.5, 0, scale * random.uniform(0, 0.8, size) ** (1 / shape))
    life = scale * ((entry / scale) ** shape + random.exponential(size=size)) ** (1 / shape)
    end = scale * ((entry / scale) ** shape + random.uniform(0.05, 3, size)) ** (1 / shape)
    return Lives(np.minimum(life, end), life <= end, entry)


def lives_from(random, law, size, step=0.0, exact=0.0):
    """A third enter late, and some are suspended. With a `step`, each unit is inspected at about that interval.

    The share `exact` of the inspected units show their failures at once.
    """
    entry = np.where(random.random(size) < 2 / 3, 0, random.uniform(0, law.gamma_life(50), size))
    life = law.age_at(law.log_survival(entry) - random.exponential(size=size))
    end = entry + random.uniform(0.2, 2, size) * law.gamma_life(10)
    if not np.any(step):
        return Lives(np.minimum(life, end), life <= end, entry)
    step = random.uniform(*step, size) if np.ndim(step) else step * random.uniform(0.7, 1.3, size)
    checks, last = np.ceil((life - entry) / step), np.ceil((end - entry) / step)
    failed = checks <= last
    hidden = failed & (random.random(size) >= exact)
    age = np.where(hidden, entry + checks * step, np.where(failed, life, entry + last * step))
    return Lives(age, failed, entry, np.where(hidden, entry + (checks - 1) * step, np.nan))


def inspected_lives(random, size, shape, scale=1.0, steps=(0.15, 0.35), exact=0.0):
    return lives_from(random, Weibull(shape, scale), size, scale * np.array(steps), exact)


def log_likelihood(law, lives):
    """The definition, term by term."""
    ends = np.where(lives.failed, law.log_density(lives.age), law.log_survival(lives.age))
    found = lives.inspected
    ends[found] = np.log(law.survival(lives.sound_until[found]) - law.survival(lives.age[found]))
    return ends.sum() - law.log_survival(lives.entry[lives.entry > 0]).sum()


def power_segments(random, units, b, a=5.0, frailty=0.0):
    """Two segments a unit, over ages up to 1. `frailty` is the variance of a unit's own level."""
    unit = np.repeat(np.arange(units), 2)
    entry = np.where(random.random(unit.size) < 0.5, 0, random.uniform(0, 0.7, unit.size))
    exit = random.uniform(entry + 0.05, 1)
    level = random.gamma(1 / frailty, frailty, units)[unit] if frailty else 1
    segment = np.repeat(np.arange(unit.size), random.poisson(level * a * (exit**b - entry**b)))
    ages = random.uniform(entry[segment] ** b, exit[segment] ** b) ** (1 / b)
    return Segments(entry, exit, unit, ages, segment)


def segments_of(*units):
    """Each unit as (entry, exit, failure ages)."""
    entry, exit, ages = zip(*units, strict=True)
    places = np.arange(len(units))
    owners = np.repeat(places, [len(each) for each in ages])
    return Segments(np.array(entry, float), np.array(exit, float), places, np.concatenate(ages, dtype=float), owners)


def lives_of(failures, suspensions=(), entry=None):
    ages = np.array([*failures, *suspensions], float)
    return Lives(ages, np.arange(ages.size) < len(failures), np.array(entry or [0] * ages.size, float))


def holds(estimate, truth):
    return estimate.lower <= truth <= estimate.upper
