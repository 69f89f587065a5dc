"""Looking at an observation for what would make its figures mislead."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation, usual_cycle
from analysis.observation.overhauls import runs_between_overhauls
from analysis.observation.split_stops import extra_cards
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.flows.poisson import overdispersion
from analysis.stats.samples import unwatched
from analysis.studies.notes import Note, declare, first_few
from fleet import clock
from fleet.doubts.runs import MOST_DAILY_KM
from fleet.models import WagonModel

FEW_FAILURES = 5
ENOUGH_FAILURES = 30  # below this, intervals that rest on a normal approximation were found too narrow
SILENT_CARDS = 10  # a stretch in which this many cards were due and none came is no accident
NOTABLE_SHARE = 0.05
ALL_MEASURED, MOSTLY_MEASURED = 0.995, 0.75
LONGEST_HOURS = 365 * 24  # past this, a slip of the hand is likelier than the truth
FAR_PAST = 1.5  # times the usual run, at which an overhaul is likelier missing from the records than put off
LATE_POSTING = 1.5  # a counter takes in a trip when it ends, so over a few days it may outrun the wagon
MOST_NAMED = 3
MONTH_SECONDS = clock.LONGEST_MONTH_DAYS * clock.DAY

declare(
    remarks={
        "ages_imputed": _(
            "The age is unknown for %(percent)s percent of the run, that of wagons with no card and no reading. They "
            "are given the ages of like wagons, since leaving them out would overstate the flow."
        ),
        "longest_spell": _(
            "Some wagons left the group and came back. This method needs an unbroken history, so it uses only each "
            "wagon's longest spell in the group."
        ),
    }
)


def selection_notes(observation: Observation) -> list[Note]:
    """Return the notes that every study gives."""
    notes = [Note("simulated")] if any(model.simulated for model in observation.models) else []
    if not observation.service.windows.present.any():
        return [*notes, Note("no_wagons")]
    from_cards = observation.service.columns.wagons.from_cards & observation.service.windows.present
    notes += naming("only_failed_wagons", observation, np.flatnonzero(from_cards))
    notes += silence_notes(observation)
    notes += _early_service(observation)
    cards = observation.cards
    notes += naming(
        "long_restoration", observation, cards.wagon[observation.counted & (cards.restoration_hours > LONGEST_HOURS)]
    )
    extra = extra_cards(cards, observation.counted)[0].size
    if extra > NOTABLE_SHARE * (rest := int(observation.counted.sum()) - extra) and extra >= FEW_FAILURES:
        notes.append(Note("split_stops", {"count": extra, "percent": round(100 * extra / rest)}))
    return notes + naming("left_open", observation, _stops_left_open(observation))


def run_notes(observation: Observation) -> list[Note]:
    """Return the notes that concern figures per km."""
    service, notes = observation.service, []
    present, recorded = service.windows.present, service.recorded
    if present.any() and not service.run_km.any():
        notes.append(Note("no_run"))
    else:
        notes += naming("wagons_without_run", observation, np.flatnonzero(present & (service.days_with_run == 0)))
    if service.run == "measured":
        # A card on a window's last day leaves nothing unseen.
        unseen = recorded.end_on_card & (recorded.last_known + clock.DAY < service.windows.end)
        notes += naming("no_later_reading", observation, np.flatnonzero(unseen & (service.run_km > 0)))
        notes = [each if each.code == "no_run" else replace(each, remedy={"run": "estimated"}) for each in notes]
    elif (share := service.measured_share) is not None and share < ALL_MEASURED:
        case = "mostly" if share < MOSTLY_MEASURED else ""
        notes.append(Note("run_estimated", {"percent": math.floor(100 * share)}, case=case))
    too_fast = recorded.faster_than(MOST_DAILY_KM * (LATE_POSTING if service.usual_run == "estimated" else 1))
    notes += naming("implausible_run", observation, too_fast[present[too_fast]])
    if count := int((observation.counted & ~observation.counted_on_run).sum()):
        notes.append(Note("cards_without_run", {"count": count}))
    return notes


def age_notes(observation: Observation) -> list[Note]:
    """Return the notes that concern figures by age."""
    ages = observation.ages
    notes = run_notes(observation) if observation.selection.scale == "km" else []
    if ages.unknown_cycles or ages.unknown_age_cards.size:
        notes += _unknown_ages(observation)
    if ages.imputed_share > 1 - ALL_MEASURED:
        notes.append(Note("ages_imputed", {"percent": round(100 * ages.imputed_share)}))
    if ages.zero_age_cards.size:
        notes.append(Note("zero_age", {"count": ages.zero_age_cards.size}))
    return notes + first_cycle_notes(observation)


def _unknown_ages(observation: Observation) -> Iterator[Note]:
    ages, service = observation.ages, observation.service
    parts = {"count": ages.unknown_cycles, "cards": ages.unknown_age_cards.size}
    if observation.selection.cycle != "planned" and usual_cycle(observation) == "planned":
        yield Note("unknown_age", parts, {"cycle": "planned"}, case="cycle")
    else:
        yield Note("unknown_age", parts, case="counters" if service.usual_run == "estimated" else "")
    if service.run == "estimated" and (excess := overstatement(observation) - 1) > NOTABLE_SHARE:
        yield Note("unaged_run", {"share": round(100 * (1 - observation.aged_share)), "percent": round(100 * excess)})


def overstatement(observation: Observation) -> float:
    """Return the flow over the exposure of known age, as a multiple of the flow over all of it."""
    counted = observation.counted_on_run if observation.selection.scale == "km" else observation.counted
    aged, share = observation.ages.cards.size, observation.aged_share
    return aged / int(counted.sum()) / share if aged and share else 1.0


def first_cycle_notes(observation: Observation) -> list[Note]:
    """Where repairs were entered only since the records began, old wagons' ages count from the build."""
    if observation.selection.cycle == "life":
        return []
    ages, service = observation.ages, observation.service
    limit = np.full(service.run_to.size, np.inf)
    overhauled, gaps = runs_between_overhauls(service)
    for model in observation.models:
        own = service.columns.wagons.model == model.id
        kept = gaps[own[overhauled]]  # a norm that was lowered lately says nothing of the earlier years
        limit[own] = FAR_PAST * max(model.overhaul_norm_km or np.inf, float(np.median(kept)) if kept.size else 0)
    is_first = np.isneginf(ages.cycles.begin[ages.segment_cycle]) & service.lifetime_known[ages.segments.unit]
    if service.track and observation.selection.scale == "km":
        is_first &= ages.cycles.origin[ages.segment_cycle] == 0  # else a counter gives the age
    cycle = ages.segment_cycle[is_first & (service.run_to > limit)[ages.segments.unit]]
    wagon = ages.cycles.wagon[cycle]
    run = service.runs.nearest(wagon, np.minimum(ages.cycles.end[cycle], service.windows.end[wagon]))
    return naming("overhauls_missing", observation, wagon[run > limit[wagon]])


