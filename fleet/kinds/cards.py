"""Failure cards: one for each stop of a wagon."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.db.models import Case, F, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import clock, warranty
from fleet.batch import Batch, Fault
from fleet.claims import sending_deadline
from fleet.declaration import Guard, Implied, Recognised, Section, TimelineEvent, Titles, event_title, named_fields
from fleet.kinds.card_codes import arrange_codes
from fleet.kinds.card_filters import CARD_FILTERS
from fleet.kinds.phrases import BACK, CAUSE_GROUP, COMPONENT, COUNTERS, FAULT_CLASS, MODEL, OUT, RUN
from fleet.kinds.repairs import NamedRepairs
from fleet.kinds.runs import RunKind
from fleet.models import FailureCard, Office, PlannedRepair, RepairKind
from fleet.models.cards import CODE_FIELDS, STOP_FIELDS, effective_cause_group, effective_fault_class, stop_key
from fleet.models.runs import RUN_FIELDS
from fleet.rules import cards, dates
from fleet.rules.cautions import card_has_no_twin, restoration_is_past

MIDDLE_OF_MONTH = 15
LONGEST_SLIP = timedelta(days=31)  # by which a file may move a numbered card over the new year


class Cards(RunKind):
    name = "cards"
    route = "failure-cards"
    model = FailureCard
    columns = (
        "number",
        "detected_at",
        "card_no",
        "run_km",
        "fault_code",
        "component",
        "restoration_hours",
        "in_repair",
        "labour_hours",
        "cost",
        "cause_group",
        "dependent",
        "repeat",
        "damage",
        "symptoms",
        "conditions",
        "cause",
        "consequences",
        "parts_replaced",
        "parts_count",
        "onset",
        "origin",
        "persistence",
        "extent",
        "filled_by",
        "filled_on",
        "excluded_reason",
        *RUN_FIELDS[1:],
        "detected_month",
        "fault_code_2",
        "fault_code_3",
        "fault_class",
        "document_no",
        "return_document_no",
        "repair_type",
        "station",
        "repaired_by",
        "repair_started_at",
        "revealed_by",
    )
    inputs = named_fields(
        model=models.CharField(gettext_lazy("model"), max_length=100, blank=True),
        restored_at=models.DateTimeField(gettext_lazy("restored at"), null=True, blank=True),
        last_repair_on=models.DateField(gettext_lazy("last planned repair on"), null=True, blank=True),
        last_repair_kind=models.CharField(
            gettext_lazy("kind of the last repair"), max_length=20, choices=RepairKind.choices[1:], blank=True
        ),
        last_repair_enterprise=models.CharField(
            gettext_lazy("enterprise of the last repair"), max_length=200, blank=True
        ),
    )
    paths = {"model": "wagon__model__name"}
    inherited = ("run_km", "component", "cause_group", "fault_class")
    exported_in_force = {
        "component": gettext_lazy("Effective component"),
        "cause_group": gettext_lazy("Effective cause group"),
        "fault_class": gettext_lazy("Effective fault class"),
    }
    alternatives = {"detected_at": ("detected_month",)}

    key = ("wagon", "detected_at", "fault_code", "component", "detected_month")
    key_repeats = True  # one moment may have twin cards
    identifier = "card_no"
    dated_by = "detected_at"
    month_field = "detected_month"
    month_hides_day = True

    rules = (
        cards.restoration_is_consistent,
        cards.repair_starts_within_stop,
        cards.model_is_the_wagons,
        cards.last_repair_is_earlier,
        cards.was_filled_in_the_past,
    )
    cautions = (card_has_no_twin, restoration_is_past)
    excluded_by = "excluded_reason"
    guards = {
        "excluded_reason": Guard("fleet.exclude_failurecard", gettext_lazy("Only an engineer may exclude a card."))
    }

    listed = (
        "detected_at",
        "number",
        "card_no",
        "run_km",
        "fault_code",
        "component",
        "restoration_hours",
        "cost",
        "cause_group",
    )
    searched = (
        "wagon__number",
        "card_no",
        *CODE_FIELDS,
        "document_no",
        "station",
        "symptoms",
        "cause",
        "component__name",
        "component__name_uk",
        "code__component__name",
        "code__component__name_uk",
    )
    related = ("code__component",)
    filters = CARD_FILTERS
    tab_order = 0
    tools = {"merge-stops": gettext_lazy("Stops on several cards"), "blank-card": gettext_lazy("Blank failure card")}
    offered_in_lists = False
    form_template = "fleet/card_form.html"
    labels = {"last_repair_on": gettext_lazy("Date of the last repair")}  # the column's own name takes two lines
    hints = {
        "cause_group": gettext_lazy("If blank, that of the fault code, or else ordinary."),
        "fault_class": gettext_lazy("If blank, that of the fault code."),
        "detected_month": gettext_lazy("Only if the day is not known."),
    }

    titles = Titles({"fault", "detection"}, rank=2, unless={"run", "reading"})
    needs_telling_column = True
    adds_wagons = True
    phrases = {
        "card_no": ["card / number fault", "~number fault"],
        "document_no": [f"vu23 / number {OUT}"],
        "return_document_no": [f"vu36 / number {BACK}"],
        "detected_time": ["time fault|detection / wagon", f"~time vu23 / {OUT}"],
        "repair_started_time": ["time start repair"],
        "restoration_hours": [
            "time|duration restoration|repair|standstill / fault wagon whole",
            "standstill / repair wagon",
            "hours restoration|repair",
            "~duration",
        ],
        "restored_time": ["time end / repair restoration", f"~time vu36 / {BACK}"],
        "filled_on": ["date filled|card"],
        "last_repair_on": [
            "date last|planned|depot|overhaul / repair",
            "last repair|depot|overhaul / planned",
        ],
        "detected_at": [
            "date fault|detection / time wagon",
            "detection / fault",
            f"~date vu23 / time {OUT}",
            "~~date / time",
            "~~days",
        ],
        "detected_month": ["months fault|detection / year wagon", "~~months / year repair"],
        "repair_started_at": ["start repair / date time", "~~start / date time"],
        "restored_at": [
            "date restoration|end / time repair fault wagon since operation",
            "end repair|restoration / time",
            f"~date vu36 / time {BACK}",
            "~~restoration",
        ],
        "run_km": [*RUN, "run fault|detection / whole wagon date time reading"],
        **COUNTERS,
        "fault_code": ["code / fault first", "code first number / fault"],
        "fault_code_2": ["code second / fault number", "~~fault second"],
        "fault_code_3": ["code third / fault number", "~~fault third"],
        "fault_class": FAULT_CLASS,
        "component": [*COMPONENT, "~part / fault name"],
        "model": [*MODEL, "~kind wagon"],
        "in_repair": ["in repair / still wagon"],
        "labour_hours": ["labour / repair restoration spending whole time"],
        "cost": ["cost / repair restoration whole fault", "~price / repair"],
        "cause_group": CAUSE_GROUP,
        "dependent": ["dependent / fault only"],
        "repeat": ["repeat / fault only"],
        "damage": ["damage only"],
        "symptoms": ["symptom / fault description", "~description / fault", "~fault / name kind first"],
        "conditions": ["conditions / operation"],
        "cause": ["cause / fault description detection"],
        "consequences": ["consequence / fault"],
        "parts_count": ["count part / replaced piece", "number part replaced", "~count"],
        "parts_replaced": ["replaced / part piece name component"],
        "filled_by": ["who filled / card"],
        "last_repair_kind": ["kind last|planned / repair"],
        "last_repair_enterprise": ["enterprise last|planned / repair"],
        "repair_type": ["kind repair / reading", "~kind repair code"],
        "station": ["station detection|sending / name number fault wagon", "~~station / name"],
        "repaired_by": [
            "who restoration|repair",
            "~enterprise repair / name",
            "~~station repair / number",
            "~~repairer / name",
        ],
    }

    @property
    def exported(self) -> list[str]:
        return ["number", "model", *self.columns[1:]]

    def shown_text(self, record: Any, column: str) -> str:
        if column == "detected_at":
            return record.detected_text
        return ", ".join(record.codes) if column == "fault_code" else super().shown_text(record, column)

    def given_value(self, record: Any, column: str) -> Any:
        return None if column == "detected_at" and record.detected_month else super().given_value(record, column)

    def source(self, column: str) -> Any:
        if column == "detected_at":
            return Case(When(detected_month=None, then="detected_at"))
        return super().source(column)

    def in_force(self, column: str) -> Any:
        return Coalesce("component__name", "code__component__name") if column == "component" else self.sort_key(column)

    def sort_key(self, column: str) -> Any:
        keys = {
            "detected_at": F("detected_at"),
            "cause_group": effective_cause_group(),
            "fault_class": effective_fault_class(),
        }
        return keys[column] if column in keys else super().sort_key(column)

    def event(self, record: Any) -> TimelineEvent:
        title = event_title(self.noun, record.effective_component, record.known_code or record.fault_code)
        return TimelineEvent("card", title, record.detected_at, None, record.restoration_hours, record.in_repair)

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        """The first section has what nearly every card has, in the order in which it is typed."""
        run, other_runs = self.run_layout(record, typed)
        rest = {
            _("What happened"): ("symptoms", "conditions", "cause", "consequences"),
            _("Repair"): ("parts_replaced", "parts_count"),
            _("Classes"): ("onset", "origin", "persistence", "extent", "revealed_by"),
            _("Last planned repair, if it is not on record"): (
                "last_repair_on",
                "last_repair_kind",
                "last_repair_enterprise",
            ),
            _("Record"): ("filled_by", "filled_on", "excluded_reason"),
        }
        notices = ("document_no", "station", "repair_type", "repaired_by", "repair_started_at", "restored_at")
        return [
            Section(
                ("number", "detected_at", run, "fault_code", "component", "restoration_hours", "labour_hours", "cost")
            ),
            Section(("fault_code_2", "fault_code_3", "cause_group", "card_no")),
            Section(("in_repair", "dependent", "repeat", "damage")),
            other_runs,
            Section(
                (*notices, "return_document_no", "fault_class", "detected_month"), fold=_("Notices ВУ-23 and ВУ-36")
            ),
            *(Section(names, title, _("The rest of the card"), bool(record.pk)) for title, names in rest.items()),
        ]

    def form_context(self, record: Any) -> dict[str, Any]:
        if not record.pk:
            return {}
        is_chargeable = FailureCard.objects.filter(warranty.is_chargeable(), pk=record.pk).exists()
        claim_by = sending_deadline(record.detected_at, Office.current())
        passed_on = claim_by if claim_by < clock.today() else None
        return {"cover": warranty.cover_of(record), "is_chargeable": is_chargeable, "deadline_passed_on": passed_on}

    def form_defaults(self, author: str) -> dict[str, Any]:
        return {"filled_by": author, "filled_on": clock.today()}

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        """A new end of the repair closes the card and replaces its hours. A day replaces a month, and the reverse."""
        if values.get("restored_at"):
            values = {"restoration_hours": None} | values
        if not record.pk:
            return values
        if values.get("restored_at") or values.get("restoration_hours") is not None:
            values = {"in_repair": False} | values
        month = values.get("detected_month", record.detected_month)
        if values.get("detected_at") not in (None, record.detected_at):
            return values | {"detected_month": None} if month == record.detected_month else values
        if month or (record.detected_month and "detected_at" not in values):
            return values | {"detected_at": None}
        return values

    def complete(self, batch: Batch) -> list[Fault]:
        # A merged card's later codes were its twins' first, where 0 is a code like any other.
        faults = [] if any(batch["merged_codes"]) else arrange_codes(batch)
        faults += _date_by_months(batch)
        if any(batch["restored_at"]):
            # A day that stands for its month would give hours that nobody measured.
            rows = batch.rows("restoration_hours", "detected_at", "restored_at", "detected_month")
            batch.columns["restoration_hours"] = [
                clock.hours_between(start, end) if hours is None and start and end and not month else hours
                for hours, start, end, month in rows
            ]
        return faults

    def match_key(self, values: list[Any]) -> tuple[Any, ...]:
        wagon, detected_at, code, component, month = values
        return wagon, month or detected_at, code or None, component

    def telling_fields(self, key: tuple[Any, ...]) -> Sequence[str]:
        """A wagon can fail twice in a month with one code, so there another run is another stop."""
        return () if isinstance(key[1], datetime) else RUN_FIELDS

    def identifier_clash(self, given: Batch, index: int, stored: Mapping[str, Any]) -> str | None:
        """Another wagon or another day of the year may be a correction. Anything more is another failure."""
        day, given_day = clock.day_of(stored["detected_at"]), clock.day_of(given["detected_at"][index])
        is_near = day.year == given_day.year or abs(day - given_day) <= LONGEST_SLIP
        if day == given_day or (is_near and stored["wagon"] == given["wagon"][index]):
            return None
        message = _(
            "Card %(number)s is on record for another failure, of %(day)s. Give this one its own number, or, if "
            "numbers start again each year, read the column as the number of the notice ВУ-23 (document_no)."
        )
        return message % {"number": given["card_no"][index], "day": clock.day_text(day)}

    def recognise(self, given: Batch) -> Recognised:
        """A row stands for a merged card if it is of the same stop and brings no new fault code."""
        merged = FailureCard.objects.exclude(merged_codes="").values_list("merged_codes", *STOP_FIELDS, *CODE_FIELDS)
        size = len(STOP_FIELDS)
        codes = {stop_key(row[:size]): {*gathered.split(", "), *row[size:]} for gathered, *row in merged}
        wagons, absorbed = {key[0] for key in codes if key}, set()
        for index, row in enumerate(given.rows(*STOP_FIELDS, *CODE_FIELDS) if wagons else ()):
            known = codes.get(key) if row[0] in wagons and (key := stop_key(row[:size])) else None
            if known and known.issuperset(filter(None, row[size:])):
                absorbed.add(index)
        return Recognised(absorbed=absorbed)

    def updated(self, stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
        """A restoration time ends a stored "still in repair", and a day replaces a stored month."""
        record = super().updated(stored, given) | {"detected_month": given.get("detected_month")}
        if given.get("in_repair") is None and given.get("restoration_hours") is not None:
            record["in_repair"] = False
        return record

    def inputs_naming(self, implied: Any) -> dict[str, Any]:
        if not (isinstance(implied, PlannedRepair) and implied.named_only):
            return {}
        day = clock.day_of(implied.started_at)
        return {"last_repair_on": day, "last_repair_kind": implied.kind, "last_repair_enterprise": implied.enterprise}

    def implying(self, given: Batch) -> set[int]:
        if not any(given["last_repair_on"]):
            return set()
        repairs, rows = NamedRepairs(given["wagon"]), enumerate(given.rows("wagon", "last_repair_on"))
        return {index for index, (wagon, day) in rows if day and not repairs.on(wagon, day)}

    def implied(self, stored: Batch) -> list[Implied]:
        if not any(stored["last_repair_on"]):
            return []
        repairs = NamedRepairs(stored["wagon"])
        for wagon, day, kind, by in stored.rows(
            "wagon", "last_repair_on", "last_repair_kind", "last_repair_enterprise"
        ):
            if day:
                repairs.add(wagon, day, kind or RepairKind.DEPOT.value, by or "")
        message = _("New planned repairs, named by the cards: %(count)s.") % {"count": len(repairs.rows)}
        return [Implied(repairs.batch(), "repairs_added", message)] if repairs.rows else []


def _date_by_months(batch: Batch) -> list[Fault]:
    """Put a card that gives only its month at noon mid-month, or as near to it as its wagon's service allows.

    A card that gives its day as well is dated by the day.
    """
    moments, months = list(batch.cells("detected_at")), list(batch.cells("detected_month"))
    if all(moments) and not any(months):
        return []
    service, today, faults = dates.service_of(set(batch["wagon"])), clock.today(), []
    for index, (wagon, repair_started_at) in enumerate(batch.rows("wagon", "repair_started_at")):
        moment, month = moments[index], months[index]
        if moment and month:
            months[index] = None
            if clock.day_of(moment).replace(day=1) != month:
                faults.append(Fault(index, "detected_month", dates.outside_month(moment, month)))
        elif month:
            moments[index] = clock.instant_of(service[wagon].nearest_day(month.replace(day=MIDDLE_OF_MONTH), today))
            if repair_started_at and clock.start_of(month) <= repair_started_at < moments[index]:
                moments[index] = repair_started_at
        elif not moment:
            faults.append(Fault(index, "detected_at", _("Give the date or the month.")))
    batch.columns |= {"detected_at": moments, "detected_month": months}
    return faults


CARDS = Cards()
