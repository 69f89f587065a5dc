"""Digests and critical cards, through a real SMTP server on loopback."""

import asyncio
import email
import email.policy
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.db import connection
from django.utils import timezone

from fleet import alerts, clock
from fleet.demo import storage, truth
from fleet.models import Acknowledgement, FailureCard
from relsite.accounts.models import User
from relsite.mail import letters
from relsite.mail.delivery import send_due
from relsite.mail.models import MailServer, Subscription
from tests.outside import tls_server
from tests.records import load
from tests.running import ROOT, Installation, free_port, wait_until

CHECKING_OFTEN = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from relsite import cli
cli.set_up_django()
from relsite import chores
chores.MAIL_CHECK_SECONDS = 0.1
sys.exit(cli.main())
"""


class Inbox:
    def __init__(self, seconds_to_accept=0):
        self.seconds_to_accept = seconds_to_accept
        self.port, self.messages, self.controller = free_port(), [], None

    def start(self, **options):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60, **options)
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
        self.controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        await asyncio.sleep(self.seconds_to_accept)
        return "250 OK"

    @property
    def recipients(self):
        return [message["To"] for message in self.messages]


@pytest.fixture
def inbox(db):
    made = Inbox()
    made.start()
    MailServer.objects.create(
        pk=1,
        host="127.0.0.1",
        port=made.port,
        security="none",
        sender="relsite@example.org",
        digest_hour=0,
        site_address="http://depot.example.org/",
    )
    yield made
    made.stop()


def subscribe(name, **wishes):
    user = User.objects.create(username=name)
    return Subscription.objects.create(user=user, address=f"{name}@example.org", **wishes)


def critical_card(wagon, days_ago=1):
    load("fault_code,description,critical\n205,broken side frame,yes")
    load(f"number,detected_at,fault_code\n{wagon},{clock.today() - timedelta(days_ago)},205")
    return FailureCard.objects.latest("id")


def test_a_digest_goes_once_a_day_in_each_users_language(inbox, wagon):
    card = critical_card(wagon)
    subscribe("ann", digest="daily")
    subscribe("olha", digest="daily", language="uk")
    subscribe("silent")
    User.objects.filter(pk=subscribe("left", digest="daily").user_id).update(is_active=False)
    send_due()
    send_due()
    assert inbox.recipients == ["ann@example.org", "olha@example.org"]
    english, ukrainian = inbox.messages
    assert "What needs attention" in english["Subject"]
    assert "Що потребує уваги" in ukrainian["Subject"]
    assert wagon in ukrainian.get_content()
    assert f"http://depot.example.org/records/failure-cards/{card.pk}/" in english.get_content()
    Subscription.objects.update(digest_sent_on=clock.today() - timedelta(5))
    send_due()
    assert len(inbox.messages) == 4


@pytest.mark.parametrize(
    ("frequency", "sent", "now", "due"),
    [
        ("daily", 1, (2, 6), False),
        ("daily", 1, (2, 7), True),
        ("daily", 2, (2, 23), False),
        ("weekly", 1, (7, 23), False),
        ("weekly", 1, (8, 6), False),
        ("weekly", 1, (8, 7), True),
        ("weekly", 1, (10, 0), True),  # the computer was off on Monday
        ("weekly", 10, (14, 12), False),
        ("never", 1, (9, 12), False),
    ],
)
def test_when_a_digest_is_due(frequency, sent, now, due):
    """1 January 2024 was a Monday."""
    subscription = Subscription(digest=frequency, digest_sent_on=datetime(2024, 1, sent).date())
    assert subscription.digest_is_due(datetime(2024, 1, *now), hour=7) is due


@pytest.mark.slow
def test_the_digest_of_the_demo_says_that_it_is_simulated(inbox, pages):
    storage.load(30, truth.DEMO_MODELS)
    subscribe("ann", digest="weekly")
    send_due()
    body = inbox.messages[0].get_content()
    print(body)
    assert "none of their records is real" in body
    assert "<" not in body
    assert pages.get("/").status_code == 200


def test_two_running_servers_send_what_is_due_once(installation):
    """The mail server keeps the first sender waiting, so the other finds the digest due too."""
    received = Inbox(seconds_to_accept=2)
    received.start()
    command = (sys.executable, "-c", CHECKING_OFTEN)
    try:
        installation.command = command
        installation.serve()
        installation.token()
        with Installation(installation.home, command, "second.log") as second:
            second.serve()
            with installation.connect(dbname="relsite") as database:
                database.execute(
                    "INSERT INTO mail_mailserver (host, port, security, username, password, sender, digest_hour, "
                    "site_address) VALUES ('127.0.0.1', %s, 'none', '', '', 'relsite@example.org', 0, '')",
                    [received.port],
                )
                database.execute(
                    "INSERT INTO mail_subscription (user_id, address, language, digest, critical, told_cards, failure, "
                    "attempts) SELECT id, 'ann@example.org', 'uk', 'daily', true, '[]', '', 0 FROM accounts_user"
                )
            with installation.connect(dbname="relsite", autocommit=True) as database:
                wait_until(lambda: database.execute("SELECT sent_at FROM mail_subscription").fetchone()[0])
        [message] = received.messages
        assert "Ніщо не потребує уваги" in message.get_content()
    finally:
        received.stop()


@pytest.mark.parametrize(("security", "option"), [("tls", "ssl_context"), ("starttls", "tls_context")])
def test_an_encrypted_session_needs_a_certificate_that_is_trusted(inbox, security, option, tmp_path, monkeypatch):
    context, certificate = tls_server(tmp_path)
    inbox.stop()
    inbox.start(**{option: context}, require_starttls=security == "starttls")
    MailServer.objects.update(security=security)
    subscribe("ann", digest="daily")
    send_due()
    assert (inbox.messages, "certificate" in Subscription.objects.get().failure) == ([], True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    Subscription.objects.update(retry_at=None)
    send_due()
    assert inbox.recipients == ["ann@example.org"]


def test_a_critical_card_goes_at_once_and_only_once(inbox, wagon):
    subscribe("ann", critical=True)
    critical_card(wagon, days_ago=400)
    Acknowledgement.objects.create(alert=alerts.card_key(critical_card(wagon, days_ago=9).pk), comment="seen")
    load(f"number,detected_at,fault_code\n{wagon},{clock.today() - timedelta(5)},102")
    send_due()
    assert inbox.messages == []
    FailureCard.objects.filter(pk=critical_card(wagon).pk).update(station="<b>Київ</b>\r\nBcc: x@example.org")
    send_due()
    send_due()
    [message] = inbox.messages
    assert message["Subject"] == f"Relsite: Critical failure of wagon {wagon}"
    assert message.get_content_type() == "text/plain"
    assert "205 · <b>Київ</b> Bcc: x@example.org" in message.get_content()


def test_a_server_that_is_down_is_tried_again_and_the_administrator_sees_why(inbox, pages):
    subscription = subscribe("ann", digest="daily")
    inbox.stop()
    send_due()
    send_due()
    subscription.refresh_from_db()
    assert (subscription.attempts, subscription.digest_sent_on) == (1, None)
    assert "refused" in subscription.failure
    assert f"E-mail cannot be sent: 127.0.0.1:{inbox.port}" in pages.get("/settings/users/").text
    inbox.start()
    Subscription.objects.update(retry_at=timezone.now())
    send_due()
    assert inbox.recipients == ["ann@example.org"]
    assert "E-mail cannot be sent" not in pages.get("/settings/users/").text


def test_one_refused_address_does_not_hold_up_the_others(inbox, pages):
    subscribe("gone", digest="daily")
    subscribe("ann", digest="daily")
    send_due()
    assert inbox.recipients == ["ann@example.org"]
    assert "550 No such user" in pages.get("/settings/mail/").text


def test_nothing_is_sent_with_no_server_set(inbox):
    MailServer.objects.update(host="")
    subscribe("ann", digest="daily")
    send_due()
    assert (inbox.messages, Subscription.objects.get().attempts) == ([], 0)


@pytest.mark.django_db(transaction=True)
def test_several_senders_send_one_message(inbox, monkeypatch):
    """Each has its own connection, as processes do, and all have found the digest due before any sends it."""
    subscribe("ann", digest="daily")
    together, digest = threading.Barrier(3), letters.digest
    monkeypatch.setattr(letters, "digest", lambda server: [digest(server), together.wait(60)][0])

    def send(_number):
        try:
            send_due()
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as senders:
        list(senders.map(send, range(3)))
    assert inbox.recipients == ["ann@example.org"]


@pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")
def test_the_administrator_sets_and_tests_a_server_that_wants_a_password(inbox, pages):
    inbox.stop()
    inbox.start(
        auth_require_tls=False,
        authenticator=lambda *given: AuthResult(success=given[-1].password == b"s3cret", handled=False),
    )
    form = {"host": "127.0.0.1", "port": inbox.port, "security": "none", "sender": "relsite@example.org"}
    form |= {"username": "office", "digest_hour": 7, "test": 1}

    def send(**changes):
        return pages.post("/settings/mail/", form | changes, follow=True).text

    assert "535" in send(password="wrong")
    assert "accepted a test message" in send(password="s3cret")
    kept = send()
    assert "accepted a test message" in kept
    assert "s3cret" not in kept
    assert "Enter the password for this server" in send(username="other")
    assert "STARTTLS extension not supported" in send(security="starttls", password="s3cret")
    assert len(inbox.messages) == 2


def test_a_user_asks_for_messages_and_stops_them(inbox, pages_as):
    pages, wishes = pages_as("viewer"), {"language": "uk", "digest": "daily"}
    assert pages.post("/notifications/", wishes).context["form"].errors.keys() == {"address"}
    pages.post("/notifications/", wishes | {"address": "ann@example.org"})
    send_due()
    assert inbox.recipients == ["ann@example.org"]
    pages.post("/notifications/", wishes | {"address": "ann@example.org", "digest": "never"})
    assert not Subscription.active()
