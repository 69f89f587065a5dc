"""What the wagons did in a period, whichever cards are then selected."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from analysis.observation.columns import Columns
from analysis.observation.members import within
from analysis.observation.points import Points
from analysis.observation.runs import Runs
from analysis.observation.selection import Run
from analysis.observation.track import Track, has_only_lifetime_runs, needs_track
from analysis.observation.windows import Windows
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock


class Service:
    """The `run` of a card or repair in `columns` is its place on the axis of `runs`, which `track` describes."""

    def __init__(
        self,
        columns: Columns,
        first: date,
        last: date,
        runs: Runs | None = None,
        *,
        run: Run | None = None,
        earlier: "Service | None" = None,
    ) -> None:
        """`runs` gives lifetime runs that are already known, and `earlier` a service of the same records to reuse."""
        self.usual_run: Run = earlier.usual_run if earlier else usual_run(columns)
        self.run: Run = run or self.usual_run
        self.track: Track | None = None
        if runs is None and (self.run == "estimated" or needs_track(columns)):
            self.track = (earlier and earlier.track) or Track(columns)
            columns = replace(self.track.positioned(self.run), members=columns.members)
            runs = self.track.runs(self.run)
        else:
            cards, repairs = (replace(each, run=each.lifetime) for each in (columns.cards, columns.repairs))
            columns = replace(columns, cards=cards, repairs=repairs)  # type: ignore[arg-type]
            runs = runs or (earlier.runs if earlier and not earlier.track else Runs(Points.of(columns)))
        cards, everyone = columns.cards, np.arange(columns.wagons.id.size)
        self.columns = columns
        self.runs: Runs = runs
        self.windows = Windows.of(columns.wagons, first, last, columns.members)
        # The run window (run_from, run_to]; NaN for a wagon with no known run.
        self.run_from = runs.nearest(everyone, self.windows.start)
        self.run_to = runs.nearest(everyone, self.windows.end)
        self.card_run = runs.filled(cards.wagon, cards.detected, cards.run)
        self.card_in_window = self.windows.hold(cards.wagon, cards.detected)
        self.card_on_run = (self.run_from[cards.wagon] < self.card_run) & (self.card_run <= self.run_to[cards.wagon])
        if self.run == "estimated":
            self.run_from = np.where(self.lifetime_known, np.maximum(self.run_from, 0), self.run_from)
            self.card_on_run = np.where(self.is_paced[cards.wagon], self.card_in_window, self.card_on_run)
        self.run_km = np.nan_to_num(np.maximum(self.run_to - self.run_from, 0))
        if self.windows.parts:
            self.run_km = np.sum([self.run_between(everyone, each.start, each.end) for each in self.windows.parts], 0)
        start, end = clock.start_of(first).timestamp(), clock.last_moment_of(last).timestamp()
        self.card_in_period = (start <= cards.detected) & (cards.detected <= end)
        if columns.members:
            self.card_in_period &= within(columns.members, cards.wagon, cards.detected)

    def run_between(self, wagon: Indexes, start: Floats, end: Floats) -> Floats:
        """Return the km that each wagon ran between two moments of its window."""
        first, last = (np.maximum(self.runs.nearest(wagon, each), self.run_from[wagon]) for each in (start, end))
        return np.nan_to_num(np.maximum(last - first, 0))

    @property
    def recorded(self) -> Runs:
        """The runs with nothing estimated."""
        return self.track.measured if self.track else self.runs

    @property
    def lifetime_known(self) -> Flags:
        """The wagons whose axis is their run since the build."""
        return self.track.lifetime_known if self.track else np.ones(self.windows.start.size, bool)

    @property
    def is_paced(self) -> Flags:
        """The wagons whose whole window is covered, from their pace where nothing is measured."""
        if self.track and self.run == "estimated":
            return ~np.isnan(self.track.paces.daily_km)
        return np.zeros(self.windows.start.size, bool)

    @property
    def days_with_run(self) -> Floats:
        """For each wagon, the days of its window over which its run is known or estimated."""
        measured = np.sum([self.recorded.days_within(each) for each in self.windows.spells], axis=0)
        return np.where(self.is_paced, self.windows.days, measured)

    @cached_property
    def estimated_km(self) -> Floats:
        """The part of each wagon's `run_km` that comes from its pace."""
        if self.run == "measured":
            return np.zeros(self.run_km.size)
        everyone, run_at = np.arange(self.run_km.size), self.recorded.nearest
        measured = np.sum(
            [run_at(everyone, each.end) - run_at(everyone, each.start) for each in self.windows.spells], 0
        )
        return np.maximum(self.run_km - np.nan_to_num(measured), 0)

    @property
    def measured_share(self) -> float | None:
        total = float(self.run_km.sum())
        return 1 - float(self.estimated_km.sum()) / total if total else None

    @cached_property
    def run_error(self) -> float:
        """The relative standard error of the fleet's run, which is 0 if all of it is measured."""
        if not self.track or not self.estimated_km.any():
            return 0.0
        return self.track.paces.standard_error(self.estimated_km) / float(self.run_km.sum())


def usual_run(columns: Columns) -> Run:
    return "measured" if has_only_lifetime_runs(columns) else "estimated"
