"""Runs carried on from each wagon's last known point. Figures of the past never do this; a forecast has to."""

import numpy as np

from analysis.observation.points import Points
from analysis.observation.runs import Runs
from analysis.observation.track import Track
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.flows.pace import PRIOR_DAYS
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


class EstimatedRuns(Runs):
    """The same for runs that are estimated, which already reach every moment."""

    def __init__(self, track: Track, until: float) -> None:
        super().__init__(track.estimated.points)
        everyone, built = np.arange(self.points.wagons), clock.instants(track.columns.wagons.built)
        since = np.fmax(built, until - RECENT_DAYS * clock.DAY)
        days = (until - since) / clock.DAY
        km = self.nearest(everyone, np.full(everyone.size, until)) - self.nearest(everyone, since)
        self.last_point = track.measured.last_known
        self.own = track.paces.own_weight >= FEWEST_DAYS / (FEWEST_DAYS + PRIOR_DAYS)
        self.carried = ~np.isnan(track.paces.daily_km)
        self.daily_km = np.divide(km, days, out=track.paces.daily_km.copy(), where=self.carried & (days >= FEWEST_DAYS))
        repairs, latest = track.columns.repairs, self.last_point.copy()
        np.fmax.at(latest, repairs.wagon, np.where(repairs.depot | repairs.overhaul, repairs.start, np.nan))
        self.fresh = latest >= until - RECENT_DAYS * clock.DAY
