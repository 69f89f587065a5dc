"""One wagon's run over time, as its page draws it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.observation.reading import read_records, read_wagons
from analysis.observation.segments import cycles_of
from analysis.observation.service import Service
from analysis.observation.timeline import moment_at
from analysis.stats.estimate import Floats
from fleet import clock
from fleet.models import Wagon

Since = Literal["build", "repair", "first_record"]


@dataclass(frozen=True)
class RunLine:
    """The run since the build where that is known. Otherwise it is the counter, which drops to 0 at each repair."""

    since: Since
    moments: Floats
    km: Floats  # NaN in a cycle whose beginning is unknown
    card_moments: dict[int, float]  # by id, for the cards that are dated only to the month

    def at(self, moments: Floats) -> Floats:
        """Return the run at each moment; at a repair, the run before it."""
        return np.interp(moments, self.moments, self.km) if self.moments.size else np.zeros(moments.size)


def run_line(wagon: Wagon) -> RunLine:
    """Call it inside a snapshot."""
    columns = read_records(read_wagons([wagon.model_id], id=wagon.id), np.arange(1))
    service = Service(columns, clock.EARLIEST, clock.today())
    cards, points = service.columns.cards, service.recorded.points
    by_month = ~np.isnan(cards.month)
    card_moments = dict(zip(cards.id[by_month].astype(int).tolist(), cards.detected[by_month].tolist(), strict=True))
    moments = moment_at(points.keys[:-1])
    if service.usual_run == "measured":
        return RunLine("build", moments, points.run[:-1], card_moments)

    def run_at(times: Floats) -> Floats:
        return service.runs.nearest(np.zeros(times.size, np.intp), times)

    if service.lifetime_known[0]:
        return RunLine("build", moments, run_at(moments), card_moments)
    cycles = cycles_of(service, "km", "planned")
    if np.isnan(cycles.origin).all():
        return RunLine("first_record", moments, run_at(moments) - run_at(moments[:1]), card_moments)
    km = run_at(moments)
    own = np.searchsorted(cycles.floor, km) - 1
    # Each cycle is drawn from its start to its end, so that the line drops where the counter does.
    later = np.arange(1, cycles.wagon.size)
    own = np.concatenate([own, later - 1, later])
    km = np.concatenate([km, cycles.limit[:-1], cycles.floor[1:]])
    moments = np.concatenate([moments, cycles.end[:-1], np.maximum(cycles.begin[1:], cycles.end[:-1] + 1)])
    inside = np.minimum(moments, cycles.end[own])
    order = np.lexsort((km, inside, own))
    return RunLine("repair", np.maximum.accumulate(inside[order]), (km - cycles.origin[own])[order], card_moments)
