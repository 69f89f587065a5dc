"""What needs someone now, in the active language. The front page and the digest both list it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from html import unescape
from typing import Any
from urllib.parse import urlencode

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import strip_tags
from django.utils.translation import gettext as _

from analysis.studies.overview import MOST_LISTED
from analysis.units import units_of
from analysis.views import warming
from analysis.views.overviews import WHEEL_DAYS, Row, model_rows, worn_wheels
from fleet import alerts, claims, clock
from fleet.caching import until_any_write
from fleet.models import Acknowledgement, FailureCard, FaultCode, Office, PlannedRepair
from fleet.notation.numbers import number_text

CRITICAL_DAYS = 365
SHOWN = 4
LONGEST_SUBJECT = 500


@dataclass(frozen=True)
class Item:
    subject: str  # a wagon's number, a model or a party
    url: str
    template: str  # in templates/today/items/
    values: dict[str, Any]
    alert: str = ""  # the key under which it can be acknowledged

    @property
    def html(self) -> str:
        return render_to_string(f"today/items/{self.template}.html", self.values)

    @property
    def text(self) -> str:
        return " ".join(unescape(strip_tags(self.html)).split())

    @property
    def acknowledge_url(self) -> str:
        subject = f"{self.subject}: {self.text}"[:LONGEST_SUBJECT]
        query = {"alert": self.alert, "subject": subject, "next": reverse("dashboard")}
        return reverse("add", args=["acknowledgements"], query=query)


@dataclass(frozen=True)
class Topic:
    name: str
    title: str
    count: int
    url: str  # of the whole list
    items: list[Item]  # the most urgent, at most MOST_LISTED
    remark: str = ""
    is_alert: bool = False

    @property
    def shown(self) -> list[Item]:
        return self.items[:SHOWN]

    @property
    def folded(self) -> list[Item]:
        return self.items[SHOWN:]


def needs_attention(rows: list[Row] | None = None) -> list[Topic]:
    """Return the topics that have anything in them, the gravest first. Acknowledged alerts are left out."""
    rows = model_rows() if rows is None else rows
    topics = [
        _critical(rows),
        _rises(rows),
        _in_repair(rows),
        _due(rows),
        _wheels(),
        _claims(),
        _unclaimed(rows),
        _actions(),
        _requirements(rows),
        _norms(rows),
    ]
    return [topic for topic in topics if topic and topic.count]


@warming.register
def warm_topics() -> Iterator[warming.Step]:
    yield needs_attention


def _topic(name: str, title: str, url: str, items: list[Item], **more: Any) -> Topic:
    return Topic(name, title, more.pop("count", len(items)), url, items[:MOST_LISTED], **more)


def _record(route: str, record: Any) -> str:
    return reverse("record", args=[route, record.pk])


def _days_since(moment: date) -> int:
    return (clock.today() - clock.day_of(moment)).days


def _critical(rows: list[Row]) -> Topic:
    since = min((row.selection.to for row in rows), default=clock.today()) - timedelta(days=CRITICAL_DAYS)

    def read() -> tuple[int, list[FailureCard], dict[str, FaultCode]]:
        cards = alerts.unacknowledged(alerts.critical_cards()).filter(detected_at__gte=clock.start_of(since))
        return (
            cards.count(),
            list(cards[:MOST_LISTED]),
            FaultCode.objects.filter(critical=True).in_bulk(field_name="code"),
        )

    count, cards, codes = until_any_write((__name__, since), read)
    items = [
        Item(
            card.wagon.number,
            _record("failure-cards", card),
            "critical",
            {"card": card, "codes": [codes[code] for code in card.codes if code in codes]},
            alerts.card_key(card.id),
        )
        for card in cards
    ]
    remark = _("Since %(day)s, not yet acknowledged.") % {"day": clock.day_text(since)}
    url = reverse("list", args=["failure-cards"], query={"state": "unacknowledged", "from": since})
    return _topic("critical", _("Critical cards"), url, items, count=count, remark=remark, is_alert=True)


def _rises(rows: list[Row]) -> Topic:
    def found() -> Iterator[Item]:
        for row in rows:
            for alert in row.overview.alerts.current:
                key = alerts.rise_key(alert.model, alert.component, alert.first_day)
                yield Item(row.model.name, f"{reverse('alerts')}?{row.query}", "rise", {"alert": alert}, key)

    items = list(found())
    answered = set(Acknowledgement.objects.filter(alert__in=[each.alert for each in items]).values_list("alert"))
    items = [each for each in items if (each.alert,) not in answered]
    return _topic("rises", _("Failures that have risen"), reverse("alerts"), items, is_alert=True)


def _in_repair(rows: list[Row]) -> Topic:
    """List each wagon once, by its earliest open card or planned repair."""
    ids = [each for row in rows for each in row.overview.in_repair]
    cards = FailureCard.objects.filter(id__in=ids).values_list("detected_at", "wagon__number", "id", "fault_code")
    repairs = PlannedRepair.objects.filter(finished_at=None, named_only=False, wagon__retired_on=None)
    stops = [(*each, "failure-cards") for each in cards]
    stops += [(*each, "planned-repairs") for each in repairs.values_list("started_at", "wagon__number", "id", "kind")]
    earliest = {stop[1]: stop for stop in sorted(stops, reverse=True)}
    items = []
    for start, number, pk, detail, route in sorted(earliest.values())[:MOST_LISTED]:
        what = PlannedRepair(kind=detail).get_kind_display() if route == "planned-repairs" else None
        values = {"start": start, "days": _days_since(start), "repair": what, "code": detail}
        items.append(Item(number, reverse("record", args=[route, pk]), "in_repair", values))
    url = reverse("list", args=["wagons"], query={"state": "in_repair"})
    return _topic("in_repair", _("Wagons in repair"), url, items, count=len(earliest), remark=_("The longest first."))


def _due(rows: list[Row]) -> Topic | None:
    fleet = [(row, row.overview.due) for row in fleet_rows(rows) if row.overview.due]
    if not fleet:
        return None
    units = units_of(rows[0].overview.indicators, "")
    events = sorted((each for _row, due in fleet for each in due.wagons), key=lambda each: each.due_on)
    items = [
        Item(each.number, reverse("wagon", args=[each.wagon]), "due", {"each": each, "units": units})
        for each in events[:MOST_LISTED]
    ]
    overdue, coming = sum(due.overdue for _row, due in fleet), sum(due.coming for _row, due in fleet)
    row, due = fleet[0]
    remark = _("Overdue on %(day)s: %(overdue)s. Due by %(until)s: %(coming)s.") % {
        "day": clock.day_text(row.selection.to),
        "overdue": number_text(overdue),
        "until": clock.day_text(due.until),
        "coming": number_text(coming),
    }
    url = f"{reverse('due-repairs')}?{urlencode(row.asked)}"
    return _topic("due", _("Due repairs"), url, items, count=overdue + coming, remark=remark)


def _wheels() -> Topic | None:
    if not (wear := worn_wheels()):
        return None
    units = units_of(wear, "")
    soon = [
        each
        for each in wear.wagons
        if each.at_limit or (each.before_repair and (each.reaches_on or date.max) <= wear.until)
    ]
    items = [
        Item(each.number, f"{reverse('wagon', args=[each.wagon])}#wheels", "wheel", {"each": each, "units": units})
        for each in soon
    ]
    remark = _("At a limit on %(day)s: %(now)s. Reaching one by %(until)s, before their planned repair: %(soon)s.") % {
        "day": clock.day_text(wear.selection.to),
        "now": number_text(wear.at_limit),
        "until": clock.day_text(wear.until),
        "soon": number_text(wear.preventable),
    }
    url = reverse("wheel-wear", query={"days": WHEEL_DAYS})
    count = wear.at_limit + wear.preventable
    return _topic("wheels", _("Wheels near their limit"), url, items[:count], count=count, remark=remark)


def _claims() -> Topic:
    near = claims.near_deadline()
    items = [
        Item(each.card.wagon.number, _record("claims", each), "claim", {"claim": each, "today": clock.today()})
        for each in near[:MOST_LISTED]
    ]
    url = reverse("list", args=["claims"], query={"sort": "deadline_on"})
    return _topic("claims", _("Claims near their deadline"), url, items, count=near.count())


def _unclaimed(rows: list[Row]) -> Topic:
    found = [
        (row.unclaimed.next_deadline_on, row, row.unclaimed)
        for row in rows
        if row.unclaimed and row.unclaimed.next_deadline_on
    ]
    items = [
        Item(row.model.name, f"{reverse('warranty')}?{row.query}", "unclaimed", {"total": total})
        for _day, row, total in sorted(found, key=lambda each: each[0])
    ]
    count = sum(total.open_cards for _day, _row, total in found)
    return _topic("unclaimed", _("Warranty cards with no claim"), reverse("warranty"), items, count=count)


def _actions() -> Topic:
    near = claims.actions_near_due_date()
    items = [
        Item(each.name, _record("corrective-actions", each), "action", {"action": each, "today": clock.today()})
        for each in near[:MOST_LISTED]
    ]
    url = reverse("list", args=["corrective-actions"], query={"sort": "due_on"})
    return _topic("actions", _("Corrective actions due"), url, items, count=near.count())


def _requirements(rows: list[Row]) -> Topic:
    items = [
        Item(row.model.name, f"{reverse('requirements')}?{row.query}", "requirement", {"each": each})
        for row in rows
        for each in row.overview.requirements.not_met
    ]
    return _topic("requirements", _("Requirements not met"), reverse("requirements"), items)


def _norms(rows: list[Row]) -> Topic:
    costly = [row for row in rows if row.overview.norm_is_costly]
    currency = Office.current().currency if costly else ""
    items = [
        Item(
            row.model.name,
            f"{reverse('overhaul')}?{row.query}",
            "norm",
            {"result": row.overview.overhaul, "currency": currency},
        )
        for row in costly
    ]
    remark = _("By the classical optimum. Check the repair strategy before changing a norm.")
    url = f"{reverse('strategy')}?{costly[0].query}" if costly else ""
    return _topic("norms", _("Costly norms"), url, items, remark=remark)


def fleet_rows(rows: list[Row]) -> list[Row]:
    """Return the rows of the whole fleet, which holds simulated models only while there are no real ones."""
    return [row for row in rows if not row.model.simulated] or rows
