from datetime import date

import numpy as np

from analysis.observation.columns import Columns
from analysis.observation.points import Points
from analysis.observation.runs import Runs
from analysis.observation.windows import Windows
from analysis.stats.estimate import Floats
from fleet import clock


class Service:
    """What the wagons did in a period, whichever cards are then selected."""

    def __init__(self, columns: Columns, first: date, last: date, runs: Runs | None = None) -> None:
        cards, everyone = columns.cards, np.arange(columns.wagons.id.size)
        self.columns = columns
        self.windows = Windows.of(columns.wagons, first, last)
        self.runs = runs or Runs(Points.of(columns))
        # The run window (run_from, run_to]; NaN for a wagon with no known run.
        self.run_from = self.runs.nearest(everyone, self.windows.start)
        self.run_to = self.runs.nearest(everyone, self.windows.end)
        self.run_km = np.nan_to_num(self.run_to - self.run_from)
        self.card_run = self.runs.filled(cards.wagon, cards.detected, cards.run)
        self.card_in_window = self.windows.hold(cards.wagon, cards.detected)
        self.card_on_run = (self.run_from[cards.wagon] < self.card_run) & (self.card_run <= self.run_to[cards.wagon])
        start, end = clock.start_of(first).timestamp(), clock.last_moment_of(last).timestamp()
        self.card_in_period = (start <= cards.detected) & (cards.detected <= end)

    @property
    def days_with_run(self) -> Floats:
        """For each wagon, the days of its window over which its run is known."""
        start = np.maximum(self.windows.start, self.runs.first_known)
        end = np.minimum(self.windows.end, self.runs.last_known)
        return np.fmax(end - start, 0) / clock.DAY
