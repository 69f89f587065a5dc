"""Sending what is due. Every server process does this, and a lock on the subscription lets only one send a message.

Nothing is queued. A message is written when it is sent, so one that waited for the mail server is not out of date.
"""

from collections.abc import Callable
from datetime import timedelta
from functools import cache, partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from fleet import disk
from relsite.database import gate
from relsite.mail import letters, smtp
from relsite.mail.models import MailServer, Subscription

LONGEST_WAIT_MINUTES = 30


def send_due() -> None:
    with gate.shared():
        server = MailServer.current()
        if not server.host or disk.is_full():  # what was sent could not be recorded
            return
        critical_cards = cache(letters.critical_cards)
        for subscription in _ready().filter(critical=True):
            if untold := [card for card in critical_cards() if card.pk not in subscription.told_cards]:
                told = [*subscription.told_cards, *(card.pk for card in untold)]
                _deliver(server, subscription, partial(letters.critical, server, untold), told_cards=told)
        now = timezone.localtime()
        for subscription in _ready():
            if subscription.digest_is_due(now, server.digest_hour):
                _deliver(server, subscription, partial(letters.digest, server), digest_sent_on=now.date())


def _ready() -> QuerySet[Subscription]:
    return Subscription.active().exclude(retry_at__gt=timezone.now()).order_by("pk")


def _deliver(server: MailServer, read: Subscription, write: Callable[[], smtp.Letter], **progress: object) -> None:
    """Send the letter and record `progress`, unless another process has dealt with the subscription since `read`."""
    with translation.override(read.language):
        letter = write()
    row = Subscription.objects.filter(pk=read.pk)
    with transaction.atomic():
        unchanged = row.filter(address=read.address, sent_at=read.sent_at, retry_at=read.retry_at)
        if not unchanged.select_for_update(skip_locked=True).first():
            return
        try:
            with transaction.atomic():  # recorded first, so that a database that cannot write causes no repeats
                row.update(sent_at=timezone.now(), failure="", attempts=0, retry_at=None, **progress)
                smtp.send(server, read.address, letter)
        except smtp.NotSentError as error:
            wait = timedelta(minutes=min(2**read.attempts, LONGEST_WAIT_MINUTES))
            row.update(failure=str(error), attempts=read.attempts + 1, retry_at=timezone.now() + wait)
