"""What the messages say, in the active language."""

from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.views.attention import needs_attention
from fleet import alerts, clock
from fleet.demo import storage as demo
from fleet.kinds import CARDS
from fleet.models import FailureCard, Office
from relsite.mail.models import MailServer
from relsite.mail.smtp import Letter

NEWS_DAYS = 90  # an import of past years is no news
MOST_LISTED = 20


def critical_cards() -> list[FailureCard]:
    """Return the recent critical cards of real wagons that nobody has acknowledged."""
    since = clock.start_of(clock.today() - timedelta(NEWS_DAYS))
    recent = alerts.critical_cards().filter(detected_at__gte=since, wagon__model__simulated=False)
    return list(alerts.unacknowledged(recent))


def critical(server: MailServer, cards: list[FailureCard]) -> Letter:
    lines = []
    for card in cards[:MOST_LISTED]:
        facts = [
            card.detected_text,
            f"{card.wagon} ({card.wagon.model})",
            ", ".join(card.codes),
            card.station,
            card.consequences,
        ]
        lines += [_item(*facts), _link(server, reverse("record", args=[CARDS.route, card.pk]))]
    if len(cards) == 1:
        subject = _("Critical failure of wagon %(number)s") % {"number": cards[0].wagon}
    else:
        subject = _("Critical failures: %(count)s") % {"count": len(cards)}
    return _letter(server, subject, [*lines, *_rest(server, len(cards) - MOST_LISTED, reverse("dashboard"))])


def digest(server: MailServer) -> Letter:
    """It is sent even when it is empty, so that silence means a fault."""
    lines = []
    for topic in needs_attention():
        lines += [f"{topic.title} ({topic.count})", topic.remark]
        for item in topic.items:
            lines += [_item(item.subject, item.text), _link(server, item.url)]
        lines += [*_rest(server, topic.count - len(topic.items), topic.url), "\n"]
    if lines and demo.is_loaded():
        lines.append(_("Models named SIM-… are a simulated fleet: none of their records is real."))
    subject = _("What needs attention on %(day)s") % {"day": clock.day_text(clock.today())}
    return _letter(server, subject, lines or [_("Nothing needs attention.")])


def _letter(server: MailServer, subject: str, lines: list[str]) -> Letter:
    footer = [Office.current().name, _("To change or stop these messages, open Notifications in Relsite.")]
    footer.append(_link(server, reverse("notifications")).strip())
    body, signature = ("\n".join(filter(None, part)).replace("\n\n\n", "\n\n").strip() for part in (lines, footer))
    return Letter(f"Relsite: {subject}", f"{subject}\n\n{body}\n\n-- \n{signature}\n")


def _item(*facts: str) -> str:
    """One line, whatever line breaks users typed."""
    return "- " + " ".join(" · ".join(str(fact) for fact in facts if fact).split())


def _rest(server: MailServer, count: int, path: str) -> list[str]:
    return [_item(_("and %(count)s more") % {"count": count}), _link(server, path)] if count > 0 else []


def _link(server: MailServer, path: str) -> str:
    site = (server.site_address or settings.PUBLIC_URL or "").rstrip("/")
    return f"  {site}{path}" if site and path else ""
