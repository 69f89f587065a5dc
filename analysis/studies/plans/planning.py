"""What the plans share: their inputs, and their doubts about the wagons' present state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray
from rest_framework import serializers

from analysis.observation.cuts import columns_by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.stats.estimate import Floats, Indexes
from analysis.studies import cautions, notes
from analysis.studies.inputs import AgeInputs, Inputs
from analysis.studies.notes import Message, Note
from analysis.studies.result import Result, common
from fleet import clock, kinds

LISTED, MOST_LISTED, WHOLE_LIST = 100, 20_000, 1_000_000  # the last is nearly all that a sheet can hold
MONTHS = 24
DATED_DAYS = 45
CARRIED_OVER = ("no_later_reading", "cards_without_run")  # runs that are carried on lift these doubts

notes.declare(
    warnings={
        "none_in_service": _(
            "No wagon of this selection is in service after %(day)s, so there is nothing to plan for. End the period "
            "earlier to see the plan as of that day."
        ),
        "stale_run": Message(
            _(
                "Wagons whose last known run is over a year old: %(count)s (%(wagons)s). They are taken to have run "
                "on as before, or as the others do. Enter a reading for each, or its write-off."
            ),
            asks_for=[kinds.READINGS],
        ),
        "no_present_age": Message(
            _(
                "Wagons in service whose present age is not known: %(count)s (%(wagons)s). Enter their build dates "
                "and run readings, and the runs of their overhauls."
            ),
            asks_for=[kinds.WAGONS, kinds.READINGS],
        ),
        "no_present_age.forecast": Message(
            _(
                "Wagons in service whose present age is not known: %(count)s (%(wagons)s). They take the mean flow, so "
                "the worn ones among them do not stand out. Enter the dates of their last planned repairs, or a "
                "reading of their counters."
            ),
            asks_for=[kinds.WAGONS, kinds.READINGS],
        ),
        "no_forecast": Message(
            _(
                "Models left out, since they have no failure of known age or no known daily run: %(models)s. Enter "
                "their cards and run readings, or count age in days."
            ),
            asks_for=[kinds.READINGS, kinds.CARDS],
        ),
        "flow_changed": _(
            "Over the last year some failures came clearly more or less often than their law expects, and the forecast "
            "takes that to last: see the last year's factor in the table of laws. Check that the latest cards are in."
        ),
        "past_the_records": _(
            "Of the run ahead, %(percent)s percent is at ages that no wagon of the model has reached. There the "
            "forecast rests on the law alone."
        ),
        "flow_steep": _(
            "Models with a flow that rises too steeply to last, as when a part begins to wear out: %(models)s. It is "
            "taken to level off past the observed ages. If it goes on rising, far more will fail, so forecast again "
            "each month."
        ),
    },
    remarks={
        "wagons_with_code": _("This is about the wagons that had a card with fault code %(code)s in the period."),
        "unaged_run.forecast": _(
            "The age is unknown for %(share)s percent of the run, mostly that of wagons that did not fail. That run "
            "counts too, so the level of the forecast is that of the whole fleet."
        ),
        "split_stops.forecast": _(
            "Cards that repeat the wagon, date and run of another: %(count)s. The forecast counts each such stop once."
        ),
        "constant_flow": _(
            "Too few failures to tell how the flow changes with age, so it is taken as constant: %(names)s."
        ),
        "flow_bends": _(
            "Models with a flow that no one power of age fits: %(models)s. It is forecast by two powers, of which B is "
            "the later, and is taken to stay level past the largest observed age."
        ),
    },
)


class ForecastInputs(AgeInputs):
    usual_purpose = "maintenance"

    at = None  # type: ignore[assignment]


class WholeWagonInputs(Inputs):
    """For a study of the whole wagon."""

    usual_purpose = "maintenance"

    component = None  # type: ignore[assignment]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return super().validate(attrs) | {"component": None}


class OverhaulDecisionInputs(WholeWagonInputs):
    """An overhaul set against the failures of one code would never seem to pay, so these take no code."""

    fault_code = None  # type: ignore[assignment]


@dataclass(frozen=True)
class Plan(Result):
    @property
    def starts_long_ago(self) -> bool:
        """No note can say this: a cached result outlasts the day on which it was made."""
        return (clock.today() - self.selection.to).days > DATED_DAYS


def limit_field() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=MOST_LISTED, default=LISTED, label=_("Wagons to list"))


def month_field() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=MONTHS, default=None, label=_("List only month №"))


def month_starts(last_day: date) -> NDArray[np.datetime64]:
    """Return the first day of each month of a plan that follows this day, and of the month after them."""
    return (np.datetime64(last_day + timedelta(days=1), "M") + np.arange(MONTHS + 1)).astype("datetime64[D]")


def presents(observation: Observation) -> list[Present]:
    """Each model at the period's end."""
    day = observation.selection.to
    return [Present.on(day, observation, model, columns) for model, columns in columns_by_model(observation)]