def gap_notes(observation: Observation) -> list[Note]:
    """Return the note of a study that uses `Observation.without_gaps`."""
    return [Note("longest_spell")] if observation.service.windows.parts else []


def coverage_notes(entry: Floats, exit: Floats) -> list[Note]:
    """Warn if a curve that accumulates over age crosses ages at which no unit was observed."""
    share = unwatched(entry, exit) / exit.max() if exit.size else 0
    return [Note("unwatched_ages", {"percent": round(100 * share)})] if share > NOTABLE_SHARE else []


def sample_notes(failures: int, observation: Observation | None = None) -> list[Note]:
    """Warn if there are too few failures to fit a law. A sample with no observation was pasted in."""
    if not failures:
        case = "pasted" if observation is None else "placed" if observation.counted.any() else ""
        return [Note("no_failures", case=case)]
    return [Note("few_failures", {"count": failures})] if failures < FEW_FAILURES else []


def dispersion_notes(observed: Floats, expected: Floats) -> list[Note]:
    """Warn of overdispersion, given each wagon's cards and those that the fitted flow expects of it."""
    ratio = overdispersion(observed, expected)
    return [Note("overdispersed", {"factor": round(math.sqrt(ratio), 1)})] if ratio else []


def naming(code: str, observation: Observation, wagon: Indexes) -> list[Note]:
    """A note about these wagons, if there are any, with the first few of their numbers."""
    wagon = np.unique(wagon)
    if not wagon.size:
        return []
    numbers = observation.numbers(wagon[: MOST_NAMED + 1])
    return [Note(code, {"count": wagon.size, "wagons": first_few(numbers, MOST_NAMED)})]


