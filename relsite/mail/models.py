from datetime import date, datetime, timedelta

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

HOST_NAME = RegexValidator(r"^[\w.:-]+\Z", _("Give only the server's name or address, such as mail.example.org."))
# smtplib logs in with ASCII alone.
LATIN = RegexValidator(r"^[ -~]*\Z", _("Only Latin letters, digits and signs can be used here."))


class Security(models.TextChoices):
    STARTTLS = "starttls", _("STARTTLS (usually port 587)")
    TLS = "tls", _("TLS (usually port 465)")
    NONE = "none", _("none (usually port 25)")


class Frequency(models.TextChoices):
    NEVER = "never", _("never")
    DAILY = "daily", _("every day")
    WEEKLY = "weekly", _("every Monday")


class MailServer(models.Model):
    """The office's SMTP server: at most one row."""

    host = models.CharField(
        _("SMTP server"), max_length=253, blank=True, validators=[HOST_NAME], help_text=_("Blank: nothing is sent.")
    )
    port = models.PositiveIntegerField(
        _("port"), default=587, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    security = models.CharField(_("encryption"), max_length=10, choices=Security, default=Security.STARTTLS)
    username = models.CharField(_("user name"), max_length=254, blank=True, validators=[LATIN])
    password = models.CharField(_("password"), max_length=254, blank=True, validators=[LATIN])
    sender = models.EmailField(_("sender's address"), blank=True)
    digest_hour = models.PositiveSmallIntegerField(
        _("hour of the digest"), default=7, validators=[MaxValueValidator(23)]
    )
    site_address = models.CharField(
        _("address of Relsite"),
        max_length=200,
        blank=True,
        validators=[RegexValidator(r"^https?://[^\s/]+/?\Z", _("Write it as http://name:port or https://name."))],
        help_text=_("As users open it. Links in the messages begin with it."),
    )

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    @classmethod
    def current(cls) -> "MailServer":
        return cls.objects.first() or cls(pk=1)


class Subscription(models.Model):
    """What a user asked to be told, and what they have been told."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="subscription")
    address = models.EmailField(_("e-mail address"), blank=True)
    language = models.CharField(max_length=10, default="en")
    digest = models.CharField(
        _("digest"),
        max_length=10,
        choices=Frequency,
        default=Frequency.NEVER,
        help_text=_("What needs someone now, as the Today page lists it."),
    )
    critical = models.BooleanField(_("tell me of critical cards at once"), default=False)
    digest_sent_on = models.DateField(null=True)
    told_cards = models.JSONField(default=list)  # the ids of the critical cards that need no further message
    sent_at = models.DateTimeField(null=True)
    failure = models.TextField(blank=True)  # why the last attempt failed
    attempts = models.PositiveIntegerField(default=0)  # that failed in a row
    retry_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.address

    @classmethod
    def active(cls) -> models.QuerySet["Subscription"]:
        asking = cls.objects.filter(user__is_active=True).exclude(address="")
        return asking.exclude(digest=Frequency.NEVER, critical=False)

    @classmethod
    def latest_failure(cls) -> str | None:
        return cls.active().exclude(failure="").order_by("-retry_at").values_list("failure", flat=True).first()

    def digest_is_due(self, now: datetime, hour: int) -> bool:
        """A digest that was missed, as when the computer was off, is sent once at the next chance."""
        if self.digest == Frequency.NEVER:
            return False
        today: date = now.date()
        start = today - timedelta(today.weekday() if self.digest == Frequency.WEEKLY else 0)
        has_come = today > start or now.hour >= hour
        return has_come and (self.digest_sent_on is None or self.digest_sent_on < start)
