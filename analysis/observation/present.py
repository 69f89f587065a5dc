"""One model's wagons as they stood at the end of a day, from nothing that was recorded for a later one."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from analysis.observation.carried import RECENT_DAYS, CarriedRuns, EstimatedRuns
from analysis.observation.columns import Columns
from analysis.observation.cuts import known_by, of_model, without_readings
from analysis.observation.observed import Observation
from analysis.observation.points import Points
from analysis.observation.segments import renewing
from analysis.observation.service import Service
from analysis.observation.split_stops import stops
from analysis.observation.track import needs_track
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.forecasts.calendar_effects import Effect, season_ahead
from analysis.stats.forecasts.fleet_law import Unaged
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.samples import Lives, Segments
from fleet import clock
from fleet.models import WagonModel


@dataclass(frozen=True)
class Present:
    """Its arrays have a place for each of `wagons`."""

    past: Observation  # up to the day, with the runs carried on to it
    runs: CarriedRuns | EstimatedRuns
    wagons: Indexes  # those in service on the next day
    age: Floats  # on the selection's scale and cycle; NaN if not known
    renewed: Floats  # the start of the repair that began the present cycle; NaN in the first
    renewals: Indexes  # such repairs on record

    @classmethod
    def on(cls, day: date, observation: Observation, model: WagonModel, columns: Columns) -> "Present":
        whole, selection = observation.service, replace(observation.selection, to=day)
        now = float(clock.instants(np.array([clock.day_number(day) + 1.0]))[0])
        runs: CarriedRuns | EstimatedRuns
        if needs_track(columns):
            service = Service(known_by(columns, day), selection.from_, day, run="estimated")
            assert service.track
            runs = EstimatedRuns(service.track, now)
        else:
            runs = CarriedRuns(
                Points.of(columns) if whole.track or columns is not whole.columns else whole.runs.points, now
            )
            service = Service(known_by(without_readings(columns), day), selection.from_, day, runs, run="measured")
        columns, past = (
            service.columns,
            of_model(replace(observation, selection=selection, completes_ages=False), model, service),
        )
        repairs, size = columns.repairs, columns.wagons.id.size
        chosen = np.flatnonzero(renewing(repairs, selection.cycle) & (selection.cycle != "life"))
        chosen = chosen[np.lexsort((repairs.start[chosen], repairs.wagon[chosen]))]
        last = chosen[np.diff(repairs.wagon[chosen], append=size) != 0]
        wagon, renewed = repairs.wagon[last], np.full(size, np.nan)
        renewed[wagon] = repairs.start[last]
        if service.track:
            cycles = past.ages.cycles
            current = np.flatnonzero(np.diff(cycles.wagon, append=size))
            position, unit = (service.run_to, 1) if selection.scale == "km" else (now, clock.DAY)
            age = np.where(np.isfinite(cycles.end[current]), 0, (position - cycles.origin[current]) / unit)
        elif selection.scale == "km":
            age = np.where(runs.carried | runs.fresh, service.run_to, np.nan)
            age[wagon] -= runs.filled(wagon, repairs.start[last], repairs.run[last])
        else:
            age = (now - clock.instants(columns.wagons.built)) / clock.DAY
            age[wagon] = np.nan_to_num(now - repairs.finish[last]) / clock.DAY
        wagons = np.flatnonzero(service.windows.present & ~service.windows.left & np.isnan(columns.wagons.retired))
        renewals = np.bincount(repairs.wagon[chosen], minlength=size)
        return cls(past, runs, wagons, np.maximum(age[wagons], 0), renewed[wagons], renewals[wagons])

    @property
    def model(self) -> WagonModel:
        return self.past.models[0]

    @property
    def ids(self) -> Floats:
        return self.past.service.columns.wagons.id[self.wagons]

    @property
    def daily_km(self) -> Floats:
        return self.runs.daily_km[self.wagons]

    @property
    def stale(self) -> Flags:
        """The wagons whose run was carried on for over a year."""
        return (self.runs.carried & ~self.runs.fresh)[self.wagons] & ~np.isnan(self.age)

    def without_guesses(self) -> "Present":
        """For naming single wagons as due: an age that rests on the others' daily run for over a year is not known."""
        return replace(self, age=np.where((self.runs.own | self.runs.fresh)[self.wagons], self.age, np.nan))

    @cached_property
    def forecast_cards(self) -> Indexes:
        """The cards that a forecast rests on: those that have an age, then on estimated runs those of unknown age."""
        ages = self.past.ages
        return np.append(ages.cards, ages.unknown_age_cards) if self.past.service.track else ages.cards

    @property
    def has_history(self) -> bool:
        """Whether there is a failure to forecast from, and any exposure to set it against."""
        service = self.past.service
        exposure = service.run_km if self.past.selection.scale == "km" else service.windows.days
        return bool(exposure[self.past.cards.wagon[self.forecast_cards]].any())

    def failures(self, chosen: Indexes) -> tuple[Segments, Unaged | None]:
        """Return the exposure with the failures of these cards, which are given as indexes into `forecast_cards`."""
        ages, service, scale = self.past.ages, self.past.service, self.past.selection.scale
        is_aged, size = chosen < ages.cards.size, service.run_km.size
        segments = ages.segments.with_failures(chosen[is_aged])
        if not service.track:
            return segments, None
        whole = service.run_km if scale == "km" else service.windows.days
        rest = np.maximum(whole - np.bincount(segments.unit, segments.exit - segments.entry, size), 0)
        has_unknown = np.bincount(ages.cycles.wagon, np.isnan(ages.cycles.origin), size) > 0
        failures = np.bincount(self.past.cards.wagon[self.forecast_cards[chosen[~is_aged]]], minlength=size)
        return segments, Unaged(rest * has_unknown, failures.astype(float), told_by_failure=scale == "km")

    @cached_property
    def first_cards(self) -> Indexes:
        """The first card of each stop, as an index into `forecast_cards`."""
        return stops(self.past.cards, self.forecast_cards)[0]

    def outlook(self, days: float) -> Outlook:
        """The wagons' ages over so many days, if cycles go on being ended as they have been."""
        pace = self.daily_km if self.past.selection.scale == "km" else np.ones(self.wagons.size)
        return Outlook.of(self.age, pace * days, self._cycles)

    @cached_property
    def ages_a_year_ago(self) -> Floats:
        """For each segment. Below 0 for one that began since."""
        ages, selection = self.past.ages, self.past.selection
        then = np.full(
            ages.segment_cycle.size, clock.last_moment_of(selection.to).timestamp() - RECENT_DAYS * clock.DAY
        )
        origin = ages.cycles.origin[ages.segment_cycle]
        if selection.scale == "km":
            return self.runs.nearest(ages.segments.unit, then) - origin
        return (then - origin) / clock.DAY

    def season(self, failures: Indexes, days: float) -> Effect:
        """Of so many days ahead, as these cards tell it."""
        selection = self.past.selection
        ago = clock.day_number(selection.to) + 0.5 - clock.days(self.past.cards.detected[failures])
        return season_ahead(ago, (selection.to - selection.from_).days + 1, days)

    @cached_property
    def _cycles(self) -> Lives:
        ages = self.past.ages
        ended = np.isfinite(ages.cycles.end[ages.segment_cycle]) & ~ages.left
        return Lives(ages.segments.exit, ended, ages.segments.entry)
