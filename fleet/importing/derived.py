"""Values that a file gives indirectly: a stop's end by its length, and a run by the run since a repair."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.batch import Batch, Fault
from fleet.importing.report import Report
from fleet.importing.tables.meanings import RUNS_SINCE
from fleet.models import PlannedRepair, Reading, RepairKind, Wagon
from fleet.models.amounts import LIMIT

LONGEST_STOP_HOURS = 100 * 366 * 24


class Repair(NamedTuple):
    started_at: datetime
    run_km: float | None


def derive(batch: Batch, report: Report) -> list[Fault]:
    """Put the values into their own columns. A value that the file also gives directly stands."""
    faults = []
    if "duration_hours" in batch.columns:
        _end_stops(batch, batch.columns.pop("duration_hours"))
    elif batch.kind in (kinds.REPAIRS, kinds.IDLE) and "finished_at" not in batch.columns and batch.size:
        message = _("The file gives no end or duration, so each new stop counts as still going on. Add that column.")
        report.note("stops_unfinished", message)
    for column in RUNS_SINCE:
        if column in batch.columns:
            faults += _RunsSince(batch, column, report).add_up()
    if batch.kind is kinds.READINGS:
        faulty = {fault.place for fault in faults}
        blank = (place for place, run in enumerate(batch["run_km"]) if run is None and place not in faulty)
        faults += [Fault(place, "run_km", _("This cell must not be blank.")) for place in blank]
    return faults


def _end_stops(stops: Batch, durations: list[float | None]) -> None:
    stops.columns["finished_at"] = [
        end
        or (None if hours is None else start + timedelta(seconds=round(min(hours, LONGEST_STOP_HOURS) * clock.HOUR)))
        for start, end, hours in zip(stops["started_at"], stops["finished_at"], durations, strict=True)
    ]


class _RunsSince:
    def __init__(self, batch: Batch, column: str, report: Report) -> None:
        self.batch, self.report, self.since = batch, report, batch.columns.pop(column)
        self.kinds = [RepairKind.OVERHAUL] + [RepairKind.DEPOT] * (column == "run_since_repair_km")
        wagons = set(batch["wagon"])
        self.repairs: dict[int, list[Repair]] = defaultdict(list)
        stored = PlannedRepair.objects.filter(wagon_id__in=wagons, kind__in=self.kinds).order_by("started_at")
        for wagon, *repair in stored.values_list("wagon_id", "started_at", "run_km"):
            self.repairs[wagon].append(Repair(*repair))  # type: ignore[arg-type]
        self.repairs_known = PlannedRepair.objects.filter(wagon_id__in=wagons).exists()
        self.watched_from_new: set[int] = set()
        self.points: dict[int, list[tuple[float, float]]] = defaultdict(list)  # the day, counted from noon, and the run
        for wagon, built, observed in Wagon.objects.filter(id__in=wagons).values_list(
            "id", "built_on", "observed_from"
        ):
            if built:
                self.points[wagon].append((clock.day_number(built) - 0.5, 0))
                self.watched_from_new |= {wagon} if observed in (None, built) else set()
        readings = Reading.objects.filter(wagon_id__in=wagons).order_by("date", "run_km")
        for wagon, day, run in readings.values_list("wagon_id", "date", "run_km").iterator():
            self.points[wagon].append((clock.day_number(day), run))
        self.estimated = self.from_build = 0

    def add_up(self) -> list[Fault]:
        batch, faults = self.batch, []
        assert batch.kind.dated_by
        runs = batch.columns["run_km"] = list(batch["run_km"])
        named = self._repairs_named()
        columns = zip(batch["wagon"], batch[batch.kind.dated_by], self.since, named, strict=True)
        for place, (wagon, when, since, repaired_on) in enumerate(columns):
            if since is None or runs[place] is not None:
                continue
            before = self._run_before(
                wagon, when if isinstance(when, datetime) else clock.instant_of(when), repaired_on
            )
            if isinstance(before, str):
                faults.append(Fault(place, "run_km", before))
            elif before + since >= LIMIT:
                faults.append(Fault(place, "run_km", _("Enter a number below 10,000,000,000.")))
            else:
                runs[place] = round(before + since, 6)
        message = _(
            "The run since a repair was added to the wagon's run at that repair. Rows for which that was estimated "
            "between readings: %(estimated)s. Rows with no such repair on record, counted from the build: %(new)s."
        )
        self.report.note("runs_since_repair", message % {"estimated": self.estimated, "new": self.from_build})
        return faults

    def _repairs_named(self) -> list[Any]:
        """The day of the last repair, where a card gives it and it is of a kind that counts."""
        if self.batch.kind is not kinds.CARDS:
            return [None] * self.batch.size
        columns = zip(self.batch["last_repair_on"], self.batch["last_repair_kind"], strict=True)
        return [day if (kind or RepairKind.DEPOT) in self.kinds else None for day, kind in columns]

    def _run_before(self, wagon: int, moment: datetime, repaired_on: date | None) -> float | str:
        """The run at the last repair, or why it is not known."""
        repairs = self.repairs[wagon]
        count = bisect_right(repairs, moment, key=lambda repair: repair.started_at)
        last = repairs[count - 1] if count else None
        if repaired_on and not _on_record(last, repaired_on):
            last = Repair(clock.instant_of(repaired_on), None)
        if last is None:
            if self.repairs_known and wagon in self.watched_from_new:
                self.from_build += 1
                return 0
            return _(
                "The run is given since a repair, but none is on record before this day. Import the repairs first."
            )
        if last.run_km is not None:
            return last.run_km
        day, points = clock.day_number(clock.day_of(last.started_at)), self.points[wagon]
        if not points or not points[0][0] <= day <= points[-1][0]:
            message = _(
                "The run is given since the repair of %(date)s, but the run at that repair is not known. Enter it."
            )
            return message % {"date": clock.day_text(last.started_at)}
        self.estimated += 1
        return float(np.interp(day, [point[0] for point in points], [point[1] for point in points]))


def _on_record(last: Repair | None, repaired_on: date) -> bool:
    """A card names a repair by its end, which comes some weeks at most after the start that is on record."""
    return last is not None and repaired_on - clock.day_of(last.started_at) < timedelta(days=90)
