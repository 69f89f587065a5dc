"""The cached results that the front page and the digest are made from, and their warming."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, partial
from urllib.parse import urlencode

from django.shortcuts import get_object_or_404

from analysis.observation.selection import Selection, period, selected_models
from analysis.studies.asking import cached
from analysis.studies.claims.warranty import Party
from analysis.studies.overview import MOST_LISTED, Overview, overview, unclaimed, year_start
from analysis.studies.wheels.wear import WheelWear, wheel_wear
from analysis.views import warming
from fleet import clock
from fleet.models import Office, WagonModel, WheelMeasurement
from fleet.snapshots import snapshot

WHEEL_DAYS = 30


@dataclass(frozen=True)
class Row:
    model: WagonModel
    overview: Overview
    unclaimed: Party | None  # None if the time to claim has passed for every card
    asked: dict[str, str]  # the part of the period that was not left to its default

    @property
    def selection(self) -> Selection:
        return self.overview.indicators.selection

    @property
    def query(self) -> str:
        return urlencode({"model": self.model.name} | self.asked)

    @property
    def year_query(self) -> str:
        return urlencode({"model": self.model.name, "from": year_start(self.selection), "to": self.selection.to})


def model_rows(first: date | None = None, last: date | None = None) -> list[Row]:
    """Return a row for each model: real ones before simulated ones, and the most urgent first."""
    asked = {name: str(day) for name, day in (("from", first), ("to", last)) if day}
    period_of = cache(partial(period, first, last))
    with snapshot():
        claim_days = Office.current().claim_days
        models = WagonModel.objects.order_by("name")
        rows = [_row(model, Selection(model.name, *period_of(model.simulated)), claim_days, asked) for model in models]
    return sorted(rows, key=lambda row: (not row.model.simulated, row.overview.urgency), reverse=True)


def worn_wheels() -> WheelWear | None:
    """Return the whole fleet's wheels, the nearest to a limit first, if any are measured."""
    with snapshot():
        models = selected_models(None)
        if not WheelMeasurement.objects.filter(wagon__model__in=models).exists():
            return None
        selection = Selection(None, *period(None, None, models[0].simulated), purpose="maintenance")
        options = {"days": WHEEL_DAYS, "limit": 5 * MOST_LISTED}  # some will be repaired in time, and are left out
        return cached(wheel_wear, selection, models, options)


@warming.register
def warm_overviews() -> Iterator[warming.Step]:
    for model in WagonModel.objects.order_by("name"):
        yield partial(_usual_row, model.id)
    yield worn_wheels


def _usual_row(model_id: int) -> None:
    with snapshot():
        model = get_object_or_404(WagonModel, id=model_id)  # read again, so that it is of this snapshot
        _row(model, Selection(model.name, *period(None, None, model.simulated)), Office.current().claim_days, {})


def _row(model: WagonModel, selection: Selection, claim_days: int, asked: dict[str, str]) -> Row:
    found, today, claimable = cached(overview, selection, [model], {}), clock.today(), None
    if found.indicators.cards.total and selection.to + timedelta(days=claim_days) >= today:
        every_card = Selection(model.name, selection.from_, selection.to, selection.start_assumed, "all")
        claimable = cached(unclaimed, every_card, [model], {"today": today})
    return Row(model, found, claimable, asked)