def silence_notes(observation: Observation) -> list[Note]:
    return [note for model in observation.models for note in _silences(observation, model)]


def _silences(observation: Observation, model: WagonModel) -> Iterator[Note]:
    """Stretches at the period's ends that look as if this model's cards were not kept then.

    The default period is the whole office's, so it can be longer than one model's records.
    """
    service, selection = observation.service, observation.selection
    wagons, windows = service.columns.wagons, service.windows
    own = wagons.model == model.id
    own_cards = own[observation.cards.wagon] & ~observation.cards.excluded
    detected = observation.cards.detected[own_cards]
    if detected.size < SILENT_CARDS:
        return
    first, last = float(detected.min()), float(detected.max())

    def wagon_time(start: Floats | float, end: float, which: Flags) -> float:
        return float(np.maximum(np.minimum(windows.end, end) - np.fmax(windows.start, start), 0)[which].sum())

    cards, recorded = int((service.card_in_window & own_cards).sum()), wagon_time(first, last, own)
    if cards:
        least_time = max(NOTABLE_SHARE, SILENT_CARDS / cards) * recorded
    else:  # a month without a card is common in a small model, so its usual rate must have promised several
        served = np.fmin(wagons.retired * clock.DAY, last) - np.fmax(wagons.built * clock.DAY, first)
        least_time = SILENT_CARDS / detected.size * float(np.maximum(served, 0)[own].sum())
    if not np.isnan(observation.cards.month[own_cards]).all():
        first, last = first - MONTH_SECONDS, last + MONTH_SECONDS  # such a card may lie anywhere in its month
    first_day, last_day = map(clock.numbered_day, clock.days(np.array([detected.min(), detected.max()])).tolist())
    # Silence is no surprise from wagons younger than any that has failed, nor from those with an `observed_from`.
    built = wagons.built * clock.DAY
    youngest = np.fmin.reduce(detected - built[observation.cards.wagon[own_cards]])
    if wagon_time(built + youngest, first, own & np.isnan(wagons.observed_from)) > least_time:
        parts = {"model": model.name, "day": first_day, "start": selection.from_}
        yield Note("silent_start", parts, {"from": first_day.replace(day=1)} if cards else {})
    if wagon_time(last, np.inf, own) > least_time:
        parts = {"model": model.name, "day": last_day, "end": selection.to}
        yield Note("silent_end", parts, {"to": last_day} if cards else {})


def _early_service(observation: Observation) -> Iterator[Note]:
    """A start taken from the earliest card cuts off the failure-free youth of wagons that were watched from new."""
    selection, wagons = observation.selection, observation.service.columns.wagons
    older = (wagons.built < clock.day_number(selection.from_)) & np.isnan(wagons.observed_from)
    # Counters do not reach back to the build, and neither do the cards that are kept with them.
    if selection.start_assumed and older.all() and observation.service.usual_run == "measured":
        built = clock.numbered_day(float(wagons.built.min()))
        yield Note("start_assumed", {"start": selection.from_}, {"from": built})


def _stops_left_open(observation: Observation) -> Indexes:
    service, cards = observation.service, observation.cards
    repairs, idle = service.columns.repairs, service.columns.idle
    wagon = np.concatenate([repairs.wagon, idle.wagon, cards.wagon])
    start = np.concatenate([repairs.start, idle.start, cards.detected])
    unfinished = np.concatenate([np.isnan(repairs.finish), np.isnan(idle.finish), cards.in_repair])
    felt = unfinished & (start < service.windows.end[wagon]) & service.windows.present[wagon]
    return wagon[felt][service.recorded.moved_after(wagon[felt], start[felt])]
