from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.actions import CorrectiveAction
from fleet.models.cards import FailureCard
from fleet.models.claims import Claim

OWNERS = ("card", "claim", "action")


class Attachment(models.Model):
    """A file on a card, a claim or an action. Its bytes are the `FilePart` rows that have its digest."""

    name = models.CharField(_("file name"), max_length=200)
    description = models.CharField(_("description of the file"), max_length=500, blank=True)
    card = models.ForeignKey(
        FailureCard, models.PROTECT, verbose_name=_("card's id"), null=True, blank=True, related_name="attachments"
    )
    claim = models.ForeignKey(
        Claim, models.PROTECT, verbose_name=_("claim's id"), null=True, blank=True, related_name="attachments"
    )
    action = models.ForeignKey(
        CorrectiveAction,
        models.PROTECT,
        verbose_name=_("corrective action"),
        null=True,
        blank=True,
        related_name="attachments",
    )
    sha256 = models.CharField(_("SHA-256 digest"), max_length=64)
    size = models.IntegerField(_("size, bytes"), null=True, blank=True)
    picture_type = models.CharField(_("type of picture"), max_length=20, blank=True)

    class Meta:
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")

    def __str__(self) -> str:
        return self.name

    @property
    def owner(self) -> models.Model | None:
        return self.card or self.claim or self.action


class FilePart(models.Model):
    """A piece of a file's bytes. Pieces are small, so that no query, backup or restore holds a whole file.

    They are never changed or deleted, so the journal need not copy them, and a deleted attachment can be brought back.
    """

    sha256 = models.CharField(max_length=64)
    position = models.IntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sha256", "position"], name="filepart_once")]

    def __str__(self) -> str:
        return f"{self.sha256} {self.position}"
