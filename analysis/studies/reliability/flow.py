"""Does the failure flow change with age, with the calendar, and from component to component?"""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import ValidationError

from analysis.observation.observed import Observation
from analysis.stats.bins import round_step, shared_out, whole_bins
from analysis.stats.estimate import Estimate, Flags
from analysis.stats.flows.age_profile import AgeProfile, age_profile
from analysis.stats.flows.mean_cumulative import mean_cumulative
from analysis.stats.flows.mission import no_failure_between
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.flows.trend import Trend, laplace_trend
from analysis.stats.samples import Segments
from analysis.stats.thinning import age_grid
from analysis.studies import cautions
from analysis.studies.components import OfComponent, names_of
from analysis.studies.inputs import AgeInputs, Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note, declare
from analysis.studies.reliability.indicators import indicators, operational
from analysis.studies.result import Result, common
from fleet import clock
from fleet.notation.numbers import number_text

MOST_BINS = 1000

declare(
    warnings={
        "mission_unwatched": _("No wagon was observed over some of the ages asked for, so their chance is not known."),
        "last_ages_estimated": _(
            "The flow drops at the greatest ages, but part of the run there is estimated, and wagons that reach their "
            "norm stand and wait for repair. The last bar is probably too low."
        ),
    }
)


class FlowInputs(AgeInputs):
    rare = ("step", "mission_from", "mission_to")

    step = Number(0.001, label=_("Width of a bin"), unit=Unit.AGE)
    mission_from = Number(0, label=_("No failure from the age"), unit=Unit.AGE, default=0.0)
    mission_to = Number(0, label=_("to the age"), unit=Unit.AGE)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["mission_to"] is not None and attrs["mission_to"] <= attrs["mission_from"]:
            raise ValidationError({"mission_to": gettext("It must be above the first age.")})
        return super().validate(attrs)


@dataclass(frozen=True)
class Mission:
    start: Annotated[float, Label(_("From the age of"), Unit.AGE)]
    end: Annotated[float, Label(_("To the age of"), Unit.AGE)]
    no_failure: Annotated[
        Estimate | None, Label(_("Chance of no failure"), meaning=_("exp(−∫ω), from the observed n(T)."))
    ]
    k_og: Annotated[float | None, Label(_("Operational availability K_OG"))]


@dataclass(frozen=True)
class AgeBin:
    start: Annotated[float, Label(_("From the age of"), Unit.AGE)]
    end: Annotated[float, Label(_("To the age of"), Unit.AGE)]
    failures: Annotated[int, Label(_("Failures"))]
    exposure: Annotated[float, Label(_("Observed"), Unit.EXPOSURE, decimals=0)]
    flow: Annotated[Estimate | None, Label(_("Failure flow"), Unit.FLOW, symbol="ω")]


@dataclass(frozen=True)
class FlowPoint:
    age: Annotated[float, Label(_("Age"), Unit.AGE)]
    mean_failures: Annotated[Estimate | None, Label(_("Mean failures per wagon"))]


@dataclass(frozen=True)
class MonthFlow:
    month: Annotated[str, Label(_("Month"))]  # 2024-12
    failures: Annotated[int, Label(_("Failures"))]
    exposure: Annotated[float, Label(_("Observed"), Unit.EXPOSURE)]
    flow: Annotated[Estimate | None, Label(_("Failure flow"), Unit.FLOW, symbol="ω")]


@dataclass(frozen=True)
class ComponentFlow(OfComponent):
    failures: Annotated[int, Label(_("Failures"))]
    flow: Annotated[Estimate | None, Label(_("Failure flow"), Unit.FLOW, symbol="ω")]


DIRECTION_WORDS = {
    "rising": _("rises with age"),
    "falling": _("falls with age"),
    "uneven": _("uneven over age"),
    "none": _("no clear trend"),
}
RANGE_LABELS = {
    "start": Label(_("From the age of"), Unit.AGE),
    "end": Label(_("To the age of"), Unit.AGE),
    "flow": Label(_("Failure flow"), Unit.FLOW),
}
PROFILE_LABELS = {
    "direction": Label(_("Direction"), words=DIRECTION_WORDS),
    "p_value": Label(_("p-value")),
    "younger": Label(_("Younger wagons"), parts=RANGE_LABELS),
    "older": Label(_("Older wagons"), parts=RANGE_LABELS),
}
TREND_LABELS = {
    "statistic": Label(_("Test statistic")),
    "p_value": Label(_("p-value")),
    "direction": Label(_("Direction"), words=DIRECTION_WORDS),
}


@dataclass(frozen=True)
class Flow(Result):
    failures: Annotated[int, Label(_("Failures"))]  # those with an age
    segments: Annotated[int, Label(_("Observed cycles"))]
    step: Annotated[float | None, Label(_("Bin width"), Unit.AGE)]
    bins: Annotated[list[AgeBin], Label(_("By age"))]
    curve: Annotated[list[FlowPoint], Label(_("Curve"))]
    months: Annotated[list[MonthFlow], Label(_("Months"))]
    components: Annotated[list[ComponentFlow], Label(_("Components"))]
    trend: Annotated[Trend | None, Label(_("Trend"), parts=TREND_LABELS)]
    mission: Annotated[Mission | None, Label(_("Stretch to pass without failure"))]  # if `mission_to` is given
    # What the chart by age shows, across wagons; `trend` compares each wagon with itself.
    profile: Annotated[AgeProfile | None, Label(_("Old wagons against young"), parts=PROFILE_LABELS)]


