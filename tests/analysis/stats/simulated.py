"""Samples with a known truth."""

import numpy as np

from analysis.stats.samples import Lives, Segments


def weibull_lives(random, size, shape, scale=1.0):
    """Half enter late, and about a third are suspended."""
    entry = np.where(random.random(size) < 0.5, 0, scale * random.uniform(0, 0.8, size) ** (1 / shape))
    life = scale * ((entry / scale) ** shape + random.exponential(size=size)) ** (1 / shape)
    end = scale * ((entry / scale) ** shape + random.uniform(0.05, 3, size)) ** (1 / shape)
    return Lives(np.minimum(life, end), life <= end, entry)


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
