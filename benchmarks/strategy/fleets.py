"""Simulated fleets whose true cost under any schedule is known. Most break an assumption of the method."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.policies.schedules import Limits, Schedules, stretches_within
from analysis.stats.repairs.histories import Failures, Histories
from analysis.stats.repairs.unrecorded import Practice, with_usual_repairs

YEARLY_KM, LIFE_KM, DEPOT_NORM_KM = 80_000.0, 2_000_000.0, 160_000.0
LIMITS = Limits(DEPOT_NORM_KM, DEPOT_NORM_KM, DEPOT_NORM_KM)
STEPS = 16  # to a stretch; calendar effects are constant within one
COST_SHAPE = 4  # of a failure's gamma-distributed cost


@dataclass(frozen=True)
class Mode:
    """A way to fail: ((age − `onset_km`) / `scale_km`)^`shape` failures are expected by a virtual age."""

    shape: float
    scale_km: float
    depot_effect: float
    overhaul_effect: float
    cost: float = 25_000
    component: int = 0  # modes under one number cannot be told apart in the records
    onset_km: float = 0
    last_stretch_only: bool = False  # a repair takes its share of the last stretch alone: Kijima's type I

    def by_age(self, age_km: Floats) -> Floats:
        return (np.maximum(age_km - self.onset_km, 0) / self.scale_km) ** self.shape

    def repaired(self, age_km: Floats, run_km: Floats, is_overhaul: Floats) -> Floats:
        effect = np.where(is_overhaul, self.overhaul_effect, self.depot_effect)
        return age_km + run_km - effect * (run_km if self.last_stretch_only else age_km + run_km)


@dataclass(frozen=True)
class Fleet:
    modes: tuple[Mode, ...]
    wagons: int = 400
    overhaul_norm_km: float = 1_000_000
    depot_cost: float = 70_000
    overhaul_cost: float = 200_000
    years: float = 8  # of records
    ages_years: tuple[float, float] = (2, 24)
    old_factor: float = 1  # of the older half
    trend: float = 0  # of the flow, a year
    step: float = 1  # the flow's factor over the later half of the records
    burst: float = 0  # the mean number of further cards that a failure brings
    sent_early: float = 0  # the chance that a failure in the last third of a stretch ends it
    worst_first: float = 0  # wagons are overhauled sooner by this power of their factor
    counters: bool = False  # nothing is known before the last repair that precedes the records

    @property
    def norm(self) -> tuple[int, int]:
        overhauls = stretches_within(LIFE_KM, self.overhaul_norm_km) - 1
        return LIMITS.fewest_stretches(LIFE_KM, overhauls), overhauls

    def true_costs(self, schedules: Schedules) -> Floats:
        """Return each schedule's cost per km for a new wagon of the mean factor, at today's level."""
        total = schedules.depot_repairs * self.depot_cost + schedules.overhauls * float(self.overhaul_cost)
        for mode in self.modes:
            age, price = np.zeros(total.size), mode.cost * (1 + self.burst) * self.step * (1 + self.old_factor) / 2
            for run_km, is_overhaul in zip(schedules.length_km.T, schedules.ends_in_overhaul.T, strict=True):
                total += price * (mode.by_age(age + run_km) - mode.by_age(age))
                age = mode.repaired(age, run_km, is_overhaul)
        return total / LIFE_KM


@dataclass(frozen=True)
class Records:
    histories: Histories
    failures: Failures
    component: Indexes
    cost: Floats


@dataclass
class _Wagons:
    """The wagons part-way through their lives. Years are counted from the end of the records."""

    year: Floats
    pace: Floats
    factor: Floats
    since_overhaul: Floats
    ages: Floats
    after_overhaul: Floats
    stretches: list[Floats] = field(default_factory=list)
    cards: list[Floats] = field(default_factory=list)


def simulate(fleet: Fleet, seed: int) -> Records:
    random, size = np.random.default_rng(seed), fleet.wagons
    born = -random.uniform(*fleet.ages_years, size)
    factor = random.gamma(5, 1 / 5, size) * np.where(born < np.median(born), fleet.old_factor, 1)
    pace = YEARLY_KM * random.uniform(0.75, 1.25, size)
    wagons = _Wagons(born, pace, factor, np.zeros(size), np.zeros((len(fleet.modes), size)), np.zeros(size))
    while (wagons.year < -1e-9).any():
        _run_stretch(fleet, wagons, random)
    table, cards = np.stack(wagons.stretches, axis=2), np.hstack(wagons.cards)
    exists = table[1] > 0
    after_overhaul, *rest = table[:, exists]
    histories = Histories(np.nonzero(exists)[0], after_overhaul > 0, *rest)
    stretch = (np.cumsum(exists) - 1).reshape(exists.shape)[cards[0].astype(int), cards[1].astype(int)]
    cards, stretch = cards[:, histories.observed[stretch]], stretch[histories.observed[stretch]]
    if fleet.counters:
        histories, index = _forgotten(histories, fleet)
        stretch = index[stretch]
    modes = cards[3].astype(int)
    cost = np.array([mode.cost for mode in fleet.modes])[modes] * random.gamma(COST_SHAPE, 1 / COST_SHAPE, modes.size)
    component = np.array([mode.component for mode in fleet.modes])[modes]
    return Records(histories, Failures(stretch, cards[2], np.ones(modes.size)), component, cost)


def _run_stretch(fleet: Fleet, wagons: _Wagons, random: np.random.Generator) -> None:
    """Take every wagon to its next planned repair, or to the end of the records."""
    planned = DEPOT_NORM_KM * random.uniform(0.75, 1, fleet.wagons)
    length = np.minimum(planned, np.maximum(-wagons.year, 0) * wagons.pace) * (wagons.year < -1e-9)
    edges = np.linspace(0, 1, STEPS + 1)[:, None] * length
    year = wagons.year + (edges[1:] + edges[:-1]) / 2 / wagons.pace
    level = wagons.factor * np.exp(fleet.trend * year) * np.where(year > -fleet.years / 2, fleet.step, 1)
    found = []
    for number, (mode, age) in enumerate(zip(fleet.modes, wagons.ages, strict=True)):
        reached = mode.by_age(age + edges)
        counts = random.poisson(level * np.diff(reached, axis=0))
        step, wagon = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), fleet.wagons)
        drawn = random.uniform(reached[step, wagon], reached[step + 1, wagon])
        run = mode.onset_km + mode.scale_km * drawn ** (1 / mode.shape) - age[wagon]
        found.append([wagon, np.full(run.size, len(wagons.stretches)), run, np.full(run.size, number)])
    cards = np.hstack(found)
    wagon, run = cards[0].astype(int), cards[2]
    sent = (run > planned[wagon] * 2 / 3) & (random.random(run.size) < fleet.sent_early)
    np.minimum.at(length, wagon[sent], run[sent])
    entry = np.clip((-fleet.years - wagons.year) * wagons.pace, 0, length)
    seen = (entry[wagon] < run) & (run <= length[wagon])
    wagons.cards.append(np.repeat(cards, seen * (1 + random.poisson(fleet.burst, run.size)), axis=1))
    years = [wagons.year + each / wagons.pace for each in (entry, length)]
    wagons.stretches.append(np.array([wagons.after_overhaul, length, entry, length, *years]))
    due = fleet.overhaul_norm_km * random.uniform(0.75, 1, fleet.wagons) / wagons.factor**fleet.worst_first
    wagons.after_overhaul = (wagons.since_overhaul + length > due).astype(float)
    wagons.since_overhaul, wagons.year = (wagons.since_overhaul + length) * (1 - wagons.after_overhaul), years[1]
    for mode, age in zip(fleet.modes, wagons.ages, strict=True):
        age[:] = mode.repaired(age, length, wagons.after_overhaul)


def _forgotten(histories: Histories, fleet: Fleet) -> tuple[Histories, Indexes]:
    """Merge the stretches before each wagon's first observed one, and fill them in as the product does."""
    early = histories.exit_year <= -fleet.years + 1e-9
    kept = histories.first | ~early
    index = np.cumsum(kept) - 1
    merged = Histories(**{name: vars(histories)[name][kept] for name in Histories.__annotations__})
    merged = replace(merged, length_km=np.bincount(index, histories.length_km).astype(float))
    filled, moved = with_usual_repairs(merged, early[kept], Practice.of(merged))
    return filled, moved[index]


