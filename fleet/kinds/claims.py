"""Warranty claims: one for each card and liable party."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import clock, membership, names, warranty
from fleet.batch import Batch, Fault
from fleet.claims import OPEN, PartySums, sending_deadline, sums_by_party
from fleet.declaration import Kind, Section, named_fields
from fleet.kinds.card_filters import code_filter
from fleet.models import Claim, ClaimStatus, FailureCard, Office
from fleet.models.claims import CLAIM_PARTS, effective_claimed
from fleet.rules import claims

HOURS_A_DAY = 24
STATUS_DATES: dict[str, str] = {ClaimStatus.SENT: "sent_on", ClaimStatus.PAID: "paid_on"}
SUMS = (*CLAIM_PARTS, "days_lost", "claimed")


class Claims(Kind):
    name = "claims"
    route = "claims"
    model = Claim
    columns = (
        "card",
        "party",
        "status",
        "act_no",
        "act_on",
        "sent_on",
        "deadline_on",
        "repair_cost",
        "haulage_cost",
        "days_lost",
        "downtime_cost",
        "claimed",
        "paid",
        "paid_on",
        "findings",
        "answer",
    )
    inputs = named_fields(
        card_no=models.CharField(gettext_lazy("card number"), max_length=50, blank=True),
        number=models.CharField(gettext_lazy("wagon number"), max_length=40, blank=True),
        failed_at=models.DateTimeField(gettext_lazy("date of the failure"), null=True, blank=True),
    )
    paths = {"card_no": "card__card_no", "number": "card__wagon__number", "failed_at": "card__detected_at"}
    alternatives = {"card": ("card_no",)}
    inherited = ("claimed",)
    key = ("card", "party")
    rules = (claims.party_is_claimed_once, claims.dates_follow_the_failure, claims.sums_agree)
    least_role = "clerk"
    telling_columns = frozenset({"party", "claimed", "paid", "deadline_on"})

    listed = ("party", "number", "failed_at", "act_no", "status", "deadline_on", "claimed", "paid")
    searched = ("party", "act_no", "findings", "answer", "card__card_no", "card__wagon__number")
    filtered_by = ("party", "status")
    filters = {"fault_code": code_filter("card__")}
    ordering = ("-id",)
    has_period = True
    period_label = gettext_lazy("Failed from")
    offered_in_lists = False
    tab_order = 55
    tools = {"warranty": gettext_lazy("What can be claimed")}
    form_template = "claims/claim_form.html"
    list_template = "claims/register.html"
    hints = {
        "party": gettext_lazy("If blank, whoever's warranty the card falls under."),
        "claimed": gettext_lazy("If blank, the total of the three sums."),
        "deadline_on": gettext_lazy("For sending a draft, and then for the party's answer."),
    }

    def in_group(self, name: str, first: date | None, last: date | None) -> Q:
        day = membership.day_of("card__detected_at", is_timed=True)
        return membership.in_group(name, "card__wagon", day, day)

    @property
    def form_columns(self) -> list[str]:
        return [*self.columns, "card_no"]

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        card = Section(("card_no", "card"), fold=_("Move it to another card") if record.pk else "")
        sections = [
            Section(("party", "status", "sent_on", "deadline_on", "act_no", "act_on", "findings")),
            Section(("repair_cost", "haulage_cost", "days_lost", "downtime_cost", "claimed"), _("Sums")),
            Section(("paid", "paid_on", "answer"), _("Outcome")),
        ]
        return [*sections, card] if record.pk else [card, *sections]

    def form_context(self, record: Any) -> dict[str, Any]:
        if not record.pk:
            return {}
        return {"cover": warranty.cover_of(record.card), "is_overdue": _is_overdue(record)}

    def list_context(self, records: QuerySet[Any]) -> dict[str, Any]:
        parties = sums_by_party(records)
        totals = map(sum, zip(*(astuple(each)[1:] for each in parties), strict=True))
        return {"parties": parties, "total": PartySums("", *totals)}  # type: ignore[arg-type]

    def shown_text(self, record: Any, column: str) -> str:
        if column == "failed_at":
            return record.card.detected_text.partition(" ")[0]
        text = super().shown_text(record, column)
        return f"{text} ({_('overdue')})" if column == "deadline_on" and _is_overdue(record) else text

    def sort_key(self, column: str) -> Any:
        return effective_claimed() if column == "claimed" else super().sort_key(column)

    def in_period(self, records: QuerySet[Any], first: date | None, last: date | None) -> QuerySet[Any]:
        if first:
            records = records.filter(card__detected_at__gte=clock.start_of(first))
        return records.filter(card__detected_at__lte=clock.last_moment_of(last)) if last else records

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        """Sending or paying a claim dates it today, and sending moves its deadline to that of the answer."""
        if not record.pk:
            return {"status": ""} | values  # `complete` then chooses it by the dates and sums
        if not values.get("card"):
            numbered = values.get("card_no") and FailureCard.objects.filter(card_no=values["card_no"]).first()
            values = values | {"card": numbered or record.card}
        status, changes = values.get("status"), {}
        dated_by = STATUS_DATES.get(status or "")
        if dated_by and status != record.status:
            day = changes[dated_by] = values.get(dated_by, getattr(record, dated_by)) or clock.today()
            if status == ClaimStatus.SENT and values.get("deadline_on", record.deadline_on) == record.deadline_on:
                changes["deadline_on"] = day + timedelta(days=Office.current().answer_days)
        return values | changes

    def complete(self, batch: Batch) -> list[Fault]:
        batch.columns |= {name: list(batch.cells(name)) for name in self.columns}
        faults = list(_find_cards(batch))
        faulty = {fault.index for fault in faults}
        ids = {index: pk for index, pk in enumerate(batch["card"]) if index not in faulty}
        stored = FailureCard.objects.in_bulk(set(ids.values()))
        cards = {index: stored[pk] for index, pk in ids.items()}
        return faults + list(_fill_blanks(batch, cards))


def _is_overdue(claim: Claim) -> bool:
    return claim.status in OPEN and bool(claim.deadline_on and claim.deadline_on < clock.today())


def _find_cards(batch: Batch) -> Iterator[Fault]:
    """A card's number and its wagon must be those of its id, since ids differ from one database to another."""
    ids, card_numbers = batch.columns["card"], batch.cells("card_no")
    numbered = dict(
        FailureCard.objects.filter(card_no__in=set(filter(None, card_numbers))).values_list("card_no", "id")
    )
    for index, card_no in enumerate(card_numbers):
        if card_no and card_no not in numbered:
            yield Fault(index, "card_no", _("There is no card with the number %(number)s.") % {"number": card_no})
        elif card_no and ids[index] not in (None, numbered[card_no]):
            yield Fault(index, "card_no", _("This is not the number of the card that has that id."))
        elif card_no:
            ids[index] = numbered[card_no]
        elif ids[index] is None:
            yield Fault(index, "card_no", _("Give the card's number or its id."))
    wagons = dict(FailureCard.objects.filter(id__in=set(ids) - {None}).values_list("id", "wagon"))
    # An import has already turned each wagon's number into its id.
    typed = {each: names.wagon_number(each) for each in batch.cells("number") if isinstance(each, str)}
    known = names.wagon_ids(typed.values())
    for index, (pk, wagon) in enumerate(zip(ids, batch.cells("number"), strict=True)):
        if pk and wagon and wagons[pk] != (known.get(typed[wagon]) if wagon in typed else wagon):
            yield Fault(index, "number", _("The card is of another wagon."))