def places(observation: Observation, ids: Floats) -> Indexes:
    """Where the wagons with these ids are among the observation's."""
    return np.searchsorted(observation.service.columns.wagons.id, ids)


def joined(parts: Sequence[Any]) -> Any:
    """The models' arrays as one, also when there are none."""
    return np.concatenate(parts) if parts else np.empty(0)


def known_sum(parts: Sequence[float | None]) -> float | None:
    known = [part for part in parts if part is not None]
    return float(sum(known)) if known else None


def present_notes(observation: Observation, fleet: list[Present]) -> list[Note]:
    found = [note for note in cautions.age_notes(observation) if note.code not in CARRIED_OVER]
    unknown = naming("no_present_age", observation, [each.ids[np.isnan(each.age)] for each in fleet])
    return found + service_notes(observation, fleet) + unknown


def service_notes(observation: Observation, fleet: list[Present]) -> list[Note]:
    if observation.service.windows.present.any() and not any(each.wagons.size for each in fleet):
        return [Note("none_in_service", {"day": observation.selection.to})]
    by_run = observation.selection.scale == "km"
    return naming("stale_run", observation, [each.ids[each.stale] for each in fleet if by_run])


def code_notes(observation: Observation) -> list[Note]:
    code = observation.selection.fault_code
    return [Note("wagons_with_code", {"code": code})] if code else []


def naming(code: str, observation: Observation, ids: list[Floats]) -> list[Note]:
    """Return a note about the wagons with these ids, given model by model, if there are any."""
    return cautions.naming(code, observation, places(observation, joined(ids)))


def forecast_common(observation: Observation, fleet: list[Present], own: list[Note]) -> dict[str, Any]:
    """Return the fields of `Result` for a forecast, which allows for some things that mislead other studies."""
    fields = common(observation, own + present_notes(replace(observation, completes_ages=False), fleet))
    counters = observation.service.track is not None
    allowed_for = {"split_stops", "unaged_run", "no_present_age"} if counters else {"split_stops"}
    found = [replace(note, case="forecast") if note.code in allowed_for else note for note in fields["notes"]]
    return fields | {"notes": [note for note in found if note.key != "unknown_age.counters"]}


def forecast_notes(fleet: list[Present], forecast: list[Present], days: float) -> list[Note]:
    """Given all the models, and those that have a forecast."""
    done = {each.model.id for each in forecast}
    left_out = [each.model.name for each in fleet if each.wagons.size and each.model.id not in done]
    found = notes.about_models({"no_forecast": left_out})
    unseen = whole = 0.0
    for each in forecast:
        outlook = each.outlook(days)
        past = np.clip(outlook.age + outlook.before - each.past.ages.segments.largest_exit, 0, outlook.before)
        unseen, whole = unseen + np.nansum(outlook.mean(past)), whole + outlook.distance.sum()
    if unseen > whole / 4:
        found.append(Note("past_the_records", {"percent": round(100 * unseen / (whole or 1))}))
    return found
