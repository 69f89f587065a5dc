"""Handing one message to the office's SMTP server."""

from contextlib import suppress
from dataclasses import dataclass
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend

from relsite.mail.models import MailServer, Security

TIMEOUT_SECONDS = 15
LONGEST_REASON = 300


class NotSentError(Exception):
    """Its text is the reason that the server or the system gave."""


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str


def send(server: MailServer, address: str, letter: Letter) -> None:
    """Send it as plain text, so that users' text stays text. Raises NotSentError."""
    backend = EmailBackend(
        server.host,
        server.port,
        server.username,
        server.password,
        use_tls=server.security == Security.STARTTLS,
        use_ssl=server.security == Security.TLS,
        timeout=TIMEOUT_SECONDS,
    )
    subject, headers = " ".join(letter.subject.split()), {"Auto-Submitted": "auto-generated"}
    try:
        backend.open()
        backend.send_messages([EmailMessage(subject, letter.body, server.sender, [address], headers=headers)])
    except (OSError, ValueError) as error:  # smtplib's and ssl's errors are OSErrors
        reason = "".join(each if each.isprintable() else " " for each in _reason(error))
        raise NotSentError(f"{server}: {reason[:LONGEST_REASON]}") from error
    finally:
        with suppress(OSError):  # a message that was accepted is sent, however the connection ends
            backend.close()


def _reason(error: Exception) -> str:
    if isinstance(error, SMTPRecipientsRefused):
        [(code, text)] = error.recipients.values()
    elif isinstance(error, SMTPResponseException):
        code, text = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return getattr(error, "strerror", None) or str(error)
    return f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}"
