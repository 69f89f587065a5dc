"""The short cuts that large samples take change no answer."""

from dataclasses import astuple

import numpy as np
import pytest

from analysis.stats import power_likelihood
from analysis.stats.laws import location
from analysis.stats.laws.families import LAWS
from analysis.stats.laws.fitting import fit_law
from analysis.stats.laws.summary import summarise
from analysis.stats.power_sums import PowerSums
from analysis.stats.samples import Lives, Tally
from tests.analysis.stats.simulated import weibull_lives

WITH_LOCATION = [name for name in LAWS if name not in ("weibull", "exponential")]


def test_groups_keep_the_count_the_mean_and_the_variance():
    values = np.random.default_rng(1).lognormal(size=5000).round(3)
    groups = Tally.of(values).coarse(20)
    assert (groups.values.size, groups.total) == (40, 5000)
    assert [groups.mean_of(groups.values**power) for power in (1, 2)] == pytest.approx(
        [values.mean(), np.square(values).mean()]
    )


@pytest.mark.parametrize("name", WITH_LOCATION)
def test_a_start_from_groups_ends_at_the_same_maximum(name, monkeypatch):
    lives = weibull_lives(np.random.default_rng(2), 4000, 2)
    quick, rough = fit_law(name, lives), fit_law(name, lives, location.ROUGH)
    monkeypatch.setattr(location, "GROUPS", lives.age.size)
    plain = fit_law(name, lives)
    assert astuple(quick.law) == pytest.approx(astuple(plain.law), rel=1e-7)
    assert quick.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-8)
    assert rough.law.survival(lives.age) == pytest.approx(plain.law.survival(lives.age), abs=location.ROUGH)


def test_a_rough_fit_does_not_trust_groups_that_are_wider_than_the_stretches_watched():
    random = np.random.default_rng(3)
    entry = random.lognormal(0, 1, 3000)
    lives = Lives(entry * 1.0001, random.random(3000) < 0.01 * entry**0.5, entry)
    rough, exact = fit_law("lognormal", lives, location.ROUGH), fit_law("lognormal", lives)
    assert rough.log_likelihood == pytest.approx(exact.log_likelihood, abs=1e-3)


def test_repeated_stretches_count_as_many_times_as_they_stand():
    entry, exit = (np.repeat(each, [3, 1, 2, 4]) for each in ([0, 0.2, 0.2, 0.1], [0.5, 0.5, 1, 0.7]))
    sums, log_entry = PowerSums(entry, exit), np.log(entry, where=entry > 0, out=np.zeros(10))
    parts = [exit**1.7 * np.log(exit) ** order - entry**1.7 * log_entry**order for order in range(3)]
    assert sums.derivatives(1.7) == pytest.approx(np.sum(parts, axis=1))
    assert np.array(sums.by_stretch(1.7)) == pytest.approx(np.array(parts[:2]))


def test_the_series_for_a_narrow_region_gives_the_same_intervals_from_few_sums(monkeypatch):
    lives = weibull_lives(np.random.default_rng(4), 5000, 2)

    def bounds_and_sums():
        fitted = fit_law("weibull", lives)
        fit = summarise(fitted, 5000, 0.9)
        return [*astuple(fit.mean), *astuple(fit.gamma_life)], len(fitted.profile._log_sums)

    quick, few = bounds_and_sums()
    monkeypatch.setattr(power_likelihood, "SERIES_TOLERANCE", 0)
    plain, many = bounds_and_sums()
    assert quick == pytest.approx(plain, rel=1e-9)
    assert few < many / 2
