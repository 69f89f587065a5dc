"""A flat table with a row for each wagon and month, for Excel and Power BI. Its sums are the indicators' figures."""

import csv
import io
from collections.abc import Iterator
from datetime import date
from tempfile import TemporaryFile
from typing import Any

import numpy as np
from django.http import FileResponse
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

from analysis.observation.observed import Observation
from analysis.observation.time_budget import time_budget
from analysis.observation.turns import turn
from analysis.studies.asking import select
from analysis.studies.period.calendar import DAY, month_end
from fleet import clock
from fleet.exporting.guard import guarded
from fleet.exporting.sheets import CONTENT_TYPES
from fleet.notation.numbers import number_text
from fleet.snapshots import snapshot

HOURS = ("calendar", "work", "repair", "planned", "idle")
HEADINGS = (
    "number",
    "model",
    "month",
    "run_km",
    *(f"{name}_hours" for name in HOURS),
    "failures",
    "failures_on_run",
    "cost",
)
MOST_ROWS = 2**20 - 1  # a spreadsheet holds no more
MONTH_DAYS = 30.4
DECIMALS = 6


def wagon_months(inputs: dict[str, Any]) -> FileResponse:
    """Write the table as CSV with the same headings, commas and decimal points in every language."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(HEADINGS)
    with snapshot():
        selection, models, _options = select(inputs)
        with turn(models):
            observation = Observation.load(selection, models)
            _refuse_too_many(observation)
            for rows in _rows_by_month(observation):
                writer.writerows(rows)
    text.detach()
    file.seek(0)
    name = f"wagon-months {selection.from_} {selection.to}.csv"
    return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPES["csv"])


def _refuse_too_many(observation: Observation) -> None:
    if np.ceil(observation.service.windows.days / MONTH_DAYS).sum() > MOST_ROWS:
        message = _("The table would have over %(limit)s rows. Choose a model or a shorter period.")
        raise ValidationError({"from": [message % {"limit": number_text(MOST_ROWS)}]})


def _rows_by_month(whole: Observation) -> Iterator[Iterator[tuple[Any, ...]]]:
    cards, wagons = whole.cards, whole.service.columns.wagons
    size, usual_hours = wagons.id.size, whole.known_mean(cards.restoration_hours) or 0.0
    numbers = np.array([guarded(each) for each in whole.numbers(np.arange(size))], object)
    names = {model.id: guarded(model.name) for model in whole.models}
    models = np.array([names[each] for each in wagons.model.astype(int).tolist()], object)
    for first, last in _months(whole):
        service = whole.during(first, last).service
        present, counted = service.windows.present, whole.counted & service.card_in_window
        budget = time_budget(service, whole.selected, usual_hours)
        amounts = [service.run_km[present], *(getattr(budget, name) for name in HOURS)]
        counts = [
            np.bincount(cards.wagon[each], minlength=size)[present]
            for each in (counted, counted & whole.counted_on_run)
        ]
        cost = np.bincount(cards.wagon[counted], np.nan_to_num(cards.cost[counted]), size)[present].round(2)
        months = np.full(cost.size, str(first.replace(day=1)), object)
        columns = [
            numbers[present],
            models[present],
            months,
            *(each.round(DECIMALS) for each in amounts),
            *counts,
            cost,
        ]
        yield zip(*(each.tolist() for each in columns), strict=True)


def _months(observation: Observation) -> Iterator[tuple[date, date]]:
    """Yield each month's part of the period, from the first in which any wagon was observed."""
    windows, selection = observation.service.windows, observation.selection
    if not windows.present.any():
        return
    first = clock.numbered_day(float(clock.days(windows.start[windows.present]).min()))
    while first <= selection.to:
        yield first, min(month_end(first), selection.to)
        first = month_end(first) + DAY