def _fill_blanks(batch: Batch, cards: dict[int, FailureCard]) -> Iterator[Fault]:
    """A row that stands for a stored claim gets no defaults, which would overwrite what is stored."""
    columns, office = batch.columns, Office.current()
    stored = list(Claim.objects.filter(card__in=cards.values()).order_by("id").values_list("card", "party"))
    claimed_from, keys = dict(stored), {(card, names.folded(party)) for card, party in stored}
    blank = [index for index in cards if not columns["party"][index]]
    covers = warranty.covers([warranty.failure_of(cards[index]) for index in blank])
    for index, cover in zip(blank, covers, strict=True):
        earlier = None if batch["id"][index] else claimed_from.get(cards[index].pk)
        columns["party"][index] = earlier or (cover.party if cover else "")
        if not columns["party"][index]:
            yield Fault(index, "party", _("The records name no party whose warranty covers this card. Enter one."))
    for index, card in cards.items():
        row = {name: values[index] for name, values in columns.items()}
        defaults: dict[str, Any] = {"status": ClaimStatus.PAID if row["paid"] else ClaimStatus.DRAFT}
        if not row.get("id"):
            is_stored = (card.pk, names.folded(row["party"])) in keys
            defaults = {} if is_stored else defaults | _of_new_claim(row, card, office)
        for name, value in defaults.items():
            if row[name] in (None, ""):
                columns[name][index] = value


def _of_new_claim(row: dict[str, Any], card: FailureCard, office: Office) -> dict[str, Any]:
    answer_due = row["sent_on"] and row["sent_on"] + timedelta(days=office.answer_days)
    defaults: dict[str, Any] = {"deadline_on": answer_due or sending_deadline(card.detected_at, office)}
    if row["sent_on"] and not row["paid"]:
        defaults["status"] = ClaimStatus.SENT
    if all(row[name] is None for name in SUMS):
        defaults["repair_cost"] = card.cost
        if card.restoration_hours:
            days = defaults["days_lost"] = round(card.restoration_hours / HOURS_A_DAY, 1)
            if office.downtime_day_cost:
                defaults["downtime_cost"] = round(office.downtime_day_cost * Decimal(str(days)), 2)
    return defaults


CLAIMS = Claims()
