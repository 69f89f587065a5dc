"""Runs carried on from each wagon's last known point. Figures of the past never do this; a forecast has to."""

import numpy as np

from analysis.observation.points import Points
from analysis.observation.runs import Runs
from analysis.stats.estimate import Floats, Indexes
from fleet import clock

RECENT_DAYS, FEWEST_DAYS = 365, 28


class CarriedRuns(Runs):
    """Each wagon goes on at its daily run over its last known year, or at the others' median if it has none.

    Even one known only by its build is carried. Such wagons are mostly those with no card, and a law fitted without
    them would overstate the flow.
    """

    def __init__(self, points: Points, until: float) -> None:
        super().__init__(points, until)
        everyone, self.last_point = np.arange(points.wagons), super().last_known
        read = np.nan_to_num(self.last_point)
        since = np.fmax(super().first_known, read - RECENT_DAYS * clock.DAY)
        days = (self.last_point - since) / clock.DAY
        km = super().nearest(everyone, read) - super().nearest(everyone, since)
        self.own = own = days >= FEWEST_DAYS
        self.daily_km = np.divide(km, days, out=np.full(everyone.size, np.nan), where=own)
        if own.any():
            self.daily_km[~own] = np.median(self.daily_km[own])
        self.fresh = self.last_point >= until - RECENT_DAYS * clock.DAY
        self.carried = ~np.isnan(self.last_point + self.daily_km)
        self._until = np.where(self.carried, np.maximum(self.last_point, until), self.last_point)

    @property
    def last_known(self) -> Floats:
        return self._until

    def nearest(self, wagon: Indexes, moment: Floats) -> Floats:
        days = (np.minimum(moment, self._until[wagon]) - self.last_point[wagon]) / clock.DAY
        return super().nearest(wagon, moment) + np.where(days > 0, days * self.daily_km[wagon], 0)