CHANCE = Mode(1, 250_000, 0, 0, 10_000, component=9)
BODY, WHEELS = Mode(2, 200_000, 0.1, 0.8), Mode(2.4, 110_000, 0.8, 0.9, 30_000, component=1)
PLAIN = Fleet((replace(BODY, scale_km=140_000), CHANCE))
TWO_PARTS = Fleet((replace(BODY, scale_km=150_000, depot_effect=0), WHEELS, CHANCE))
NORM_IS_BEST = Fleet((Mode(2, 200_000, 0, 1), CHANCE), overhaul_norm_km=500_000)  # one more overhaul nearly ties
FLEETS = {
    "as the method assumes": PLAIN,
    "wheels and body": TWO_PARTS,
    "no wear, a worse old batch and a trend": Fleet((Mode(1, 60_000, 0, 0),), old_factor=2.5, trend=0.1),
    "25 wagons": replace(PLAIN, wagons=25),
    "a sudden change of inspection": replace(PLAIN, step=1.6),
    "cards come in bursts": replace(PLAIN, burst=1),
    "a failure brings the repair forward": replace(TWO_PARTS, sent_early=0.7),
    "the same, with rare failures and no wear": Fleet((Mode(1, 150_000, 0, 0, 60_000),), sent_early=0.7),
    "the worst wagons are overhauled first": replace(PLAIN, worst_first=0.7),
    "cards name no component": replace(TWO_PARTS, modes=tuple(replace(each, component=0) for each in TWO_PARTS.modes)),
    "cheap chance faults hide dear wear": Fleet((Mode(3, 420_000, 0, 1, 90_000), Mode(1, 60_000, 0, 0, 5_000))),
    "wear begins at 400,000 km": Fleet((Mode(2, 90_000, 0, 1, onset_km=400_000), replace(CHANCE, component=0))),
    "early faults after each repair": Fleet((Mode(0.5, 150_000, 1, 1), Mode(2.5, 220_000, 0, 1))),
    "a repair undoes only the last stretch": Fleet((Mode(2, 200_000, 0.3, 0.9, last_stretch_only=True),)),
    "counters, 8 years": replace(TWO_PARTS, counters=True),
    "counters, 2 years": replace(TWO_PARTS, counters=True, years=2, wagons=1500),
    "counters, 7 months": replace(TWO_PARTS, counters=True, years=0.6, wagons=4000),
    "wear begins past any observed age": Fleet(
        (Mode(2, 100_000, 0, 1, onset_km=1_100_000), replace(CHANCE, component=0))
    ),
}