def flow(
    observation: Observation,
    step: float | None = None,
    at: tuple[float, ...] | None = None,
    mission_from: float = 0.0,
    mission_to: float | None = None,
) -> Flow:
    segments, confidence = observation.ages.segments, observation.selection.confidence
    if segments.largest_exit:
        step = step or round_step(segments.largest_exit)
    curve = mean_cumulative(segments)
    ages = np.array(at) if at else age_grid(curve.ages, segments.largest_exit)
    cards = observation.counted_on_run if observation.selection.scale == "km" else observation.counted
    notes = cautions.age_notes(observation) + cautions.coverage_notes(segments.entry, segments.exit)
    mission = _mission(observation, mission_from, mission_to) if mission_to else None
    if mission and not mission.no_failure:
        notes.append(Note("mission_unwatched"))
    bins = _by_age(segments, step, confidence, observation.run_error) if step and segments.largest_exit else []
    if observation.run_error and _drops_at_the_end(bins):
        notes.append(Note("last_ages_estimated"))
    return Flow(
        **common(observation, notes + cautions.sample_notes(segments.failure_age.size, observation)),
        failures=segments.failure_age.size,
        segments=segments.entry.size,
        step=step,
        bins=bins,
        curve=list(map(FlowPoint, ages.tolist(), curve.at(ages, confidence))),
        months=_by_month(observation, cards),
        components=_by_component(observation, cards),
        trend=laplace_trend(segments, confidence),
        mission=mission,
        profile=age_profile(segments, confidence),
    )


def _drops_at_the_end(bins: list[AgeBin]) -> bool:
    before, last = [each.flow for each in bins[-2:]] if len(bins) > 1 else (None, None)
    return bool(before and last and last.upper and last.upper < (before.lower or 0))


def _mission(observation: Observation, start: float, end: float) -> Mission:
    chance = no_failure_between(observation.ages.segments, start, end, observation.selection.confidence)
    return Mission(start, end, chance, operational(indicators(observation).k_g, chance))


def _by_age(segments: Segments, step: float, confidence: float, run_error: float) -> list[AgeBin]:
    if segments.largest_exit / step > MOST_BINS:
        message = gettext("That makes more than %(limit)s bins. The largest age is %(age)s.")
        raise ValidationError({"step": [message % {"limit": MOST_BINS, "age": number_text(segments.largest_exit, 0)}]})
    edges = whole_bins(segments.largest_exit, step)
    exposures = shared_out(segments.entry, segments.exit, segments.exit - segments.entry, edges).tolist()
    counts = np.bincount(np.searchsorted(edges, segments.failure_age) - 1, minlength=edges.size - 1).tolist()
    return [
        AgeBin(start, end, count, exposure, failure_flow(count, exposure, confidence, run_error))
        for start, end, count, exposure in zip(edges.tolist(), edges[1:].tolist(), counts, exposures, strict=False)
    ]


def _by_month(observation: Observation, cards: Flags) -> list[MonthFlow]:
    selection, windows = observation.selection, observation.service.windows
    months = np.arange(np.datetime64(selection.from_, "M"), np.datetime64(selection.to, "M") + 2)
    edges = clock.instants(months.astype("datetime64[D]").astype(float))
    if selection.scale == "km":
        exposures = np.sum([observation.service.runs.between(each, edges) for each in windows.spells], axis=0)
    else:
        exposures = np.sum([shared_out(each.start, each.end, each.days, edges) for each in windows.spells], axis=0)
    places = np.searchsorted(edges, observation.cards.detected[cards], "right") - 1
    counts = np.bincount(places, minlength=months.size - 1)
    return [
        MonthFlow(
            str(month), count, exposure, failure_flow(count, exposure, selection.confidence, observation.run_error)
        )
        for month, count, exposure in zip(months[:-1], counts.tolist(), exposures.tolist(), strict=True)
    ]


def _by_component(observation: Observation, cards: Flags) -> list[ComponentFlow]:
    """Return the components' flows, the highest first. All share one exposure, so they add up to the wagon's flow."""
    service, selection = observation.service, observation.selection
    exposure = float((service.run_km if selection.scale == "km" else service.windows.days).sum())
    ids, counts = np.unique(np.nan_to_num(observation.cards.component[cards]).astype(int), return_counts=True)
    flows = []
    for component_id, count in zip(ids.tolist(), counts.tolist(), strict=True):
        names = names_of(observation.components.get(component_id))
        flows.append(
            ComponentFlow(*names, count, failure_flow(count, exposure, selection.confidence, observation.run_error))
        )
    return sorted(flows, key=lambda each: -each.failures)
