"""The estimators of wheel wear, on simulated wheels whose truth is known."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from analysis.stats.wheels.forecast import filter_wheels
from analysis.stats.wheels.risk import fit_risk
from analysis.stats.wheels.series import Measurements, cut_at_changes
from analysis.stats.wheels.wear import Losses, WearLaw, fit_wear, wear_rates

RATE, STEP_KM = 2.5e-5, 4000


@dataclass(frozen=True)
class World:
    wagons: int = 300
    times: int = 16
    spread: float = 0.35  # of the log of a wheel's rate
    run_in: float = 0.0
    limit: float = 25.0  # a wheelset is replaced, with no record, when a flange passes it
    strays: float = 0.0
    heavy_tails: bool = False
    blanks: float = 0.0
    quickening: float = 0.0  # the share by which the rate grows in 100,000 km


def simulate(world, seed=1):
    """Return the measurements, the changes, and the true mm lost in 10,000 km."""
    random, shape = np.random.default_rng(seed), (world.wagons, 4, 2)

    def rates():
        return RATE * random.lognormal(-(world.spread**2) / 2, world.spread, shape)

    flange, rim, rate = random.uniform(26, 33, shape), random.uniform(30, 70, shape), rates()
    first_age = random.uniform(0, 60_000, world.wagons)
    km, age = np.zeros(world.wagons), np.tile(first_age[:, None, None], (1, 4, 2))
    rows, lost = [], 0.0
    for _ in range(world.times):
        step = random.exponential(STEP_KM, world.wagons)
        run = step[:, None, None]
        loss = rate * run * (1 + world.quickening * km[:, None, None] / 1e5)
        loss += world.run_in * (np.exp(-age / 20_000) - np.exp(-(age + run) / 20_000))
        flange, km, age, lost = flange - loss, km + step, age + run, lost + loss.sum()
        new = np.repeat((flange < world.limit).any(axis=2, keepdims=True), 2, axis=2)
        flange, rim = np.where(new, 32, flange), np.where(new, random.uniform(30, 70, shape), rim)
        rate, age = np.where(new, rates(), rate), np.where(new, 0, age)
        noise = random.standard_t(4, (2, *shape)) / 2**0.5 if world.heavy_tails else random.normal(size=(2, *shape))
        stray = 4 * (random.random((world.wagons, 4, 1)) < world.strays)
        rows.append((km, np.stack([flange + 0.3 * noise[0] + stray, rim + noise[1]], axis=2), new[..., 0]))
    run, thickness, changed = (np.concatenate(np.stack(each, axis=1)) for each in zip(*rows, strict=True))
    thickness[random.random(thickness.shape) < world.blanks] = np.nan
    unit, none = np.repeat(np.arange(world.wagons), world.times), np.zeros(run.size, bool)
    changed[:: world.times] = False
    return Measurements(unit, run, run + first_age[unit], none, none, thickness), changed, 1e4 * lost / (8 * km.sum())


def one_wheelset(km, flanges, repaired=None):
    thickness = np.full((len(km), 1, 2, 2), np.nan)
    thickness[:, 0, 0, 0] = flanges
    none = np.zeros(len(km), bool)
    repaired = none if repaired is None else np.array(repaired, bool)
    return Measurements(
        np.zeros(len(km), int), np.array(km, float), np.full(len(km), np.inf), repaired, none, thickness
    )


def fleet_rate(measurements, confidence=0.9):
    losses = Losses.of(cut_at_changes(measurements).of_dimension(0))
    return wear_rates(losses.mm, losses.km / 1e4, measurements.unit[losses.row], 0 * losses.row, 1, confidence)[0]


WORLDS = {
    "plain": World(),
    "running in": World(run_in=1.2),
    "false measurements": World(strays=0.02),
    "heavy tails": World(heavy_tails=True),
    "blanks": World(blanks=0.3),
    "quickening": World(quickening=0.5),
    "several lives": World(wagons=60, times=150),
}


@pytest.mark.parametrize("name", WORLDS)
def test_the_fleet_rate_is_the_true_one(name):
    measurements, _changed, true = simulate(WORLDS[name])
    assert fleet_rate(measurements).value == pytest.approx(true, rel=0.08)


def test_the_interval_of_the_rate_covers_in_a_small_fleet():
    rates = [fleet_rate(simulate(World(wagons=12, times=8), seed)[0]) for seed in range(100)]
    assert 83 <= sum(each.lower < 1e4 * RATE < each.upper for each in rates) <= 97


@pytest.mark.parametrize("name", ["plain", "false measurements", "heavy tails"])
def test_unrecorded_changes_are_found_and_few_are_invented(name):
    measurements, changed, _true = simulate(WORLDS[name])
    found = cut_at_changes(measurements).changed
    inner = np.isin(np.arange(changed.shape[0]) % 16, range(2, 15))
    assert changed.sum() > 100
    assert found[changed].mean() > 0.95
    assert found[inner][~changed[inner]].mean() < 0.005


def test_a_lone_false_measurement_is_no_change():
    found = cut_at_changes(one_wheelset([0, 1000, 2000, 3000, 4000], [28, 28.1, 33, 27.9, 27.8]))
    assert (found.stray[:, 0].tolist(), found.changed.any()) == ([False, False, True, False, False], False)


def test_a_planned_repair_is_a_change_with_no_jump():
    found = cut_at_changes(one_wheelset([0, 1000, 2000], [30, 30, 30], repaired=[0, 0, 1]))
    assert found.changed[:, 0].tolist() == [False, False, True]


def test_the_law_finds_the_noise_and_running_in_only_where_it_is():
    plain, worn_in = (simulate(World(wagons=1000, run_in=each))[0] for each in (0, 1.2))
    plain, worn_in = (fit_wear(cut_at_changes(each).of_dimension(0), each.unit) for each in (plain, worn_in))
    assert (plain.run_in, plain.noise_variance**0.5) == (0, pytest.approx(0.3, rel=0.05))
    assert (worn_in.run_in, worn_in.rate) == (pytest.approx(1.2, rel=0.2), pytest.approx(RATE, rel=0.08))


def test_two_wagons_give_no_law():
    measurements = simulate(World(wagons=2))[0]
    assert fit_wear(cut_at_changes(measurements).of_dimension(0), measurements.unit) is None


def test_the_filter_equals_generalised_least_squares():
    km, flanges = np.array([0, 3000, 10_000, 24_000.0]), np.array([30, 29.6, 29.7, 29.0])
    law = WearLaw(RATE, 0, rate_variance=1e-10, wander=1e-5, noise_variance=0.09)
    state = filter_wheels(cut_at_changes(one_wheelset(km, flanges)), 0, law, np.array([3]))[0, 0]
    at = np.append(km, 54_000)
    prior = 1e6 + law.rate_variance * np.outer(at, at) + law.wander * np.minimum.outer(at, at)
    weights = np.linalg.solve(prior[:4, :4] + 0.09 * np.eye(4), prior[:4, 4])
    assert state.mean(30_000.0) == pytest.approx(weights @ (flanges + RATE * km) - RATE * 54_000, abs=1e-4)
    assert state.variance(30_000.0) == pytest.approx(prior[4, 4] - weights @ prior[:4, 4], abs=1e-4)


def test_the_run_to_a_limit_by_hand():
    law = WearLaw(RATE, 0, noise_variance=0.04)
    state = filter_wheels(cut_at_changes(one_wheelset([0], [28])), 0, law, np.array([0]))[0]
    assert state.km_to(26).tolist() == [pytest.approx(80_000, abs=2), np.inf]
    assert state.km_to(26, z=-1)[0] == pytest.approx(72_000, abs=2)
    assert (state.km_to(29)[0], replace(state, law=WearLaw(0, 0)).km_to(26)[0]) == (0, np.inf)


@pytest.mark.parametrize("name", WORLDS)
def test_a_forecast_beats_the_last_measurement_and_its_interval_holds(name):
    world = WORLDS[name]
    whole, changed, _true = simulate(world)
    known = np.arange(whole.unit.size) % world.times < world.times - 4
    earlier = cut_at_changes(Measurements(*(each[known] for each in vars(whole).values())))
    law = fit_wear(earlier.of_dimension(0), earlier.measurements.unit)
    state = filter_wheels(earlier, 0, law, np.flatnonzero(np.diff(earlier.measurements.unit, append=-1)))
    later = np.flatnonzero(np.diff(whole.unit, append=-1))
    km = (whole.km[later] - whole.km[later - 4])[:, None]
    came, last = (whole.thickness[rows, :, 0].reshape(-1, 8) for rows in (later, later - 4))
    kept = ~np.repeat(changed[~known].reshape(-1, 4, 4).any(axis=1), 2, axis=1) & ~np.isnan(came + last)
    error = np.abs(came - state.mean(km))
    assert error[kept].mean() < 0.85 * np.abs(came - last)[kept].mean()
    assert 0.85 < (error < 1.645 * np.sqrt(state.variance(km) + law.noise_variance))[kept].mean() < 0.95


def failures_by_flange(seed, per_mm, size=5000):
    random = np.random.default_rng(seed)
    flange, hazard = random.normal(28, 1.5, size), random.gamma(4, 0.025, size)
    failed = random.random(size) < -np.expm1(-0.8 * hazard * per_mm ** np.clip(27 - flange, 0, 2.5))
    return flange, hazard, failed


def test_the_risk_of_a_thin_flange_is_recovered():
    risk = fit_risk(*failures_by_flange(1, per_mm=2.2, size=20_000))
    assert risk.factor(np.array([30, 26, 25, np.nan])) == pytest.approx([0.8, 0.8 * 2.2, 0.8 * 2.2**2, 1], rel=0.15)


@pytest.mark.parametrize("per_mm", [1, 0.5])
def test_no_risk_is_found_where_thin_wheels_do_not_fail_more(per_mm):
    assert sum(fit_risk(*failures_by_flange(seed, per_mm, 1000)) is not None for seed in range(40)) <= 1


def test_working_in_blocks_changes_nothing(monkeypatch):
    measurements = simulate(World(wagons=40, blanks=0.2))[0]

    def found():
        stretches = cut_at_changes(measurements)
        state = filter_wheels(stretches, 0, WearLaw(RATE, 0), np.flatnonzero(np.diff(measurements.unit, append=-1)))
        return stretches.changed.tolist(), state.km_to(26).tolist()

    whole = found()
    monkeypatch.setattr("analysis.stats.wheels.series.ROWS_AT_ONCE", 50)
    monkeypatch.setattr("analysis.stats.wheels.forecast.UNITS_AT_ONCE", 7)
    assert found() == whole
